import { badCopyData, type CopyRecord, type RecordReader, rowTooLong } from './records.js';

export const BINARY_SIGNATURE = Buffer.from('PGCOPY\n\xff\r\n\0', 'latin1');
export const BINARY_TRAILER = -1;
const HEADER_BYTES = BINARY_SIGNATURE.length + 8;
const NULL_LENGTH = -1;

/** The records of the binary format. */
export class BinaryRecords implements RecordReader<Buffer> {
  line = 1;

  private part: 'header' | 'rows' | 'end' = 'header';
  /** What has come of the next record, which is not looked at again until there are `wanted` bytes of it. */
  private pending: Buffer[] = [];
  private pendingBytes = 0;
  private wanted = 0;

  constructor(
    private readonly columnCount: number,
    private readonly maxBytes: number,
  ) {}

  *read(bytes: Buffer): Iterable<CopyRecord<Buffer>> {
    this.pending.push(bytes);
    this.pendingBytes += bytes.length;
    if (this.pendingBytes < this.wanted) return;
    const buffer = this.pending.length === 1 ? bytes : Buffer.concat(this.pending);
    let start = 0;
    this.wanted = 0;
    while (start < buffer.length) {
      if (this.part === 'end') throw badCopyData('received copy data after EOF marker');
      const record: CopyRecord<Buffer> = [];
      const { part } = this;
      const end = part === 'header' ? this.readHeader(buffer) : this.readRow(buffer, start, record);
      if (end - start > this.maxBytes) throw rowTooLong(this.maxBytes);
      if (end > buffer.length) {
        this.wanted = end - start;
        break;
      }
      start = end;
      if (part !== this.part) continue;
      yield record;
      this.line++;
    }
    this.pendingBytes = buffer.length - start;
    this.pending = this.pendingBytes > 0 ? [buffer.subarray(start)] : [];
  }

  end(): Iterable<CopyRecord<Buffer>> {
    if (this.part === 'header') throw badCopyData('COPY file signature not recognized');
    if (this.pendingBytes > 0) throw badCopyData('unexpected EOF in COPY data');
    return [];
  }

  /** This and `readRow` return where the part ends; past the buffer, that is the least that it needs. */
  private readHeader(buffer: Buffer): number {
    if (buffer.length < HEADER_BYTES) return HEADER_BYTES;
    if (!BINARY_SIGNATURE.equals(buffer.subarray(0, BINARY_SIGNATURE.length))) {
      throw badCopyData('COPY file signature not recognized');
    }
    if (buffer.readUInt16BE(BINARY_SIGNATURE.length) !== 0) {
      throw badCopyData('unrecognized critical flags in COPY file header');
    }
    const extension = buffer.readInt32BE(HEADER_BYTES - 4);
    if (extension < 0) throw badCopyData('invalid COPY file header (missing length)');
    if (HEADER_BYTES + extension <= buffer.length) this.part = 'rows';
    return HEADER_BYTES + extension;
  }

  private readRow(buffer: Buffer, start: number, record: CopyRecord<Buffer>): number {
    let at = start + 2;
    if (at > buffer.length) return at;
    const count = buffer.readInt16BE(start);
    if (count === BINARY_TRAILER) this.part = 'end';
    else if (count !== this.columnCount) throw badCopyData(`row field count is ${count}, expected ${this.columnCount}`);
    while (record.length < count) {
      if ((at += 4) > buffer.length) break;
      const length = buffer.readInt32BE(at - 4);
      if (length < NULL_LENGTH) throw badCopyData('invalid field size');
      record.push(length === NULL_LENGTH ? null : buffer.subarray(at, (at += length)));
    }
    return at;
  }
}
