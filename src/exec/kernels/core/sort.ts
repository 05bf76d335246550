// A stable sort of row numbers. Each key is cut into 64-bit words that order as it does; rows are radix-sorted by one
// word, and only the rows that tie go on to the next.
import {
  floatOrder,
  get32,
  get64,
  intervalDays,
  intervalRest,
  lengthOf,
  set32,
  set64,
  startOf,
  STORAGE_F64,
  STORAGE_I128,
  STORAGE_I32,
  STORAGE_I64,
  STORAGE_I8,
  STORAGE_INTERVAL,
  STORAGE_SLICE,
} from './access';
import {
  compareRowsFrom,
  dataOf,
  isDescending,
  isNullAt,
  keyAt,
  keyCount,
  putsNullsFirst,
  storageOf,
  validityOf,
} from './order';

/** The word before a key's first: whether it is NULL. */
const NULL_PART = -1;
/** Text with a longer common start is finished by comparisons, which bounds the recursion. */
const MAX_PARTS = 64;
const FEW_ROWS = 8;
const FEW_WORDS = 40;
const TEXT_BYTES_PER_WORD = 7;

let keys: usize = 0;
let order: usize = 0;
let words: usize = 0;
let spareOrder: usize = 0;
let spareWords: usize = 0;

/** Seven bytes of the text, then how many are left: 8 when there are more words to come. */
function textWord(slice: i64, part: i32): i64 {
  const left = min(lengthOf(slice) - part * TEXT_BYTES_PER_WORD, 8);
  const bytes = bswap<u64>(load<u64>(startOf(slice) + part * TEXT_BYTES_PER_WORD));
  return ((bytes & ~(u64(-1) >> (min(left, 7) << 3))) | left) ^ i64.MIN_VALUE;
}

function wordOf(storage: i32, data: usize, row: i32, part: i32): i64 {
  if (storage == STORAGE_I64) return get64(data, row);
  if (storage == STORAGE_I32) return get32(data, row);
  if (storage == STORAGE_SLICE) return textWord(get64(data, row), part);
  if (storage == STORAGE_F64) return floatOrder(load<f64>(data + (row << 3)));
  if (storage == STORAGE_I8) return load<u8>(data + row);
  if (storage == STORAGE_I128) return part ? get64(data, 2 * row) ^ i64.MIN_VALUE : get64(data, 2 * row + 1);
  return part ? intervalRest(get64(data, 2 * row)) : intervalDays(get64(data, 2 * row), get64(data, 2 * row + 1));
}

function loadWords(from: i32, to: i32, key: usize, part: i32): void {
  if (part == NULL_PART) {
    for (let i = from; i < to; i++) set64(words, i, i64(isNullAt(key, get32(order, i)) != putsNullsFirst(key)));
    return;
  }
  const flip: i64 = isDescending(key) ? -1 : 0;
  const storage = storageOf(key);
  const data = dataOf(key);
  for (let i = from; i < to; i++) set64(words, i, inline.always(wordOf(storage, data, get32(order, i), part)) ^ flip);
}

function insertWords(from: i32, to: i32): void {
  const sorted = words;
  const rows = order;
  for (let i = from + 1; i < to; i++) {
    const word = get64(sorted, i);
    const row = get32(rows, i);
    let at = i;
    for (; at > from && get64(sorted, at - 1) > word; at--) {
      set64(sorted, at, get64(sorted, at - 1));
      set32(rows, at, get32(rows, at - 1));
    }
    set64(sorted, at, word);
    set32(rows, at, row);
  }
}

/** Splits by the top 8 bits of the words' range. Each level uses the next 256 counters. */
function sortWords(from: i32, to: i32, counters: usize): void {
  if (to - from <= FEW_WORDS) return insertWords(from, to);
  const source = words;
  let least = get64(source, from);
  let greatest = least;
  let unsorted = 0;
  for (let i = from + 1; i < to; i++) {
    const word = get64(source, i);
    unsorted |= i32(word < greatest);
    least = min(least, word);
    greatest = max(greatest, word);
  }
  if (!unsorted) return;
  const shift = max<i64>(56 - clz(greatest - least), 0);
  for (let at = 0; at < 1024; at += 16) v128.store(counters + at, i32x4.splat(0));
  for (let i = from; i < to; i++) {
    const digit = i32((get64(source, i) - least) >>> shift);
    set32(counters, digit, get32(counters, digit) + 1);
  }
  for (let digit = 0, start = from; digit < 256; digit++) {
    const count = get32(counters, digit);
    set32(counters, digit, start);
    start += count;
  }
  for (let i = from; i < to; i++) {
    const word = get64(source, i);
    const digit = i32((word - least) >>> shift);
    const at = get32(counters, digit);
    set32(counters, digit, at + 1);
    set64(spareWords, at, word);
    set32(spareOrder, at, get32(order, i));
  }
  memory.copy(source + (from << 3), spareWords + (from << 3), (to - from) << 3);
  memory.copy(order + (from << 2), spareOrder + (from << 2), (to - from) << 2);
  if (shift == 0) return;
  for (let digit = 0, start = from; digit < 256; digit++) {
    const end = get32(counters, digit);
    if (end - start > 1) sortWords(start, end, counters + 1024);
    start = end;
  }
}

function mergeSort(from: i32, to: i32, firstKey: i32): void {
  if (to - from < 2) return;
  const middle = (from + to) >>> 1;
  mergeSort(from, middle, firstKey);
  mergeSort(middle, to, firstKey);
  for (let i = from; i < middle; i++) set32(spareOrder, i, get32(order, i));
  for (let left = from, right = middle, at = from; left < middle; at++) {
    const takeRight =
      right < to && compareRowsFrom(firstKey, keys, get32(order, right), keys, get32(spareOrder, left)) < 0;
    set32(order, at, takeRight ? get32(order, right++) : get32(spareOrder, left++));
  }
}

function hasNextPart(key: usize, part: i32, position: i32): bool {
  const row = get32(order, position);
  if (part == NULL_PART) return !isNullAt(key, row);
  const storage = storageOf(key);
  if (storage == STORAGE_SLICE) return lengthOf(get64(dataOf(key), row)) > (part + 1) * TEXT_BYTES_PER_WORD;
  return part == 0 && (storage == STORAGE_I128 || storage == STORAGE_INTERVAL);
}

function sortFrom(from: i32, to: i32, index: i32, part: i32, counters: usize): void {
  if (index == keyCount(keys)) return;
  if (to - from <= FEW_ROWS || part > MAX_PARTS) return mergeSort(from, to, index);
  const key = keyAt(keys, index);
  if (part == NULL_PART && !validityOf(key)) part = 0;
  loadWords(from, to, key, part);
  sortWords(from, to, counters);
  for (let start = from, end = from; start < to; start = end) {
    const word = get64(words, start);
    do end++;
    while (end < to && get64(words, end) == word);
    if (end - start < 2) continue;
    if (hasNextPart(key, part, start)) sortFrom(start, end, index, part + 1, counters);
    else sortFrom(start, end, index + 1, NULL_PART, counters);
  }
}

/** `scratch` needs 20 bytes a row and 8 KB more. */
export function sortRows(keyList: usize, rows: i32, out: usize, scratch: usize): void {
  keys = keyList;
  order = out;
  words = scratch + 8192;
  spareWords = words + (rows << 3);
  spareOrder = spareWords + (rows << 3);
  for (let row = 0; row < rows; row++) set32(out, row, row);
  sortFrom(0, rows, 0, NULL_PART, scratch);
}
