// Finds the range that each row falls in, by one word of its first key, and by comparisons only where that ties.
import { STORAGE_SLICE } from '../../core-layout';
import { get64, lengthOf, set32, set64, sliceOf, startOf } from '../access';
import { leadingWord, sharedBytes, TEXT_BYTES_PER_WORD, textWord } from './key-words';
import { compareRows, dataOf, isDescending, isNullAt, keyAt, putsNullsFirst, storageOf, validityOf } from './order';
import { compareText } from '../text/text';

/** The start that the texts of all bounds share. */
function sharedPrefix(key: usize, count: i32): i64 {
  let prefix: i64 = -1;
  for (let row = 0; row < count; row++) {
    if (isNullAt(key, row)) continue;
    const slice = get64(dataOf(key), row);
    prefix = prefix < 0 ? slice : sliceOf(startOf(slice), sharedBytes(prefix, slice, 0, lengthOf(prefix)));
  }
  return max<i64>(prefix, 0);
}

function wordAfter(prefix: i64, slice: i64): i64 {
  const depth = lengthOf(prefix);
  if (depth > 0 && inline.always(sharedBytes(prefix, slice, 0, depth)) < depth)
    return compareText(slice, prefix) < 0 ? i64.MIN_VALUE : i64.MAX_VALUE;
  return inline.always(textWord(slice, depth, TEXT_BYTES_PER_WORD));
}

/** A row with a lesser word comes first in the key's order. */
function loadLeadingWords(key: usize, rows: i32, prefix: i64, words: usize): void {
  const storage = storageOf(key);
  const data = dataOf(key);
  const flip: i64 = isDescending(key) ? -1 : 0;
  if (storage == STORAGE_SLICE)
    for (let row = 0; row < rows; row++) set64(words, row, inline.always(wordAfter(prefix, get64(data, row))) ^ flip);
  else for (let row = 0; row < rows; row++) set64(words, row, inline.always(leadingWord(storage, data, row)) ^ flip);
  const validity = validityOf(key);
  if (!validity) return;
  const ofNull = putsNullsFirst(key) ? i64.MIN_VALUE : i64.MAX_VALUE;
  for (let row = 0; row < rows; row++)
    set64(words, row, select<i64>(get64(words, row), ofNull, load<u8>(validity + row)));
}

/**
 * Gives each row the number of sorted bounds before it, and adds it to that range's count. `scratch` needs 8 bytes for
 * each row and 16 for each bound.
 */
export function findRanges(
  keys: usize,
  rows: i32,
  bounds: usize,
  boundCount: i32,
  scratch: usize,
  counts: usize,
  out: usize,
): void {
  const boundKey = keyAt(bounds, 0);
  const prefix = storageOf(boundKey) == STORAGE_SLICE ? sharedPrefix(boundKey, boundCount) : 0;
  const boundWords = scratch + (rows << 3);
  loadLeadingWords(keyAt(keys, 0), rows, prefix, scratch);
  loadLeadingWords(boundKey, boundCount, prefix, boundWords);
  // Padded to a power of two, so that a search has no branch to guess.
  const padded = 1 << (32 - clz(boundCount));
  for (let i = boundCount; i < padded; i++) set64(boundWords, i, i64.MAX_VALUE);
  for (let row = 0; row < rows; row++) {
    const word = get64(scratch, row);
    let low = 0;
    for (let step = padded >> 1; step > 0; step >>= 1) low += step & -i32(get64(boundWords, low + step - 1) < word);
    if (get64(boundWords, low) == word) {
      for (let high = boundCount; low < high;) {
        const middle = (low + high) >>> 1;
        if (get64(boundWords, middle) == word && compareRows(bounds, middle, keys, row) < 0) low = middle + 1;
        else high = middle;
      }
    }
    set32(out, row, low);
    set64(counts, low, get64(counts, low) + 1);
  }
}
