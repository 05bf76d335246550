import type { Arena } from '../../../memory/arena.js';
import type { Kernels, Span } from '../../binary/kernels.js';
import { snappyElements, snappySize } from '../../codecs/snappy.js';
import { ensure } from '../../errors.js';
import { Codec } from '../format.js';
import { decompress } from './decompress.js';

const UNDECODABLE = 'a page cannot be decompressed';
/** Snappy's tag holds the length of a literal up to this. Above it, the tag counts the bytes that hold it. */
const SNAPPY_SHORT_LITERAL = 60;
/** The kernel's record of a block under way, which lies just before the output. */
const SNAPPY_RECORD_BYTES = 16;

/**
 * A page's bytes, decompressed. Snappy's are decoded only as far as they are read, so that the reader finds them in the
 * processor's cache. They must not be changed, as the later ones may yet be made from them.
 */
export class Body implements Span {
  readonly start: number;
  readonly end: number;
  /** Otherwise nothing needed decoding, and it is part of its input. */
  readonly isAllocated: boolean;
  private ready: number;

  /** `spent`, unless it is 0, is an allocation to free once the input is no longer needed. */
  constructor(
    private readonly arena: Arena,
    private readonly kernels: Kernels,
    codec: number,
    private readonly input: Span,
    size: number,
    private readonly spent: number,
  ) {
    const { memory } = arena;
    const verbatim = verbatimStart(memory.bytes, codec, input, size);
    this.isAllocated = verbatim === 0;
    this.start = verbatim || arena.allocate(SNAPPY_RECORD_BYTES + size) + SNAPPY_RECORD_BYTES;
    this.end = this.start + size;
    this.ready = this.isAllocated && codec === Codec.snappy ? this.start : this.end;
    if (!this.isAllocated) return;
    if (codec === Codec.snappy) {
      kernels.snappyBegin(this.start - SNAPPY_RECORD_BYTES, snappyElements(memory.bytes, input.start), this.start);
    } else {
      ensure(decompress(memory, codec, input, this), UNDECODABLE);
      if (spent) arena.free(spent);
    }
  }

  /** Makes sure of the bytes before `address`, which is not past the end. */
  reach(address: number): void {
    if (address <= this.ready) return;
    const { start, end } = this;
    this.ready = this.kernels.snappyResume(start - SNAPPY_RECORD_BYTES, this.input.end, start, end, address);
    ensure(this.ready, UNDECODABLE);
    if (this.ready === end && this.spent) this.arena.free(this.spent);
  }
}

/** Where the input has the body as it is, or 0. */
function verbatimStart(bytes: Buffer, codec: number, { start, end }: Span, size: number): number {
  if (codec === Codec.uncompressed || size === 0) {
    ensure(end - start >= size, 'a page is shorter than its header says');
    return start;
  }
  if (codec !== Codec.snappy) return 0;
  const at = snappyElements(bytes, start);
  ensure(snappySize(bytes, start) === size && at < end, UNDECODABLE);
  if ((bytes[at] & 3) !== 0) return 0;
  const lengthBytes = Math.max(0, (bytes[at] >> 2) + 1 - SNAPPY_SHORT_LITERAL);
  if (at + 1 + lengthBytes + size !== end) return 0;
  return 1 + (lengthBytes ? bytes.readUIntLE(at + 1, lengthBytes) : bytes[at] >> 2) === size ? end - size : 0;
}
