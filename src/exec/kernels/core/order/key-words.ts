// Turns values into signed 64-bit words that order as the values do.
import { STORAGE_F64, STORAGE_I128, STORAGE_I32, STORAGE_I64, STORAGE_I8, STORAGE_INTERVAL } from '../../core-layout';
import { floatOrder, get32, get64, intervalDays, intervalRest, lengthOf, startOf } from '../access';

export const TEXT_BYTES_PER_WORD = 7;

export function hasTwoWords(storage: i32): bool {
  return storage == STORAGE_I128 || storage == STORAGE_INTERVAL;
}

/** Text gives its slice. A 128-bit integer is split so that its low half has a sign, and a small one starts with 0. */
export function firstWord(storage: i32, data: usize, row: i32): i64 {
  if (storage == STORAGE_I64) return get64(data, row);
  if (storage == STORAGE_I32) return get32(data, row);
  if (storage == STORAGE_F64) return floatOrder(load<f64>(data + (row << 3)));
  if (storage == STORAGE_I8) return load<u8>(data + row);
  if (storage == STORAGE_I128) return get64(data, 2 * row + 1) - (get64(data, 2 * row) >> 63);
  if (storage == STORAGE_INTERVAL) return intervalDays(get64(data, 2 * row), get64(data, 2 * row + 1));
  return get64(data, row);
}

export function secondWord(storage: i32, data: usize, row: i32): i64 {
  return storage == STORAGE_I128 ? get64(data, 2 * row) : intervalRest(get64(data, 2 * row));
}

/** For any storage but text. Different values may share a word. */
export function leadingWord(storage: i32, data: usize, row: i32): i64 {
  const word = inline.always(firstWord(storage, data, row));
  if (storage != STORAGE_I128) return word;
  return word == 0 ? get64(data, 2 * row) : (word >> 63) ^ i64.MAX_VALUE;
}

/** The `bytes` bytes of the text from `depth` on, and then in four bits how many it has there: 8 for any more. */
export function textWord(slice: i64, depth: i32, bytes: i32): i64 {
  const left = min(lengthOf(slice) - depth, 8);
  const present = bswap<u64>(load<u64>(startOf(slice) + depth)) & ~(u64(-1) >> (min(left, TEXT_BYTES_PER_WORD) << 3));
  return ((present >> (64 - (bytes << 3))) << 4) | left;
}

/** How many bytes two texts share at their start, up to `most`. They are known to share `depth`. */
export function sharedBytes(a: i64, b: i64, depth: i32, most: i32): i32 {
  most = min(most, min(lengthOf(a), lengthOf(b)));
  for (; depth < most; depth += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(startOf(a) + depth), v128.load(startOf(b) + depth)));
    if (differing) return min(depth + ctz(differing), most);
  }
  return most;
}
