// Compares rows by key lists. A list is a count, then a record per key. See ../../../memory/key-list.ts.
import { STORAGE_F64, STORAGE_I128, STORAGE_I32, STORAGE_I64, STORAGE_I8, STORAGE_SLICE } from '../../core-layout';
import { floatOrder, get32, get64, intervalDays, intervalRest, isAbsentAt, lengthOf, set32, startOf } from '../access';
import { compareText } from '../text/text';

export function keyCount(keys: usize): i32 {
  return load<i32>(keys);
}

export function keyAt(keys: usize, index: i32): usize {
  return keys + 4 + index * 24;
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

/** Equal values need only come together. Comparisons pay no heed to it. */
export function isGrouped(key: usize): bool {
  return load<i32>(key, 20) != 0;
}

export function isNullAt(key: usize, row: i32): bool {
  return inline.always(isAbsentAt(validityOf(key), row));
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

export function compareKey(a: usize, i: i32, b: usize, j: i32): i32 {
  if (validityOf(a) | validityOf(b)) {
    const aIsNull = inline.always(isNullAt(a, i));
    if (aIsNull != inline.always(isNullAt(b, j))) return aIsNull == putsNullsFirst(a) ? -1 : 1;
    if (aIsNull) return 0;
  }
  const order = inline.always(compareValues(storageOf(a), dataOf(a), i, dataOf(b), j));
  return isDescending(a) ? -order : order;
}

export function compareRowsFrom(first: i32, left: usize, i: i32, right: usize, j: i32): i32 {
  for (let index = first, count = keyCount(left); index < count; index++) {
    const order = inline.always(compareKey(keyAt(left, index), i, keyAt(right, index), j));
    if (order) return order;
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

function flagChanges<T>(data: usize, rows: i32, flags: usize): void {
  for (let row = 1, at = data; row < rows; row++, at += sizeof<T>())
    store<u8>(flags + row, load<u8>(flags + row) | i32(load<T>(at) != load<T>(at, sizeof<T>())));
}

/** Text of up to 16 bytes takes no branch. */
function flagTextChanges(data: usize, rows: i32, flags: usize): void {
  for (let row = 1; row < rows; row++) {
    const a = get64(data, row - 1);
    const b = get64(data, row);
    const differing = i8x16.bitmask(i8x16.ne(v128.load(startOf(a)), v128.load(startOf(b))));
    let differs = i32(lengthOf(a) != lengthOf(b)) | i32(ctz(differing | 0x10000) < min(lengthOf(a), 16));
    if (lengthOf(a) > 16 && !differs) differs = i32(compareText(a, b) != 0);
    store<u8>(flags + row, load<u8>(flags + row) | differs);
  }
}

/** Flags each row but the first that differs from the one before. */
export function flagRunStarts(keys: usize, rows: i32, flags: usize): void {
  if (rows > 1) memory.fill(flags + 1, 0, rows - 1);
  for (let index = 0; index < keyCount(keys); index++) {
    const key = keyAt(keys, index);
    const storage = validityOf(key) ? -1 : storageOf(key);
    if (storage == STORAGE_I64) flagChanges<i64>(dataOf(key), rows, flags);
    else if (storage == STORAGE_I32) flagChanges<i32>(dataOf(key), rows, flags);
    else if (storage == STORAGE_SLICE) flagTextChanges(dataOf(key), rows, flags);
    else {
      for (let row = 1; row < rows; row++)
        store<u8>(flags + row, load<u8>(flags + row) | i32(inline.always(compareKey(key, row - 1, key, row)) != 0));
    }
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

/** Walks two sorted sides together, from `run` on. Gives each probe row its equal run or -1, and returns the run reached. */
export function mergeRuns(probe: usize, rows: i32, build: usize, starts: usize, runs: i32, run: i32, out: usize): i32 {
  for (let row = 0; row < rows; row++) {
    let order = -1;
    while (run < runs && (order = inline.always(compareRowsFrom(0, probe, row, build, get32(starts, run)))) > 0) run++;
    set32(out, row, order == 0 ? run : -1);
  }
  return run;
}
