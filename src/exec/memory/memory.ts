import { SqlError } from '../../catalog/errors.js';
import { ALL_ROWS, ALL_VALID, BATCH_ROWS, HEAP_START, SLACK, WINDOW_ROWS } from './layout.js';

const PAGE = 65536;
const ALIGNMENT = 64;
/** Addresses stay positive as 32-bit integers. */
const MAX_BYTES = 2 ** 31 - PAGE;

/**
 * A slot's WebAssembly memory and its allocator. All of it is reserved at once and the system backs a page only when
 * it is touched, so it never grows and views of it stay valid. Allocation is lowest-first, which reuses warm pages.
 */
export class Memory {
  readonly wasm: WebAssembly.Memory;
  readonly bytes: Buffer;
  readonly i32: Int32Array;
  readonly i64: BigInt64Array;
  readonly f64: Float64Array;
  readonly capacity: number;
  used = 0;
  /** The end of what has ever been handed out. */
  highWater = 0;
  /** Asked to free something before an allocation fails. Says whether it did. */
  reclaim: () => boolean = () => false;

  /** Sorted by address, and never adjacent. */
  private readonly gaps: { start: number; end: number }[];
  private readonly sizes = new Map<number, number>();

  constructor(capacity: number) {
    const pages = Math.ceil(Math.min(capacity + HEAP_START, MAX_BYTES) / PAGE);
    this.wasm = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { buffer } = this.wasm;
    this.bytes = Buffer.from(buffer);
    this.i32 = new Int32Array(buffer);
    this.i64 = new BigInt64Array(buffer);
    this.f64 = new Float64Array(buffer);
    this.capacity = buffer.byteLength - HEAP_START;
    this.gaps = [{ start: HEAP_START, end: buffer.byteLength }];
    this.bytes.fill(1, ALL_VALID, ALL_VALID + BATCH_ROWS);
    for (let row = 0; row < WINDOW_ROWS; row++) this.i32[ALL_ROWS / 4 + row] = row;
  }

  /** The bytes are not cleared. */
  allocate(bytes: number): number {
    const size = Math.ceil((bytes + SLACK) / ALIGNMENT) * ALIGNMENT;
    const { gaps } = this;
    do {
      for (let i = 0; i < gaps.length; i++) if (gaps[i].end - gaps[i].start >= size) return this.take(i, size);
    } while (this.reclaim());
    throw new SqlError('53200', 'out of memory', {
      detail: `A task asked for ${bytes} bytes while its slot had ${this.used} of ${this.capacity} in use.`,
      hint: 'Raise --executor-memory, or spark.sql.shuffle.partitions.',
    });
  }

  free(address: number): void {
    const size = this.sizes.get(address);
    if (size === undefined) throw new Error(`address ${address} is not allocated`);
    this.sizes.delete(address);
    this.used -= size;
    const { gaps } = this;
    const end = address + size;
    const index = this.firstGapAfter(address);
    const before = index > 0 && gaps[index - 1].end === address ? gaps[index - 1] : undefined;
    const after = index < gaps.length && gaps[index].start === end ? gaps[index] : undefined;
    if (before) before.end = after ? gaps.splice(index, 1)[0].end : end;
    else if (after) after.start = address;
    else gaps.splice(index, 0, { start: address, end });
  }

  sizeAt(address: number): number {
    return this.sizes.get(address) ?? 0;
  }

  copy(target: number, source: number, bytes: number): void {
    this.bytes.copyWithin(target, source, source + bytes);
  }

  fill(target: number, byte: number, bytes: number): void {
    Uint8Array.prototype.fill.call(this.bytes, byte, target, target + bytes);
  }

  private firstGapAfter(address: number): number {
    const { gaps } = this;
    let low = 0;
    for (let high = gaps.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (gaps[middle].start > address) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private take(index: number, size: number): number {
    const gap = this.gaps[index];
    const address = gap.start;
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    this.sizes.set(address, size);
    this.used += size;
    this.highWater = Math.max(this.highWater, address + size);
    return address;
  }
}
