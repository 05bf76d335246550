// Finds the messages of the file form, by its footer, and of the stream form, one after another.
import type { FileIdentity } from '../../../../catalog/tables/table.js';
import { type InputFile, openFile } from '../../../storage/index.js';
import { ensure, FileFault, notSupported } from '../../errors.js';
import { CONTINUATION, FILE_MAGIC, Header, Version } from '../format.js';
import { countAt, Table } from './flatbuffer.js';
import { type Field, fieldsOf } from './schema.js';

const MAX_METADATA_BYTES = 64 << 20;
const BLOCK_BYTES = 24;
/** The footer's length, and the magic. */
const TRAILER_BYTES = 4 + FILE_MAGIC.length;
const CUT_SHORT = 'it is cut short';
const NOT_ARROW = 'it does not start as an Arrow file or stream does';

export interface Message {
  readonly kind: number;
  readonly version: number;
  readonly header: Table;
  readonly position: number;
  readonly bodyPosition: number;
  readonly end: number;
}

function versionOf(table: Table): number {
  const version = table.integer(0, 2);
  if (version !== Version.v4 && version !== Version.v5) throw notSupported(`metadata version ${version + 1}`);
  return version;
}

export class IpcFile {
  readonly fields: readonly Field[];
  readonly source: InputFile;
  private readonly size: number;
  private readonly footer: Table | undefined;
  /** In a stream. */
  private readonly afterSchema: number = 0;

  constructor(identity: FileIdentity) {
    this.size = identity.size;
    this.source = openFile(identity);
    try {
      const start = this.bytesAt(0, 8);
      if (start.toString('latin1', 0, 4) === 'FEA1') throw notSupported('Feather version 1');
      if (start.subarray(0, FILE_MAGIC.length).equals(FILE_MAGIC)) {
        this.footer = this.readFooter();
        this.fields = fieldsOf(this.footer.requiredTable(1));
        return;
      }
      ensure(start.readInt32LE(0) === CONTINUATION || start.readUInt32LE(0) < this.size, NOT_ARROW);
      const first = this.messageAt(0);
      ensure(first?.kind === Header.schema, NOT_ARROW);
      this.fields = fieldsOf(first.header);
      this.afterSchema = first.end;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get isStream(): boolean {
    return !this.footer;
  }

  close(): void {
    this.source.close();
  }

  /** Undefined at the marker that ends a stream. Before Arrow 0.15, a length had nothing in front of it. */
  messageAt(position: number): Message | undefined {
    const prefix = this.bytesAt(position, Math.max(4, Math.min(8, this.size - position)));
    const prefixBytes = prefix.readInt32LE(0) === CONTINUATION ? 8 : 4;
    ensure(prefix.length >= prefixBytes, CUT_SHORT);
    const length = prefix.readUInt32LE(prefixBytes - 4);
    if (length === 0) return undefined;
    const table = Table.root(this.bytesAt(position + prefixBytes, length));
    const bodyPosition = position + prefixBytes + length;
    const end = bodyPosition + table.count(3);
    ensure(end <= this.size, CUT_SHORT);
    const version = versionOf(table);
    return { kind: table.integer(1, 1), version, header: table.requiredTable(2), position, bodyPosition, end };
  }

  requiredMessageAt(position: number, kind: number): Message {
    const message = this.messageAt(position);
    ensure(message?.kind === kind, `it lacks the batch that should be at byte ${position}`);
    return message;
  }

  /** The dictionary and record batches, each dictionary before the records that use it. */
  batches(needsEndMarker: boolean): Iterable<Message> {
    return this.footer ? this.listedBatches(this.footer) : this.streamedBatches(needsEndMarker);
  }

  private *listedBatches(footer: Table): Generator<Message> {
    const seen = new Set<number>();
    let total = 0;
    for (const [place, kind] of [
      [2, Header.dictionaryBatch],
      [3, Header.recordBatch],
    ]) {
      const blocks = footer.vector(place, BLOCK_BYTES);
      for (let at = 0; at < blocks.length; at += BLOCK_BYTES) {
        const message = this.requiredMessageAt(countAt(blocks, at), kind);
        total += message.end - message.position;
        ensure(total <= this.size && !seen.has(message.position), 'its batches overlap');
        seen.add(message.position);
        yield message;
      }
    }
  }

  private *streamedBatches(needsEndMarker: boolean): Generator<Message> {
    for (let position = this.afterSchema; position < this.size;) {
      const message = this.messageAt(position);
      if (!message) {
        const markerBytes = this.bytesAt(position, 4).readInt32LE(0) === CONTINUATION ? 8 : 4;
        return ensure(position + markerBytes === this.size, 'bytes follow the end of its stream');
      }
      const isBatch = message.kind === Header.recordBatch || message.kind === Header.dictionaryBatch;
      ensure(isBatch, `the message at byte ${position} is not a batch`);
      yield message;
      position = message.end;
    }
    if (!needsEndMarker) return;
    throw new FileFault(
      'its stream has no end marker, so it may be cut short; the option requireEndMarker can allow that',
    );
  }

  private bytesAt(position: number, count: number): Buffer {
    ensure(position >= 0 && position + count <= this.size, CUT_SHORT);
    if (count > MAX_METADATA_BYTES) throw new FileFault(`it has ${count} bytes of metadata in one message`, '54000');
    const bytes = Buffer.allocUnsafe(count);
    this.source.read(bytes, 0, count, position);
    return bytes;
  }

  private readFooter(): Table {
    const trailer = this.bytesAt(this.size - TRAILER_BYTES, TRAILER_BYTES);
    ensure(trailer.subarray(4).equals(FILE_MAGIC), CUT_SHORT);
    const length = trailer.readUInt32LE(0);
    return Table.root(this.bytesAt(this.size - TRAILER_BYTES - length, length));
  }
}
