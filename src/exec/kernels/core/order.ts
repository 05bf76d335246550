// Compares rows by key lists. A list is a count, then a record per key. See ../../memory/key-list.ts.
import {
  floatOrder,
  get32,
  get64,
  intervalDays,
  intervalRest,
  set32,
  STORAGE_F64,
  STORAGE_I128,
  STORAGE_I32,
  STORAGE_I64,
  STORAGE_I8,
  STORAGE_SLICE,
} from './access';
import { compareText } from './text';

export function keyCount(keys: usize): i32 {
  return load<i32>(keys);
}

export function keyAt(keys: usize, index: i32): usize {
  return keys + 4 + index * 20;
}

export function dataOf(key: usize): usize {
  return load<i32>(key);
}

export function validityOf(key: usize): usize {
  return load<i32>(key, 4);
}

export function storageOf(key: usize): i32 {
  return load<i32>(key, 8);
}

export function isDescending(key: usize): bool {
  return load<i32>(key, 12) != 0;
}

export function putsNullsFirst(key: usize): bool {
  return load<i32>(key, 16) != 0;
}

export function isNullAt(key: usize, row: i32): bool {
  return validityOf(key) != 0 && load<u8>(validityOf(key) + row) == 0;
}

function sign<T>(a: T, b: T): i32 {
  return i32(a > b) - i32(a < b);
}

function compareValues(storage: i32, a: usize, i: i32, b: usize, j: i32): i32 {
  if (storage == STORAGE_I64) return sign<i64>(get64(a, i), get64(b, j));
  if (storage == STORAGE_I32) return sign<i32>(get32(a, i), get32(b, j));
  if (storage == STORAGE_SLICE) return compareText(get64(a, i), get64(b, j));
  if (storage == STORAGE_I8) return sign<i32>(load<u8>(a + i), load<u8>(b + j));
  if (storage == STORAGE_F64)
    return sign<i64>(floatOrder(load<f64>(a + (i << 3))), floatOrder(load<f64>(b + (j << 3))));
  const aLow = get64(a, 2 * i);
  const aHigh = get64(a, 2 * i + 1);
  const bLow = get64(b, 2 * j);
  const bHigh = get64(b, 2 * j + 1);
  if (storage == STORAGE_I128) return aHigh != bHigh ? sign<i64>(aHigh, bHigh) : sign<u64>(aLow, bLow);
  const byDays = sign<i64>(intervalDays(aLow, aHigh), intervalDays(bLow, bHigh));
  return byDays ? byDays : sign<i64>(intervalRest(aLow), intervalRest(bLow));
}

export function compareRowsFrom(first: i32, left: usize, i: i32, right: usize, j: i32): i32 {
  for (let index = first, count = keyCount(left); index < count; index++) {
    const a = keyAt(left, index);
    const b = keyAt(right, index);
    const aIsNull = inline.always(isNullAt(a, i));
    const bIsNull = inline.always(isNullAt(b, j));
    if (aIsNull != bIsNull) return aIsNull == putsNullsFirst(a) ? -1 : 1;
    if (aIsNull) continue;
    const order = inline.always(compareValues(storageOf(a), dataOf(a), i, dataOf(b), j));
    if (order) return isDescending(a) ? -order : order;
  }
  return 0;
}

export function compareRows(left: usize, i: i32, right: usize, j: i32): i32 {
  return compareRowsFrom(0, left, i, right, j);
}

/** How many of the first `rows` sorted rows come before the bound's row, or equal it if `inclusive`. */
export function countBefore(keys: usize, rows: i32, bound: usize, boundRow: i32, inclusive: i32): i32 {
  let low = 0;
  while (low < rows) {
    const middle = (low + rows) >>> 1;
    if (compareRows(keys, middle, bound, boundRow) < inclusive) low = middle + 1;
    else rows = middle;
  }
  return low;
}

export function selectBefore(keys: usize, rows: i32, bound: usize, boundRow: i32, out: usize): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    set32(out, count, row);
    count += i32(inline.always(compareRowsFrom(0, keys, row, bound, boundRow)) < 0);
  }
  return count;
}

/** Flags each row but the first that differs from the one before. */
export function flagRunStarts(keys: usize, rows: i32, flags: usize): void {
  for (let row = 1; row < rows; row++) {
    store<u8>(flags + row, inline.always(compareRowsFrom(0, keys, row - 1, keys, row)) != 0);
  }
}

/** The row with the least (direction -1) or greatest (1) keys, among those whose first key is not NULL; or -1. */
export function extremeRow(keys: usize, rows: i32, direction: i32): i32 {
  let best = -1;
  for (let row = 0; row < rows; row++) {
    if (isNullAt(keyAt(keys, 0), row)) continue;
    if (best < 0 || compareRows(keys, row, keys, best) * direction > 0) best = row;
  }
  return best;
}

export function partitionByRange(keys: usize, rows: i32, bounds: usize, boundCount: i32, out: usize): void {
  for (let row = 0; row < rows; row++) set32(out, row, countBefore(bounds, boundCount, keys, row, 0));
}

/** Walks two sorted sides together, from `run` on. Gives each probe row its equal run or -1, and returns the run reached. */
export function mergeRuns(probe: usize, rows: i32, build: usize, starts: usize, runs: i32, run: i32, out: usize): i32 {
  for (let row = 0; row < rows; row++) {
    let order = -1;
    while (run < runs && (order = inline.always(compareRowsFrom(0, probe, row, build, get32(starts, run)))) > 0) run++;
    set32(out, row, order == 0 ? run : -1);
  }
  return run;
}

/** Merges sorted runs of one key list, by a heap of (next row, end row) pairs, until `limit` rows or a run's end. */
export function mergeSorted(keys: usize, heap: usize, size: i32, limit: i32, out: usize): i32 {
  for (let count = 0; count < limit;) {
    const row = get32(heap, 0);
    set32(out, count++, row);
    set32(heap, 0, row + 1);
    if (row + 1 == get32(heap, 1)) return count;
    siftDown(keys, heap, size, 0);
  }
  return limit;
}

function precedes(keys: usize, a: i32, b: i32): bool {
  const order = inline.always(compareRowsFrom(0, keys, a, keys, b));
  return order ? order < 0 : a < b;
}

export function siftDown(keys: usize, heap: usize, size: i32, at: i32): void {
  const moving = get64(heap, at);
  for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
    if (child + 1 < size && precedes(keys, get32(heap, 2 * child + 2), get32(heap, 2 * child))) child++;
    if (precedes(keys, i32(moving), get32(heap, 2 * child))) break;
    store<i64>(heap + (at << 3), get64(heap, child));
    at = child;
  }
  store<i64>(heap + (at << 3), moving);
}
