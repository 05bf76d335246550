import { skipRows } from '../../memory/batch.js';
import { KeyList, type RowKey } from '../../memory/key-list.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';
import { sortList } from './in-memory.js';

/** Fewer rows are sorted whole in about the time that it takes to cut them into ranges. */
const MIN_CUT_ROWS = 2 ** 15;
const RANGES = 64;
const SAMPLES_PER_RANGE = 16;

/** Gives the row that stands at a place, counted from 0. */
export type RowAtPlace = (place: number) => number;

/** Orders stretches of a store's rows, one at a time. */
export class RankedRows {
  private readonly keyList: KeyList;
  private readonly stretch: Scope;
  private list = 0;
  private room = 0;

  constructor(
    private readonly scope: Scope,
    private readonly store: RowStore,
    private readonly keys: readonly RowKey[],
  ) {
    this.keyList = new KeyList(scope, store.types, keys);
    this.stretch = scope.child();
  }

  /** For a reader of every place. */
  all(first: number, rows: number): RowAtPlace {
    const { scope } = this;
    const list = this.listOf(rows);
    scope.core.listRows(list, first, rows);
    if (rows > 1) sortList(scope, this.keyList.over(this.store.vectors), list, rows);
    const { i32 } = scope.memory;
    return (place) => i32[(list >> 2) + place];
  }

  /** For a reader of few places. Many rows are cut into ranges, and a range is sorted only when it is reached. */
  some(first: number, rows: number): RowAtPlace {
    if (rows < MIN_CUT_ROWS) return this.all(first, rows);
    const { stretch, store } = this;
    const { i32 } = stretch.memory;
    stretch.arena.release();
    const starts = this.cutIntoRanges(first, rows);
    const keys = this.keyList.over(skipRows(store.vectors, store.types, first));
    const sorted = new Set<number>();
    return (place) => {
      const range = starts.findLastIndex((start) => start <= place);
      if (!sorted.has(range)) sortList(stretch, keys, this.list + 4 * starts[range], starts[range + 1] - starts[range]);
      sorted.add(range);
      return first + i32[(this.list >> 2) + place];
    };
  }

  private listOf(rows: number): number {
    if (rows > this.room) this.list = this.scope.arena.resize(this.list, 0, 4 * (this.room = rows));
    return this.list;
  }

  /** Lists the rows range by range, counting from `first`. Returns where each range starts, and the last ends. */
  private cutIntoRanges(first: number, rows: number): number[] {
    const { store, keyList } = this;
    const scope = this.stretch.child();
    const { arena, core, memory } = scope;
    const bounds = this.boundsOf(scope, first, rows);
    const boundKeys = new KeyList(scope, store.types, this.keys).over(bounds.vectors);
    const [ranges, starts] = [arena.allocate(4 * rows), arena.allocate(4 * (RANGES + 1))];
    const [scratch, counts] = [arena.allocate(8 * BATCH_ROWS + 16 * RANGES), arena.allocate(8 * RANGES)];
    for (let done = 0; done < rows; done += BATCH_ROWS) {
      const keys = keyList.over(skipRows(store.vectors, store.types, first + done));
      core.findRanges(
        keys,
        Math.min(BATCH_ROWS, rows - done),
        boundKeys,
        bounds.rows,
        scratch,
        counts,
        ranges + 4 * done,
      );
    }
    core.groupRows(ranges, rows, RANGES, starts, this.listOf(rows));
    const result = Array.from(memory.i32.subarray(starts >> 2, (starts >> 2) + RANGES + 1));
    arena.release();
    return result;
  }

  private boundsOf(scope: Scope, first: number, rows: number): RowStore {
    const { store } = this;
    const { i32 } = scope.memory;
    const samples = RANGES * SAMPLES_PER_RANGE;
    const list = scope.arena.allocate(4 * samples);
    const step = Math.floor(rows / samples);
    // One row of each stretch, at an offset that varies so as to fall in with no pattern.
    for (let i = 0; i < samples; i++) i32[(list >> 2) + i] = first + i * step + ((i * i) % step);
    sortList(scope, this.keyList.over(store.vectors), list, samples);
    for (let i = 1; i < RANGES; i++) i32[(list >> 2) + i - 1] = i32[(list >> 2) + i * SAMPLES_PER_RANGE];
    const bounds = new RowStore(scope, store.types);
    bounds.append(store.vectors, RANGES - 1, list);
    return bounds;
  }
}
