// A file's tail, which says where everything is, and the compression of its streams.
import type { Arena } from '../../memory/arena.js';
import type { ByteRange, InputFile } from '../../storage/index.js';
import { Cursor } from '../binary/cursor.js';
import { FileCursor, NO_BYTES, readAt } from '../binary/file-chunks.js';
import { type Codec, decompressBlock } from '../codecs/blocks.js';
import { ensure, FileFault, notSupported } from '../errors.js';
import { Message } from './protobuf.js';
import { type TypeNode, typeTree } from './types.js';

export const TITLE = 'ORC';

const PostScript = { footerLength: 1, codec: 2, blockSize: 3, version: 4, metadataLength: 5, writerVersion: 6 };
const Footer = { stripes: 3, types: 4, rows: 6, writer: 9, encryption: 10, calendar: 11 };
const StripeField = { offset: 1, indexLength: 2, dataLength: 3, footerLength: 4, rows: 5 };
const Calendar = { unknown: 0, julianGregorian: 1 };
const JAVA_WRITER = 0;

const MAGIC = 'ORC';
const CODECS: readonly (Codec | 'none' | 'LZO' | 'Brotli')[] = [
  'none',
  'deflate',
  'snappy',
  'LZO',
  'lz4',
  'zstd',
  'Brotli',
];
const MAX_POSTSCRIPT_BYTES = 255;
const DEFAULT_BLOCK_BYTES = 2 ** 18;
/** A block's header has 23 bits for its length. */
const MAX_BLOCK_BYTES = 2 ** 23;
const MAX_METADATA_BYTES = 2 ** 27;
const CHUNK_BYTES = 2 ** 17;

export interface StripePlace {
  readonly offset: number;
  readonly footer: ByteRange;
  readonly rows: number;
}

function codecOf(postScript: Message): Codec | undefined {
  const number = postScript.count(PostScript.codec);
  const codec = CODECS.at(number);
  if (!codec || codec === 'LZO' || codec === 'Brotli') throw notSupported(`the codec ${codec ?? number}`);
  return codec === 'none' ? undefined : codec;
}

function readPostScript(input: InputFile, size: number): { postScript: Message; start: number } {
  const length = Math.min(size, MAX_POSTSCRIPT_BYTES + 1);
  const tail = readAt(input, size - length, length);
  const bytes = tail.at(-1) ?? 0;
  // The oldest files have the magic only at their start.
  const hasMagic = tail.subarray(-1 - MAGIC.length, -1).toString() === MAGIC;
  const isOrc = size > bytes + MAGIC.length && (hasMagic || readAt(input, 0, MAGIC.length).toString() === MAGIC);
  ensure(isOrc, 'it does not end as ORC files do');
  return { postScript: new Message(tail.subarray(-1 - bytes, -1)), start: size - 1 - bytes };
}

export class OrcFile {
  readonly root: TypeNode;
  readonly stripes: readonly StripePlace[];
  /** Writers count their mended faults by it. Only Java's goes below 6. */
  readonly writerVersion: number;
  readonly isFromJava: boolean;
  /** Days before 15 October 1582 are counted in the Julian calendar. */
  readonly isJulian: boolean;
  private readonly codec: Codec | undefined;
  private readonly blockBytes: number;
  private readonly statistics: ByteRange;

  constructor(
    private readonly arena: Arena,
    readonly input: InputFile,
    size: number,
  ) {
    const { postScript, start } = readPostScript(input, size);
    const [major = 0, minor] = postScript.counts(PostScript.version);
    if (major > 0) throw notSupported(`version ${major}.${minor} of the format`);
    this.codec = codecOf(postScript);
    this.blockBytes = Math.min(postScript.count(PostScript.blockSize) || DEFAULT_BLOCK_BYTES, MAX_BLOCK_BYTES);
    this.writerVersion = postScript.count(PostScript.writerVersion);
    const footerStart = start - postScript.count(PostScript.footerLength);
    const statisticsBytes = postScript.count(PostScript.metadataLength);
    this.statistics = { position: footerStart - statisticsBytes, bytes: statisticsBytes };
    ensure(this.statistics.position >= 0, 'its footer is longer than it is');

    const footer = this.message({ position: footerStart, bytes: start - footerStart });
    if (footer.has(Footer.encryption)) throw notSupported('column encryption');
    this.root = typeTree(footer.all(Footer.types));
    this.isFromJava = footer.count(Footer.writer) === JAVA_WRITER;
    const calendar = footer.count(Footer.calendar);
    this.isJulian = calendar === Calendar.julianGregorian || (calendar === Calendar.unknown && this.isFromJava);
    this.stripes = footer.all(Footer.stripes).map((bytes) => this.placeOf(new Message(bytes)));
    const rows = this.stripes.reduce((sum, stripe) => sum + stripe.rows, 0);
    ensure(rows === footer.count(Footer.rows), 'its stripes do not add up to its number of rows');
  }

  /** The decompressed bytes of a range. */
  stream({ position, bytes }: ByteRange): Cursor {
    const { codec } = this;
    const stored = new FileCursor(this.input, position, position + bytes, CHUNK_BYTES);
    if (!codec) return stored;
    return new Cursor(NO_BYTES, () => {
      if (stored.isAtEnd) return undefined;
      const header = stored.bytes(3).readUIntLE(0, 3);
      const block = stored.bytes(header >> 1);
      return header & 1 ? block : decompressBlock(this.arena, codec, block, this.blockBytes);
    });
  }

  message(range: ByteRange): Message {
    const stream = this.stream(range);
    const chunks: Buffer[] = [];
    for (let bytes = 0; !stream.isAtEnd; chunks.push(stream.bytes(stream.unread))) {
      bytes += stream.unread;
      if (bytes > MAX_METADATA_BYTES)
        throw new FileFault(`its metadata is over ${MAX_METADATA_BYTES >> 20} MB`, '54000');
    }
    return new Message(Buffer.concat(chunks));
  }

  /** A message for each stripe, or none at all. */
  stripeStatistics(): Buffer[] {
    const all = this.message(this.statistics).all(1);
    return all.length === this.stripes.length ? all : [];
  }

  private placeOf(stripe: Message): StripePlace {
    const offset = stripe.count(StripeField.offset);
    const position = offset + stripe.count(StripeField.indexLength) + stripe.count(StripeField.dataLength);
    const bytes = stripe.count(StripeField.footerLength);
    ensure(position + bytes <= this.statistics.position, 'a stripe lies outside it');
    return { offset, footer: { position, bytes }, rows: stripe.count(StripeField.rows) };
  }
}
