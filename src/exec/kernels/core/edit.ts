// Functions whose result is a part of their text, or an edit of it. Patterns are not empty.
import { lengthOf, sliceOf, startOf } from './access';
import { heapAllocate } from './heap';
import { findAfter } from './search';
import { countCharacters } from './text';

const SPACE = 0x20;

function between(start: usize, end: usize): i64 {
  return sliceOf(start, i32(end - start));
}

export function trimSpaces(text: i64, atStart: bool, atEnd: bool): i64 {
  let start = startOf(text);
  let end = start + lengthOf(text);
  while (atStart && start < end && load<u8>(start) == SPACE) start++;
  while (atEnd && start < end && load<u8>(end - 1) == SPACE) end--;
  return between(start, end);
}

/** In characters from 1, or 0. */
export function findPosition(text: i64, pattern: i64): i32 {
  const after = findAfter(startOf(text), startOf(text) + lengthOf(text), pattern);
  return after ? countCharacters(between(startOf(text), after - lengthOf(pattern))) + 1 : 0;
}

/** Parts count from 1. */
export function splitPart(text: i64, separator: i64, part: i32): i64 {
  const end = startOf(text) + lengthOf(text);
  let start = startOf(text);
  for (; part > 1; part--) {
    start = findAfter(start, end, separator);
    if (!start) return 0;
  }
  const after = findAfter(start, end, separator);
  return between(start, after ? after - lengthOf(separator) : end);
}

/** Gives -1 if the result would be longer than `limit`. */
export function replaceAll(heap: usize, text: i64, pattern: i64, replacement: i64, limit: i32): i64 {
  const end = startOf(text) + lengthOf(text);
  let count: i64 = 0;
  for (let at = findAfter(startOf(text), end, pattern); at; at = findAfter(at, end, pattern)) count++;
  if (count == 0) return text;
  const length = lengthOf(text) + count * (lengthOf(replacement) - lengthOf(pattern));
  if (length > limit) return -1;
  const result = heapAllocate(heap, i32(length));
  let source = startOf(text);
  let target = result;
  for (; count > 0; count--) {
    const after = findAfter(source, end, pattern);
    const kept = after - lengthOf(pattern) - source;
    memory.copy(target, source, kept);
    memory.copy(target + kept, startOf(replacement), lengthOf(replacement));
    target += kept + lengthOf(replacement);
    source = after;
  }
  memory.copy(target, source, end - source);
  return sliceOf(result, i32(length));
}
