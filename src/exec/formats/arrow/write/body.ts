/** Below this, a loop is quicker than a call into Node's copy. */
const SHORT_COPY = 48;

/** Bytes that grow at their end. They start at an aligned address, and are not cleared. */
export class GrowingBytes {
  bytes: Buffer;
  length = 0;

  constructor(capacity = 256) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
  }

  /** Returns where the new bytes begin. Earlier views of `bytes` are stale after it. */
  extend(count: number): number {
    const start = this.length;
    if (start + count > this.bytes.length) {
      const grown = Buffer.allocUnsafeSlow(Math.max(start + count, 2 * this.bytes.length));
      this.bytes.copy(grown, 0, 0, start);
      this.bytes = grown;
    }
    this.length += count;
    return start;
  }

  push(byte: number): void {
    const at = this.extend(1);
    this.bytes[at] = byte;
  }

  repeat(byte: number, count: number): void {
    const start = this.extend(count);
    for (let i = 0; i < count; i++) this.bytes[start + i] = byte;
  }

  append(source: Uint8Array, from = 0, to = source.length): void {
    const start = this.extend(to - from);
    const { bytes } = this;
    if (to - from < SHORT_COPY) for (let i = from; i < to; i++) bytes[start + i - from] = source[i];
    else bytes.set(source.subarray(from, to), start);
  }

  get written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}

/** The body of a record batch, with the two lists by which its header describes it. */
export class Body extends GrowingBytes {
  /** The rows and the NULLs of each array. */
  readonly nodes: number[] = [];
  /** The start and the length of each buffer. */
  readonly buffers: number[] = [];

  /** Makes a buffer of what was written since `start`. */
  endBuffer(start: number): void {
    this.buffers.push(start, this.length - start);
    this.repeat(0, -this.length & 7);
  }

  /** A new buffer, all of which the caller must fill before it writes anything else. */
  addBuffer<View>(
    Type: { new (buffer: ArrayBufferLike, start: number, count: number): View; BYTES_PER_ELEMENT: number },
    count: number,
  ): View {
    const start = this.extend(count * Type.BYTES_PER_ELEMENT);
    this.endBuffer(start);
    return new Type(this.bytes.buffer, start, count);
  }
}
