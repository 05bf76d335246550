// A stable sort of row numbers. Rows are radix-sorted by as much of their keys as fits an entry, and only those that
// tie go on to the rest.
import { SORT_COUNTER_BYTES, STORAGE_SLICE } from '../../core-layout';
import { get32, get64, set32, set64 } from '../access';
import { firstWord, hasTwoWords } from './key-words';
import { compareKey, compareRowsFrom, dataOf, isDescending, keyAt, keyCount, storageOf, validityOf } from './order';
import { sortEntries } from './radix';
import { atDepth, atKey, atPart, entryOf, moveTo, nameRows, NULL_PART, packKeys, rowBits, rowOf } from './sort-entries';

const FEW_ROWS = 4;
/** Rows that still tie are finished by comparisons, which bounds the recursion. */
const MAX_LEVELS = 64;
/** The keys of more rows than this lie outside the processor's own cache. */
const CACHED_ROWS = 32768;
const TOUCHED_ROWS = 256;

let keys: usize = 0;
let spare: usize = 0;
let counters: usize = 0;

function comesBefore(firstKey: i32, a: i64, b: i64): bool {
  return inline.always(compareRowsFrom(firstKey, keys, rowOf(a), keys, rowOf(b))) < 0;
}

function insertionSort(entries: usize, count: i32, firstKey: i32): void {
  for (let i = 1; i < count; i++) {
    const entry = get64(entries, i);
    let at = i;
    for (; at > 0 && comesBefore(firstKey, entry, get64(entries, at - 1)); at--)
      set64(entries, at, get64(entries, at - 1));
    set64(entries, at, entry);
  }
}

function mergeSort(entries: usize, count: i32, firstKey: i32): void {
  if (count <= FEW_ROWS) return insertionSort(entries, count, firstKey);
  const middle = count >>> 1;
  mergeSort(entries, middle, firstKey);
  mergeSort(entries + (middle << 3), count - middle, firstKey);
  memory.copy(spare, entries, middle << 3);
  for (let left = 0, right = middle, at = 0; left < middle; at++) {
    const takeRight = right < count && comesBefore(firstKey, get64(entries, right), get64(spare, left));
    set64(entries, at, takeRight ? get64(entries, right++) : get64(spare, left++));
  }
}

/** Reads the text of each entry that ties with a neighbour. With no branch, the waits for memory overlap. */
function touchTies(key: usize, entries: usize, count: i32): void {
  if (storageOf(key) != STORAGE_SLICE) return;
  const data = dataOf(key);
  const bits = rowBits;
  let tied = 0;
  for (let i = 0, before = 0; i < count; i++) {
    const after = i32((get64(entries, i) ^ get64(entries, i + 1)) >>> bits == 0);
    set32(spare, tied, rowOf(get64(entries, i)));
    tied += before | after;
    before = after;
  }
  for (let i = 0; i < tied; i++) set32(spare, i, i32(get64(data, get32(spare, i))));
  for (let i = 0; i < tied; i++) store<u8>(spare + (i << 2), load<u8>(get32(spare, i)));
}

/** The entries hold only their rows, which agree on all before the place that was moved to. */
function sortRange(entries: usize, count: i32, level: i32): void {
  sortEntries(entries, spare, count, packKeys(keys, entries, count, spare), counters);
  const key = atKey;
  const part = atPart;
  const depth = atDepth;
  if (key == keyCount(keys)) return;
  const bits = rowBits;
  for (let start = 0, end = 0, touched = 0; start < count; start = end) {
    const word = get64(entries, start) >>> bits;
    do end++;
    while (end < count && get64(entries, end) >>> bits == word);
    if (end - start < 2) continue;
    const tied = entries + (start << 3);
    if (start >= touched && count > CACHED_ROWS) {
      touched = min(start + TOUCHED_ROWS, count);
      touchTies(keyAt(keys, key), tied, touched - start);
    }
    if (end - start <= FEW_ROWS || level == MAX_LEVELS) {
      mergeSort(tied, end - start, key);
      continue;
    }
    for (let i = start; i < end; i++) set64(entries, i, get64(entries, i) ^ (word << bits));
    moveTo(key, part, depth);
    sortRange(tied, end - start, level + 1);
  }
}

/** Whether each listed row, compared with the one before and multiplied by `direction`, gives at least `least`. */
function isInOrder(key: usize, rows: usize, count: i32, direction: i32, least: i32): bool {
  const storage = storageOf(key);
  if (!validityOf(key) && storage != STORAGE_SLICE && !hasTwoWords(storage)) {
    const data = dataOf(key);
    const flip: i64 = (isDescending(key) ? -direction : direction) < 0 ? -1 : 0;
    let last = firstWord(storage, data, get32(rows, 0)) ^ flip;
    for (let i = 1; i < count; i++) {
      const word = inline.always(firstWord(storage, data, get32(rows, i))) ^ flip;
      if (word < last || (least > 0 && word == last)) return false;
      last = word;
    }
    return true;
  }
  for (let i = 1; i < count; i++)
    if (direction * inline.always(compareKey(key, get32(rows, i), key, get32(rows, i - 1))) < least) return false;
  return true;
}

export function listRows(out: usize, first: i32, count: i32): void {
  for (let i = 0; i < count; i++) set32(out, i, first + i);
}

/** Sorts an ascending list of rows in place. `scratch` needs 16 bytes a row and 64 KB more. */
export function sortRows(keyList: usize, rows: usize, count: i32, scratch: usize): void {
  if (count < 2) return;
  keys = keyList;
  counters = scratch;
  const entries = scratch + SORT_COUNTER_BYTES;
  spare = entries + (count << 3);
  // A stable sort needs no last key by which the rows are in order. If they are strictly in reverse, it starts from the end.
  const allKeys = keyCount(keyList);
  const isReversed = allKeys > 0 && isInOrder(keyAt(keyList, allKeys - 1), rows, count, -1, 1);
  let needed = allKeys - i32(isReversed);
  while (needed > 0 && isInOrder(keyAt(keyList, needed - 1), rows, count, isReversed ? -1 : 1, 0)) needed--;
  nameRows(get32(rows, count - 1), isReversed);
  for (let i = 0; i < count; i++) set64(entries, i, entryOf(get32(rows, isReversed ? count - 1 - i : i)));
  store<i32>(keyList, needed);
  moveTo(0, NULL_PART, 0);
  sortRange(entries, count, 0);
  store<i32>(keyList, allKeys);
  for (let i = 0; i < count; i++) set32(rows, i, rowOf(get64(entries, i)));
}
