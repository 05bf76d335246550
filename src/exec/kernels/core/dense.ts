// A set of integers in a narrow range. Each 8 bytes cover 32 values: a bitmap, and how many members come before it.
// A member's rank numbers it with no hashing and no comparison. One empty word past the end takes every miss.
import { get32, get64, set32 } from './access';

function integerAt(data: usize, width: i32, row: i32): i64 {
  return width == 8 ? get64(data, row) : get32(data, row);
}

/** Leaves the least and the greatest at `out`; with no values, the least is the greater. */
export function integerBounds(width: i32, data: usize, validity: usize, rows: i32, out: usize): void {
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  for (let row = 0; row < rows; row++) {
    if (validity && !load<u8>(validity + row)) continue;
    const value = inline.always(integerAt(data, width, row));
    least = min(least, value);
    greatest = max(greatest, value);
  }
  store<i64>(out, least);
  store<i64>(out, greatest, 8);
}

/** Returns the number of members. */
export function buildDense(
  set: usize,
  words: i32,
  least: i64,
  width: i32,
  data: usize,
  validity: usize,
  rows: i32,
): i32 {
  for (let row = 0; row < rows; row++) {
    if (validity && !load<u8>(validity + row)) continue;
    const offset = i32(inline.always(integerAt(data, width, row)) - least);
    const word = set + ((offset >>> 5) << 3);
    store<i32>(word, load<i32>(word) | (1 << offset));
  }
  let members = 0;
  for (let word = 0; word <= words; word++) {
    set32(set, 2 * word + 1, members);
    members += popcnt(get32(set, 2 * word));
  }
  return members;
}

function wordFor(set: usize, words: i32, offset: i64): usize {
  return set + (usize(min<u64>(offset >>> 5, words)) << 3);
}

function rankAs<T>(set: usize, words: i32, least: i64, data: usize, rows: i32, out: usize): void {
  for (let row = 0; row < rows; row++) {
    const offset = i64(load<T>(data + row * sizeof<T>())) - least;
    const word = inline.always(wordFor(set, words, offset));
    const upToMember = load<i32>(word) << ~i32(offset);
    set32(out, row, (load<i32>(word, 4) + popcnt(upToMember) - 1) | ~(upToMember >> 31));
  }
}

/** Gives each row its rank, or -1. */
export function rankDense(set: usize, words: i32, least: i64, width: i32, data: usize, rows: i32, out: usize): void {
  if (width == 8) rankAs<i64>(set, words, least, data, rows, out);
  else rankAs<i32>(set, words, least, data, rows, out);
}

function selectAs<T>(set: usize, words: i32, least: i64, data: usize, rows: i32, out: usize): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const offset = i64(load<T>(data + row * sizeof<T>())) - least;
    set32(out, count, row);
    count += (load<i32>(inline.always(wordFor(set, words, offset))) >>> i32(offset)) & 1;
  }
  return count;
}

export function selectDense(set: usize, words: i32, least: i64, width: i32, data: usize, rows: i32, out: usize): i32 {
  return width == 8
    ? selectAs<i64>(set, words, least, data, rows, out)
    : selectAs<i32>(set, words, least, data, rows, out);
}
