import type { ByteRange } from '../../storage/index.js';
import type { Cursor } from '../binary/cursor.js';
import { ensure, notSupported } from '../errors.js';
import type { OrcFile, StripePlace } from './file.js';
import { Message } from './protobuf.js';
import { IntegerRuns } from './runs.js';

export const Stream = { present: 0, data: 1, length: 2, dictionary: 3, secondary: 5 } as const;

const StripeFooter = { streams: 1, encodings: 2, timeZone: 3 };
const StreamField = { kind: 1, column: 2, length: 3 };
const EncodingField = { kind: 1, dictionarySize: 2 };
/** The bits of an encoding's kind. */
const Encoding = { dictionary: 1, version2: 2 };

/** The streams of one stripe, by the id of their type. */
export class Stripe {
  /** Empty if the writer did not name it. */
  readonly timeZone: string;
  private readonly ranges = new Map<string, ByteRange>();
  private readonly encodings: readonly Buffer[];

  constructor(
    readonly file: OrcFile,
    { offset, footer: footerRange }: StripePlace,
  ) {
    const footer = file.message(footerRange);
    let position = offset;
    for (const stored of footer.all(StripeFooter.streams)) {
      const stream = new Message(stored);
      const bytes = stream.count(StreamField.length);
      this.ranges.set(`${stream.count(StreamField.column)} ${stream.count(StreamField.kind)}`, { position, bytes });
      position += bytes;
    }
    ensure(position <= footerRange.position, 'a stream lies outside its stripe');
    this.encodings = footer.all(StripeFooter.encodings);
    this.timeZone = footer.bytes(StripeFooter.timeZone)?.toString() ?? '';
  }

  /** Lets a remote store fetch ahead. */
  expect(ids: readonly number[]): void {
    this.file.input.expect(ids.flatMap((id) => Object.values(Stream).flatMap((kind) => this.rangeOf(id, kind) ?? [])));
  }

  rangeOf(id: number, kind: number): ByteRange | undefined {
    const range = this.ranges.get(`${id} ${kind}`);
    return range?.bytes ? range : undefined;
  }

  /** Writers leave out a stream that would be empty. */
  stream(id: number, kind: number): Cursor {
    return this.file.stream(this.rangeOf(id, kind) ?? { position: 0, bytes: 0 });
  }

  integers(id: number, kind: number, isSigned: boolean): IntegerRuns {
    const version = this.encodingOf(id).count(EncodingField.kind) & Encoding.version2 ? 2 : 1;
    return new IntegerRuns(this.stream(id, kind), version, isSigned);
  }

  /** Undefined if the column has no dictionary. */
  dictionarySize(id: number): number | undefined {
    const encoding = this.encodingOf(id);
    const hasOne = encoding.count(EncodingField.kind) & Encoding.dictionary;
    return hasOne ? encoding.count(EncodingField.dictionarySize) : undefined;
  }

  private encodingOf(id: number): Message {
    ensure(id < this.encodings.length, 'a column has no encoding');
    const encoding = new Message(this.encodings[id]);
    const kind = encoding.count(EncodingField.kind);
    if (kind > Encoding.dictionary + Encoding.version2) throw notSupported(`the encoding numbered ${kind}`);
    return encoding;
  }
}
