import type { OffsetWindow } from '../../formats/reader.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { skipRows, type Vector, type VectorType } from '../../memory/batch.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';
import { type Extent, extentsOf, isStoredAsInteger, placeKeys, spanOf } from './extents.js';

/** At a bit and a half a place, this many for each row cost no more memory than a hash table does. */
const SPAN_PER_ROW = 256;
/** A span that is cheap however few the rows. */
const FREE_SPAN = 2 ** 23;
const MAX_SPAN = 2 ** 30;

/** Keys of integer columns that lie close enough together for a bitmap. See core/keys/dense.ts. */
export class DenseSet {
  readonly size: number;
  /** The keys came in order, with no NULL and no repeat, so that a key's rank is its row. */
  readonly ranksAreRows: boolean;
  private readonly bits: number;
  private readonly counts: number;

  private constructor(
    private readonly scope: Scope,
    private readonly extents: readonly Extent[],
    private readonly span: number,
    types: readonly VectorType[],
    vectors: readonly Vector[],
    rows: number,
  ) {
    const { arena, core } = scope;
    const words = (span >>> 6) + 1;
    this.bits = arena.allocateZeroed(8 * words);
    this.counts = arena.allocate(4 * words);
    const places = allocateRowList(scope);
    let last = -1;
    for (let first = 0; first < rows; first += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, rows - first);
      placeKeys(scope, extents, skipRows(vectors, types, first), count, places);
      last = core.addPlaces(this.bits, span, places, count, last);
    }
    arena.free(places);
    this.ranksAreRows = last < span;
    this.size = core.countMembers(this.bits, words, this.counts);
  }

  /** Undefined when the keys are not such integers. Those with a NULL are left out. */
  static of(scope: Scope, types: readonly VectorType[], vectors: readonly Vector[], rows: number) {
    if (!types.every(isStoredAsInteger)) return undefined;
    const extents = extentsOf(scope, types, vectors, rows);
    const span = spanOf(extents);
    if (span > Math.min(FREE_SPAN + SPAN_PER_ROW * rows, MAX_SPAN, scope.memory.capacity / 4)) return undefined;
    return new DenseSet(scope, extents, span, types, vectors, rows);
  }

  /** Leaves each row's rank among the members at `out`, or -1. */
  rank(vectors: readonly Vector[], rows: number, out: number): void {
    placeKeys(this.scope, this.extents, vectors, rows, out);
    this.scope.core.rankPlaces(this.bits, this.counts, out, rows);
  }

  /** Lists the rows that are members at `out`, which needs room for them all, and returns their number. */
  select(vectors: readonly Vector[], rows: number, out: number): number {
    placeKeys(this.scope, this.extents, vectors, rows, out);
    return this.scope.core.selectPlaces(this.bits, out, rows);
  }

  /** For keys of one column: narrows a selection without reading the values. `out` may be `selection`. */
  selectOffsets({ least, size, codes, codeWidth }: OffsetWindow, selection: number, rows: number, out: number): number {
    const shift = Number(least - this.extents[0].least);
    const [low, high] = [Math.max(0, -shift), Math.min(size, this.span - shift) - 1];
    if (low > high) return 0;
    return this.scope.core.selectMembers(
      codeWidth,
      codes,
      low,
      high - low,
      this.bits,
      low + shift,
      selection,
      rows,
      out,
    );
  }

  /** For keys of one column: whether any member lies between the two, or at either. */
  overlaps(min: bigint, max: bigint): boolean {
    return this.membersBelow(max + 1n) > this.membersBelow(min);
  }

  private membersBelow(value: bigint): number {
    const place = Math.min(Math.max(Number(value - this.extents[0].least), 0), this.span);
    return this.scope.core.membersBelow(this.bits, this.counts, place);
  }
}
