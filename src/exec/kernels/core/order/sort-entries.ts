// An entry stands for a row in a sort. Its low bits name the row, and its high bits hold as much of the keys as fits:
// each takes only the bits in which the rows at hand differ.
import { STORAGE_SLICE } from '../../core-layout';
import { get64, lengthOf, set64, startOf } from '../access';
import { firstWord, hasTwoWords, secondWord, sharedBytes, TEXT_BYTES_PER_WORD, textWord } from './key-words';
import { dataOf, isDescending, isGrouped, keyAt, keyCount, putsNullsFirst, storageOf, validityOf } from './order';

/** A key is taken in parts: whether it is NULL, and then one or two words. For text the first may be a hash. */
export const NULL_PART = 0;
const FIRST_PART = 1;
const SECOND_PART = 2;

/** Less room than this is not worth reading another key for. */
const MIN_ROOM_BITS = 8;
const MIN_HASH_BITS = 24;
/** Fewer rows, or shorter text, sort as fast by the text itself. */
const MIN_HASHED_ROWS = 4096;
const MIN_HASHED_BYTES = 4;

export let rowBits: i64 = 0;
let rowMask = 0;
let rowFlip = 0;

/** Where `packKeys` starts, and then where it stopped: the key, its part, and the bytes of text that all rows share. */
export let atKey = 0;
export let atPart = 0;
export let atDepth = 0;

export function moveTo(key: i32, part: i32, depth: i32): void {
  atKey = key;
  atPart = part;
  atDepth = depth;
}

/** Entries that tie on their keys order as their rows do, or the other way round if `isReversed`. */
export function nameRows(lastRow: i32, isReversed: bool): void {
  rowBits = 32 - clz(lastRow);
  rowMask = (1 << i32(rowBits)) - 1;
  rowFlip = isReversed ? rowMask : 0;
}

export function entryOf(row: i32): i64 {
  return row ^ rowFlip;
}

export function rowOf(entry: i64): i32 {
  return (i32(entry) & rowMask) ^ rowFlip;
}

function loadWords(key: usize, part: i32, entries: usize, count: i32, words: usize): void {
  const storage = storageOf(key);
  const data = dataOf(key);
  const validity = validityOf(key);
  if (part == NULL_PART) {
    const flip = i32(putsNullsFirst(key) == isDescending(key));
    for (let i = 0; i < count; i++) set64(words, i, load<u8>(validity + rowOf(get64(entries, i))) ^ flip);
  } else if (part == SECOND_PART && storage != STORAGE_SLICE) {
    for (let i = 0; i < count; i++) set64(words, i, secondWord(storage, data, rowOf(get64(entries, i))));
  } else {
    for (let i = 0; i < count; i++) set64(words, i, inline.always(firstWord(storage, data, rowOf(get64(entries, i)))));
  }
}

/** Gives each NULL the word of some value, so that it widens no range. False if there is no value. */
function coverNulls(validity: usize, entries: usize, count: i32, words: usize): bool {
  let first = 0;
  while (first < count && !load<u8>(validity + rowOf(get64(entries, first)))) first++;
  if (first == count) return false;
  const cover = get64(words, first);
  for (let i = 0; i < count; i++)
    set64(words, i, select<i64>(get64(words, i), cover, load<u8>(validity + rowOf(get64(entries, i)))));
  return true;
}

/** Moves `atDepth` past the bytes that all the texts share, and returns how many more the longest has. */
function skipSharedText(slices: usize, count: i32): i32 {
  const first = get64(slices, 0);
  const depth = atDepth;
  let shared = lengthOf(first);
  let longest = shared;
  let i = 1;
  for (; i < count && shared > depth; i++) {
    shared = inline.always(sharedBytes(first, get64(slices, i), depth, shared));
    longest = max(longest, lengthOf(get64(slices, i)));
  }
  for (; i < count; i++) longest = max(longest, lengthOf(get64(slices, i)));
  atDepth = shared;
  return longest - shared;
}

function hashFrom(slice: i64, depth: i32): i64 {
  let hash: u64 = 0;
  for (; depth + 8 <= lengthOf(slice); depth += 8) {
    hash = (hash ^ load<u64>(startOf(slice) + depth)) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  }
  hash = (hash ^ inline.always(textWord(slice, depth, TEXT_BYTES_PER_WORD))) * 0x9e3779b97f4a7c15;
  return (hash ^ (hash >> 32)) * 0xd6e8feb86659fd93;
}

/** Puts the words into the entries' bits below `lowBit`, and returns the lowest bit that they would need. */
function packWords(words: usize, count: i32, isFlipped: bool, entries: usize, lowBit: i64): i64 {
  const first = get64(words, 0);
  let least = first;
  let greatest = first;
  let differing: i64 = 0;
  for (let i = 1; i < count; i++) {
    const word = get64(words, i);
    least = min(least, word);
    greatest = max(greatest, word);
    differing |= word ^ first;
  }
  if (!differing) return lowBit;
  const needed = lowBit - (64 - clz(greatest - least) - ctz(differing));
  const up = max(needed, rowBits);
  const down = ctz(differing) + up - needed;
  const flip: i64 = isFlipped ? -1 : 0;
  const origin = isFlipped ? ~greatest : least;
  for (let i = 0; i < count; i++)
    set64(entries, i, get64(entries, i) | ((((get64(words, i) ^ flip) - origin) >>> down) << up));
  return needed;
}

/**
 * Fills entries that hold only their rows with the keys, and returns the lowest bit used. Entries that then tie must
 * go on from `atKey`, unless that is past the last. `words` is room for a word each.
 */
export function packKeys(keys: usize, entries: usize, count: i32, words: usize): i64 {
  let lowBit: i64 = 63;
  while (atKey < keyCount(keys) && lowBit - rowBits >= MIN_ROOM_BITS) {
    const key = keyAt(keys, atKey);
    if (atPart == NULL_PART && !validityOf(key)) atPart = FIRST_PART;
    loadWords(key, atPart, entries, count, words);
    if (atPart != NULL_PART && validityOf(key) && !coverNulls(validityOf(key), entries, count, words)) {
      moveTo(atKey + 1, NULL_PART, 0);
      continue;
    }
    let textLeft = 0;
    if (atPart != NULL_PART && storageOf(key) == STORAGE_SLICE) {
      textLeft = skipSharedText(words, count);
      const depth = atDepth;
      if (textLeft == 0) {
        moveTo(atKey + 1, NULL_PART, 0);
        continue;
      }
      if (isGrouped(key) && atPart == FIRST_PART && count >= MIN_HASHED_ROWS && textLeft >= MIN_HASHED_BYTES) {
        if (lowBit - rowBits < MIN_HASH_BITS) break;
        for (let i = 0; i < count; i++) set64(words, i, inline.always(hashFrom(get64(words, i), depth)));
        atPart = SECOND_PART;
        return max(packWords(words, count, false, entries, lowBit), rowBits);
      }
      const bytes = min(textLeft, TEXT_BYTES_PER_WORD);
      for (let i = 0; i < count; i++) set64(words, i, inline.always(textWord(get64(words, i), depth, bytes)));
    }
    lowBit = packWords(words, count, isDescending(key), entries, lowBit);
    // A part that was cut short is taken again by the rows that tie, which differ in less of it.
    if (lowBit < rowBits || textLeft > TEXT_BYTES_PER_WORD) break;
    if (atPart == NULL_PART || (atPart == FIRST_PART && hasTwoWords(storageOf(key)))) atPart++;
    else moveTo(atKey + 1, NULL_PART, 0);
  }
  return max(lowBit, rowBits);
}
