// Makes one slice of the values of each group, which are listed as in ./stretches.ts.
import { END, ESCAPE, NULL, PRESENT } from '../../../../catalog/types/nested/tags';
import { STORAGE_I128, STORAGE_I32, STORAGE_I64, STORAGE_I8, STORAGE_SLICE } from '../../core-layout';
import { appendSlice, between, endOf, floatOrder, get32, get64, isAbsentAt, set64, startOf } from '../access';
import { nextSpecial } from './arrays';
import { textBytes } from './gather';
import { heapAllocate } from '../heap';

const SIGN_64: u64 = 0x8000000000000000;

/** Each text but a group's first follows its own separator. `separators` may be 0, and one that is NULL is empty. */
export function joinTexts(
  heap: usize,
  texts: usize,
  separators: usize,
  list: usize,
  starts: usize,
  groups: i32,
  out: usize,
): void {
  for (let group = 0; group < groups; group++) {
    const first = list + (get32(starts, group) << 2);
    const rows = get32(starts, group + 1) - get32(starts, group);
    const start = heapAllocate(
      heap,
      i32(textBytes(texts, first, rows) + (separators ? textBytes(separators, first + 4, rows - 1) : 0)),
    );
    let end = start;
    for (let i = 0; i < rows; i++) {
      if (separators && i > 0) end = appendSlice(end, get64(separators, get32(first, i)));
      end = appendSlice(end, get64(texts, get32(first, i)));
    }
    set64(out, group, between(start, end));
  }
}

function appendText(at: usize, text: i64): usize {
  if (nextSpecial(startOf(text), endOf(text)) >= endOf(text)) at = appendSlice(at, text);
  else
    for (let from = startOf(text); from < endOf(text); from++) {
      const byte: i32 = load<u8>(from);
      if (byte <= ESCAPE) store<u8>(at++, ESCAPE);
      store<u8>(at++, byte + i32(byte <= ESCAPE));
    }
  store<u8>(at, END);
  return at + 1;
}

function appendWord(at: usize, word: u64): usize {
  store<u64>(at, bswap(word));
  return at + 8;
}

function appendValue(at: usize, storage: i32, isNested: bool, data: usize, row: i32): usize {
  if (storage == STORAGE_SLICE) return isNested ? appendSlice(at, get64(data, row)) : appendText(at, get64(data, row));
  if (storage == STORAGE_I64) return appendWord(at, get64(data, row) ^ SIGN_64);
  if (storage == STORAGE_I32) return appendWord(at, (u64(get32(data, row)) << 32) ^ SIGN_64) - 4;
  if (storage == STORAGE_I8) return appendWord(at, u64(load<u8>(data + row)) << 56) - 7;
  if (storage == STORAGE_I128)
    return appendWord(appendWord(at, get64(data, 2 * row + 1) ^ SIGN_64), get64(data, 2 * row));
  const value = load<f64>(data + (row << 3));
  return appendWord(at, (value != value ? 0x7ff8000000000000 : floatOrder(value)) ^ SIGN_64);
}

/** Encodes arrays as catalog/types/nested/codec.ts does, of any storage but intervals. */
export function encodeLists(
  heap: usize,
  storage: i32,
  isNested: bool,
  data: usize,
  validity: usize,
  list: usize,
  starts: usize,
  groups: i32,
  out: usize,
): void {
  for (let group = 0; group < groups; group++) {
    const first = list + (get32(starts, group) << 2);
    const rows = get32(starts, group + 1) - get32(starts, group);
    const room =
      storage == STORAGE_SLICE
        ? 2 * (rows + i32(textBytes(data, first, rows)))
        : rows * (storage == STORAGE_I128 ? 17 : 9);
    const start = heapAllocate(heap, room + 1);
    let end = start;
    for (let i = 0; i < rows; i++) {
      const isAbsent = isAbsentAt(validity, get32(first, i));
      store<u8>(end++, isAbsent ? NULL : PRESENT);
      if (!isAbsent) end = appendValue(end, storage, isNested, data, get32(first, i));
    }
    store<u8>(end++, END);
    store<usize>(heap, end);
    set64(out, group, between(start, end));
  }
}
