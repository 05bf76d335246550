import { isUtf8 } from 'node:buffer';
import { ensure, FileFault } from '../errors.js';

export const MAX_VALUE_BYTES = 2 ** 28;
const CUT_SHORT = 'its data ends too soon';
/** Seven of its bytes make at most 49 bits, which a double holds. */
const SAFE_VARINT_BYTES = 7;
/** Enough for 128 bits. */
const MAX_VARINT_BYTES = 19;

export const unzigzag = (value: bigint): bigint => (value >> 1n) ^ -(value & 1n);

/** Reads bytes in order, and never past their end. */
export class Cursor {
  private at = 0;

  /** `more` gives the next chunk, or undefined at the end. */
  constructor(
    private chunk: Buffer,
    private readonly more: () => Buffer | undefined = () => undefined,
  ) {}

  /** In the current chunk. */
  get unread(): number {
    return this.chunk.length - this.at;
  }

  get isAtEnd(): boolean {
    while (this.at === this.chunk.length) {
      const next = this.more();
      if (!next) return true;
      [this.chunk, this.at] = [next, 0];
    }
    return false;
  }

  byte(): number {
    if (this.at === this.chunk.length) ensure(!this.isAtEnd, CUT_SHORT);
    return this.chunk[this.at++];
  }

  /** Room is taken only for bytes that are there. */
  bytes(length: number): Buffer {
    ensure(length >= 0 && length <= MAX_VALUE_BYTES, 'a length is out of range');
    if (length <= this.unread) return this.chunk.subarray(this.at, (this.at += length));
    const parts: Buffer[] = [];
    for (let left = length; left > 0; left -= parts[parts.length - 1].length) {
      ensure(!this.isAtEnd, CUT_SHORT);
      parts.push(this.bytes(Math.min(left, this.unread)));
    }
    return Buffer.concat(parts);
  }

  skip(length: number): void {
    if (length >= 0 && length <= this.unread) this.at += length;
    else this.bytes(length);
  }

  text(length: number): string {
    const isHere = length >= 0 && length <= this.unread;
    const bytes = isHere ? this.chunk : this.bytes(length);
    const start = isHere ? (this.at += length) - length : 0;
    const text = bytes.toString('utf8', start, start + length);
    if (text.includes('\0') || (text.includes('\ufffd') && !isUtf8(bytes.subarray(start, start + length)))) {
      throw new FileFault('invalid byte sequence for encoding "UTF8"', '22021');
    }
    return text;
  }

  float(): number {
    return this.unread >= 4 ? this.chunk.readFloatLE((this.at += 4) - 4) : this.bytes(4).readFloatLE();
  }

  double(): number {
    return this.unread >= 8 ? this.chunk.readDoubleLE((this.at += 8) - 8) : this.bytes(8).readDoubleLE();
  }

  /** Base 128, with the low bits first. It is a number if it is short. */
  varint(): number | bigint {
    let low = 0;
    for (let i = 0, scale = 1; i < SAFE_VARINT_BYTES; i++, scale *= 128) {
      const byte = this.byte();
      low += (byte & 0x7f) * scale;
      if (byte < 0x80) return low;
    }
    let value = BigInt(low);
    for (let i = SAFE_VARINT_BYTES; i < MAX_VARINT_BYTES; i++) {
      const byte = this.byte();
      value |= BigInt(byte & 0x7f) << BigInt(7 * i);
      if (byte < 0x80) return value;
    }
    throw new FileFault('a number is too long');
  }

  /** The same with the sign in its lowest bit. */
  signedVarint(): number | bigint {
    const value = this.varint();
    if (typeof value === 'bigint') return unzigzag(value);
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }
}
