// Keeps the rows that lead an order, in all or in each group. A bar is the last row that is sure to be wanted so far:
// a row contends if it comes before the bar, or equals it where ties count.
import { STORAGE_SLICE } from '../../core-layout';
import { get32, set32 } from '../access';
import { leadingWord } from './key-words';
import { compareRowsFrom, dataOf, isDescending, isNullAt, keyAt, storageOf, validityOf } from './order';

const DROPPED = 0;
const KEPT = 1;
const BAR = 2;

/** Lists the rows that one word of the first key does not rule out. */
function selectByWord(key: usize, rows: i32, bar: usize, barRow: i32, out: usize): i32 {
  const storage = storageOf(key);
  const data = dataOf(key);
  const validity = validityOf(key);
  const flip: i64 = isDescending(key) ? -1 : 0;
  const limit = leadingWord(storage, dataOf(bar), barRow) ^ flip;
  let count = 0;
  for (let row = 0; row < rows; row++) {
    set32(out, count, row);
    const isNull = validity ? load<u8>(validity + row) ^ 1 : 0;
    count += i32((inline.always(leadingWord(storage, data, row)) ^ flip) <= limit) | isNull;
  }
  return count;
}

export function selectContenders(keys: usize, rows: i32, bars: usize, barRow: i32, tiesCount: i32, out: usize): i32 {
  const bar = keyAt(bars, 0);
  const isNarrowed = storageOf(bar) != STORAGE_SLICE && !isNullAt(bar, barRow);
  if (isNarrowed) rows = selectByWord(keyAt(keys, 0), rows, bar, barRow, out);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    const row = isNarrowed ? get32(out, i) : i;
    set32(out, count, row);
    count += i32(inline.always(compareRowsFrom(0, keys, row, bars, barRow)) < tiesCount);
  }
  return count;
}

/** `barOfGroup` has a row of `bars` for each group, or -1. */
export function selectGroupContenders(
  keys: usize,
  groups: usize,
  rows: i32,
  bars: usize,
  barOfGroup: usize,
  tiesCount: i32,
  out: usize,
): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const barRow = get32(barOfGroup, get32(groups, row));
    set32(out, count, row);
    count += i32(barRow < 0 || inline.always(compareRowsFrom(0, keys, row, bars, barRow)) < tiesCount);
  }
  return count;
}

/**
 * `order` lists all rows by group and then by `keys`. It is left with those whose place in their group is at most
 * `limit`, in ascending order, and `barOfGroup` with places in that list. `marks` is room for a byte each.
 */
export function keepLeaders(
  keys: usize,
  groups: usize,
  order: usize,
  rows: i32,
  limit: i32,
  tiesCount: bool,
  isDense: bool,
  marks: usize,
  barOfGroup: usize,
): i32 {
  for (let i = 0, last = -1, place = 0; i < rows; i++) {
    const row = get32(order, i);
    if (last >= 0 && get32(groups, row) != get32(groups, last)) place = 0;
    const isTie = tiesCount && place > 0 && compareRowsFrom(0, keys, row, keys, last) == 0;
    if (place == limit) {
      store<u8>(marks + row, isTie ? KEPT : DROPPED);
    } else {
      place += i32(!(isDense && isTie));
      store<u8>(marks + row, place == limit ? BAR : KEPT);
      last = row;
    }
  }
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const mark = load<u8>(marks + row);
    if (mark == BAR) set32(barOfGroup, get32(groups, row), count);
    set32(order, count, row);
    count += i32(mark != DROPPED);
  }
  return count;
}
