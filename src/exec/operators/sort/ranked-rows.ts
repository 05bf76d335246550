// Finds a few places in the order of many rows. They are cut into ranges, and a range is sorted only when it is reached.
import { skipRows } from '../../memory/batch.js';
import { KeyList, type RowKey } from '../../memory/key-list.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';
import { sortList } from './in-memory.js';

/** Fewer rows are sorted whole in about the time that it takes to cut them into ranges. */
export const MIN_CUT_ROWS = 2 ** 15;
const RANGES = 64;
const SAMPLES_PER_RANGE = 16;

function pickBounds(scope: Scope, store: RowStore, keyList: KeyList, first: number, rows: number): RowStore {
  const { i32 } = scope.memory;
  const samples = RANGES * SAMPLES_PER_RANGE;
  const list = scope.arena.allocate(4 * samples);
  const step = Math.floor(rows / samples);
  // One row of each stretch, at an offset that varies so as to fall in with no pattern.
  for (let i = 0; i < samples; i++) i32[(list >> 2) + i] = first + i * step + ((i * i) % step);
  sortList(scope, keyList.over(store.vectors), list, samples);
  for (let i = 1; i < RANGES; i++) i32[(list >> 2) + i - 1] = i32[(list >> 2) + i * SAMPLES_PER_RANGE];
  const bounds = new RowStore(scope, store.types);
  bounds.append(store.vectors, RANGES - 1, list);
  return bounds;
}

/** Lists the rows range by range, counting from `first`. Returns where each range starts, and the last ends. */
function cutIntoRanges(
  parent: Scope,
  store: RowStore,
  keys: readonly RowKey[],
  first: number,
  rows: number,
  list: number,
): number[] {
  const scope = parent.child();
  const { arena, core, memory } = scope;
  const keyList = new KeyList(scope, store.types, keys);
  const bounds = pickBounds(scope, store, keyList, first, rows);
  const boundKeys = new KeyList(scope, store.types, keys).over(bounds.vectors);
  const [ranges, starts] = [arena.allocate(4 * rows), arena.allocate(4 * (RANGES + 1))];
  const [scratch, counts] = [arena.allocate(8 * BATCH_ROWS + 16 * RANGES), arena.allocate(8 * RANGES)];
  for (let done = 0; done < rows; done += BATCH_ROWS) {
    const some = keyList.over(skipRows(store.vectors, store.types, first + done));
    core.findRanges(
      some,
      Math.min(BATCH_ROWS, rows - done),
      boundKeys,
      bounds.rows,
      scratch,
      counts,
      ranges + 4 * done,
    );
  }
  core.groupRows(ranges, rows, RANGES, starts, list);
  const result = Array.from(memory.i32.subarray(starts >> 2, (starts >> 2) + RANGES + 1));
  arena.release();
  return result;
}

/** Gives the row that stands at a place, counted from 0, among the `rows` from `first`. `list` is room for them all. */
export function rankLazily(
  parent: Scope,
  store: RowStore,
  keys: readonly RowKey[],
  first: number,
  rows: number,
  list: number,
): (place: number) => number {
  const starts = cutIntoRanges(parent, store, keys, first, rows, list);
  const sorted = new Set<number>();
  return (place) => {
    const range = starts.findLastIndex((start) => start <= place);
    if (!sorted.has(range)) {
      const scope = parent.child();
      const keyList = new KeyList(scope, store.types, keys).over(skipRows(store.vectors, store.types, first));
      sortList(scope, keyList, list + 4 * starts[range], starts[range + 1] - starts[range]);
      scope.arena.release();
      sorted.add(range);
    }
    return first + parent.memory.i32[(list >> 2) + place];
  };
}
