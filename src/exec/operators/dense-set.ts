import { storageOf, widthOf } from '../../catalog/types/storage.js';
import type { Vector, VectorType } from '../memory/batch.js';
import type { Scope } from '../memory/workspace.js';

/** At 2 bits a value, this much range per row costs no more memory than a hash table does. */
const RANGE_PER_ROW = 256;
/** A range that is cheap however few the rows. */
const FREE_RANGE = 2 ** 23;
const MAX_RANGE = 2 ** 30;

/** Integers that lie close enough together for a bitmap. See core/dense.ts. */
export class DenseSet {
  readonly size: number;
  private readonly address: number;

  private constructor(
    private readonly scope: Scope,
    private readonly least: bigint,
    private readonly words: number,
    private readonly width: number,
    { data, validity }: Vector,
    rows: number,
  ) {
    this.address = scope.arena.allocateZeroed(8 * (words + 1));
    this.size = scope.core.buildDense(this.address, words, least, width, data, validity, rows);
  }

  /** Undefined when the values are not such integers. NULLs are left out. */
  static of(scope: Scope, { type }: VectorType, vector: Vector, rows: number): DenseSet | undefined {
    const { arena, core, memory } = scope;
    if (storageOf(type) !== 'i32' && storageOf(type) !== 'i64') return undefined;
    const bounds = arena.allocate(16);
    core.integerBounds(widthOf(type), vector.data, vector.validity, rows, bounds);
    const [least, greatest] = memory.i64.subarray(bounds >> 3, (bounds >> 3) + 2);
    arena.free(bounds);
    const range = greatest < least ? 0 : Number(greatest - least) + 1;
    if (range > Math.min(FREE_RANGE + RANGE_PER_ROW * rows, MAX_RANGE, memory.capacity / 4)) return undefined;
    return new DenseSet(scope, least, Math.ceil(range / 32), widthOf(type), vector, rows);
  }

  /** Leaves each row's rank among the members at `out`, or -1. */
  rank({ data }: Vector, rows: number, out: number): void {
    this.scope.core.rankDense(this.address, this.words, this.least, this.width, data, rows, out);
  }

  select({ data }: Vector, rows: number, out: number): number {
    return this.scope.core.selectDense(this.address, this.words, this.least, this.width, data, rows, out);
  }

  /** Whether any member lies between the two, or at either. */
  overlaps(min: bigint, max: bigint): boolean {
    return this.membersBelow(max + 1n) > this.membersBelow(min);
  }

  private membersBelow(value: bigint): number {
    const offset = Math.min(Math.max(Number(value - this.least), 0), 32 * this.words);
    const { i32 } = this.scope.memory;
    const at = (this.address >> 2) + 2 * (offset >>> 5);
    let members = i32[at + 1];
    for (let bit = 0; bit < offset % 32; bit++) members += (i32[at] >>> bit) & 1;
    return members;
  }
}
