import { SqlError } from '../../catalog/errors.js';
import { decodeUtf8 } from '../../catalog/types/characters.js';

/** Reads the fields of one message, and never past its end. */
export class BodyReader {
  private offset = 0;

  constructor(private readonly body: Buffer) {}

  byte(): number {
    return this.body[this.advance(1)];
  }

  uint16(): number {
    return this.body.readUInt16BE(this.advance(2));
  }

  int32(): number {
    return this.body.readInt32BE(this.advance(4));
  }

  string(): string {
    const end = this.body.indexOf(0, this.offset);
    if (end < 0) throw new SqlError('08P01', 'invalid string in message');
    return decodeUtf8(this.body.subarray(this.advance(end + 1 - this.offset), end));
  }

  /** Bytes after their length, which is -1 for NULL. */
  sized(): Buffer | null {
    const length = this.int32();
    return length === -1 ? null : this.body.subarray(this.advance(length), this.offset);
  }

  /** Items after their 16-bit count. */
  list<T>(item: () => T): T[] {
    return Array.from({ length: this.uint16() }, item);
  }

  end(): void {
    if (this.offset !== this.body.length) throw new SqlError('08P01', 'invalid message format');
  }

  private advance(count: number): number {
    if (count < 0 || count > this.body.length - this.offset) {
      throw new SqlError('08P01', 'insufficient data left in message');
    }
    this.offset += count;
    return this.offset - count;
  }
}
