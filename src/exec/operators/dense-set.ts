import { storageOf, widthOf } from '../../catalog/types/storage.js';
import type { OffsetWindow } from '../formats/reader.js';
import { skipRows, type Vector, type VectorType } from '../memory/batch.js';
import { allocateRowList } from '../memory/batch-buffer.js';
import { BATCH_ROWS } from '../memory/layout.js';
import type { Scope } from '../memory/workspace.js';

/** At a bit and a half a place, this many for each row cost no more memory than a hash table does. */
const SPAN_PER_ROW = 256;
/** A span that is cheap however few the rows. */
const FREE_SPAN = 2 ** 23;
const MAX_SPAN = 2 ** 30;

/** The values that one column of the keys takes. */
interface Extent {
  readonly width: number;
  readonly least: bigint;
  readonly range: number;
}

export const isStoredAsInteger = ({ type }: VectorType): boolean =>
  storageOf(type) === 'i32' || storageOf(type) === 'i64';

/** Keys of integer columns that lie close enough together for a bitmap. See core/dense.ts. */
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
      this.place(skipRows(vectors, types, first), count, places);
      last = core.addPlaces(this.bits, span, places, count, last);
    }
    arena.free(places);
    this.ranksAreRows = last < span;
    this.size = core.countMembers(this.bits, words, this.counts);
  }

  /** Undefined when the keys are not such integers. Those with a NULL are left out. */
  static of(scope: Scope, types: readonly VectorType[], vectors: readonly Vector[], rows: number) {
    const { arena, core, memory } = scope;
    if (!types.every(isStoredAsInteger)) return undefined;
    const bounds = arena.allocate(16);
    const extents = vectors.map(({ data, validity }, i): Extent => {
      const width = widthOf(types[i].type);
      core.integerBounds(width, data, validity, rows, bounds);
      const least = memory.i64[bounds >> 3];
      return { width, least, range: Math.max(0, Number(memory.i64[(bounds >> 3) + 1] - least)) + 1 };
    });
    arena.free(bounds);
    const span = extents.reduce((product, { range }) => product * range, 1);
    if (span > Math.min(FREE_SPAN + SPAN_PER_ROW * rows, MAX_SPAN, memory.capacity / 4)) return undefined;
    return new DenseSet(scope, extents, span, types, vectors, rows);
  }

  /** Leaves each row's rank among the members at `out`, or -1. */
  rank(vectors: readonly Vector[], rows: number, out: number): void {
    this.place(vectors, rows, out);
    this.scope.core.rankPlaces(this.bits, this.counts, out, rows);
  }

  /** Lists the rows that are members at `out`, which needs room for them all, and returns their number. */
  select(vectors: readonly Vector[], rows: number, out: number): number {
    this.place(vectors, rows, out);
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

  private place(vectors: readonly Vector[], rows: number, places: number): void {
    const { core } = this.scope;
    for (let i = 0, span = 0; i < vectors.length; i++) {
      const { width, least, range } = this.extents[i];
      const { data, validity } = vectors[i];
      core.placeKeys(width, data, rows, least, range, span, places);
      span = (span || 1) * range;
      if (validity) core.displaceNulls(validity, rows, span, places);
    }
  }
}
