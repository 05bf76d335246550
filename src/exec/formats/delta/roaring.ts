// Sets of row numbers in the Roaring format: a container for each block of 65,536 that has any.
import { ensure } from '../errors.js';

export const BLOCK_ROWS = 65536;

const COOKIE_WITHOUT_RUNS = 12346;
const COOKIE_WITH_RUNS = 12347;
/** With runs, fewer containers than this have no list of offsets. */
const LEAST_WITH_OFFSETS = 4;
const MAX_ARRAY_VALUES = 4096;

export class ByteCursor {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  take(length: number): Buffer {
    ensure(this.at + length <= this.bytes.length, 'a deletion vector is cut short');
    return this.bytes.subarray(this.at, (this.at += length));
  }

  uint32(): number {
    return this.take(4).readUInt32LE();
  }
}

interface Container {
  readonly kind: 'array' | 'bitmap' | 'runs';
  readonly count: number;
  readonly bytes: Buffer;
}

/** Containers stay as they are stored, and one is spread out at a time, so memory is bounded by the input's size. */
export class RowSet {
  count = 0;
  private readonly containers = new Map<number, Container>();
  private spread: { block: number; flags: Uint8Array } | undefined;

  /** Reads a 32-bit set, of the numbers whose upper half is `high`. */
  add(cursor: ByteCursor, high: number): void {
    const cookie = cursor.uint32();
    const hasRuns = (cookie & 0xffff) === COOKIE_WITH_RUNS;
    ensure(hasRuns || cookie === COOKIE_WITHOUT_RUNS, 'a deletion vector is not a Roaring bitmap');
    const size = hasRuns ? (cookie >>> 16) + 1 : cursor.uint32();
    const runFlags = cursor.take(hasRuns ? Math.ceil(size / 8) : 0);
    const headers = cursor.take(4 * size);
    if (!hasRuns || size >= LEAST_WITH_OFFSETS) cursor.take(4 * size);
    for (let i = 0; i < size; i++) {
      const block = high * BLOCK_ROWS + headers.readUInt16LE(4 * i);
      const count = headers.readUInt16LE(4 * i + 2) + 1;
      const kind =
        hasRuns && runFlags[i >> 3] & (1 << (i & 7)) ? 'runs' : count > MAX_ARRAY_VALUES ? 'bitmap' : 'array';
      const length =
        kind === 'runs' ? 4 * cursor.take(2).readUInt16LE() : kind === 'array' ? 2 * count : BLOCK_ROWS / 8;
      ensure(!this.containers.has(block), 'a deletion vector has a block twice');
      this.containers.set(block, { kind, count, bytes: cursor.take(length) });
      this.count += count;
    }
  }

  /** Whether every block that has a member starts below this row. */
  startsBelow(rows: number): boolean {
    return [...this.containers.keys()].every((block) => block * BLOCK_ROWS < rows);
  }

  /** A byte for each row of the block, 1 for a member. It lasts until another block is asked for. */
  flagsOf(block: number): Uint8Array | undefined {
    const container = this.containers.get(block);
    if (!container) return undefined;
    if (this.spread?.block !== block) this.spread = { block, flags: spreadOut(container) };
    return this.spread.flags;
  }
}

function spreadOut({ kind, count, bytes }: Container): Uint8Array {
  const flags = new Uint8Array(BLOCK_ROWS);
  if (kind === 'array') for (let at = 0; at < bytes.length; at += 2) flags[bytes.readUInt16LE(at)] = 1;
  if (kind === 'bitmap') for (let row = 0; row < BLOCK_ROWS; row++) flags[row] = (bytes[row >> 3] >> (row & 7)) & 1;
  for (let at = 0, end = 0; kind === 'runs' && at < bytes.length; at += 4) {
    const start = bytes.readUInt16LE(at);
    ensure(start >= end, 'the runs of a deletion vector overlap');
    flags.fill(1, start, (end = start + bytes.readUInt16LE(at + 2) + 1));
  }
  let members = 0;
  for (let row = 0; row < BLOCK_ROWS; row++) members += flags[row];
  ensure(members === count, 'a block of a deletion vector has another number of rows than it says');
  return flags;
}
