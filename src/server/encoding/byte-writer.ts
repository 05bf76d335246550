const INITIAL_BYTES = 4096;
/** A buffer that one wide row has grown past this is let go. */
const KEPT_BYTES = 256 * 1024;
/** Below this, a loop is quicker than a call into Node's copy. */
const SHORT_COPY = 48;

/** A growing buffer of big-endian fields. To write in `bytes` directly, `reserve` first and then move `length`. */
export class ByteWriter {
  bytes = Buffer.allocUnsafe(INITIAL_BYTES);
  length = 0;

  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const grown = Buffer.allocUnsafe(Math.max(this.length + count, 2 * this.bytes.length));
    this.bytes.copy(grown, 0, 0, this.length);
    this.bytes = grown;
  }

  byte(value: number): this {
    this.reserve(1);
    this.bytes[this.length++] = value;
    return this;
  }

  int16(value: number): this {
    this.reserve(2);
    this.bytes[this.length++] = value >> 8;
    this.bytes[this.length++] = value;
    return this;
  }

  int32(value: number): this {
    this.reserve(4);
    this.setInt32(this.length, value);
    this.length += 4;
    return this;
  }

  setInt32(offset: number, value: number): void {
    const { bytes } = this;
    bytes[offset] = value >> 24;
    bytes[offset + 1] = value >> 16;
    bytes[offset + 2] = value >> 8;
    bytes[offset + 3] = value;
  }

  text(text: string): this {
    if (text.length < SHORT_COPY && this.ascii(text)) return this;
    this.reserve(Buffer.byteLength(text));
    this.length += this.bytes.write(text, this.length);
    return this;
  }

  /** False, with nothing written, if the text has any other character. */
  private ascii(text: string): boolean {
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) return false;
      bytes[length + i] = code;
    }
    this.length += text.length;
    return true;
  }

  /** Ends in a zero byte, so one within would let the text's author forge the fields after it. */
  string(text: string): this {
    return this.text(text.replaceAll('\0', '\\0')).byte(0);
  }

  copy(source: Buffer, start = 0, count = source.length): this {
    this.reserve(count);
    const { bytes, length } = this;
    if (count < SHORT_COPY) for (let i = 0; i < count; i++) bytes[length + i] = source[start + i];
    else source.copy(bytes, length, start, start + count);
    this.length += count;
    return this;
  }

  /** Hands over what was written, and starts afresh. */
  take(): Buffer {
    const written = this.bytes.subarray(0, this.length);
    this.length = 0;
    if (this.bytes.length <= KEPT_BYTES) return Buffer.from(written);
    this.bytes = Buffer.allocUnsafe(INITIAL_BYTES);
    return written;
  }
}
