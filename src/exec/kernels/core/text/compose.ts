// Functions that write new text. Those without a limit leave it to their callers.
import { between, copyLoosely, endOf, lengthOf, sliceOf, startOf } from '../access';
import { widthOfCharacter } from './characters';
import { heapAllocate } from '../heap';
import { findAfter } from './search';

/** Extends `a` in place if it is the last thing on the heap, so a text that is built piece by piece is copied once. */
export function concatenate(heap: usize, a: i64, b: i64): i64 {
  if (lengthOf(a) == 0) return b;
  if (lengthOf(b) == 0) return a;
  const length = lengthOf(a) + lengthOf(b);
  let start = startOf(a);
  const isLast = endOf(a) == load<usize>(heap);
  if (!isLast || start + length > load<usize>(heap, 4)) {
    // With as much room again, a text that keeps growing moves ever more seldom.
    start = inline.always(heapAllocate(heap, isLast ? 2 * length : length));
    inline.always(copyLoosely(start, startOf(a), lengthOf(a)));
  }
  inline.always(copyLoosely(start + lengthOf(a), startOf(b), lengthOf(b)));
  store<usize>(heap, start + length);
  return sliceOf(start, length);
}

/** Gives -1 if the result would be longer than `limit`. The pattern is not empty. */
export function replaceAll(heap: usize, text: i64, pattern: i64, replacement: i64, limit: i32): i64 {
  const end = endOf(text);
  let result: i64 = 0;
  let copied = startOf(text);
  for (let after = findAfter(copied, end, pattern); after; after = findAfter(after, end, pattern)) {
    if (i64(lengthOf(result)) + i64(end - copied) + lengthOf(replacement) > limit) return -1;
    result = concatenate(heap, concatenate(heap, result, between(copied, after - lengthOf(pattern))), replacement);
    copied = after;
  }
  return concatenate(heap, result, between(copied, end));
}

/** The first `bytes` of a text, which is not empty, repeated without end. */
export function repeatText(heap: usize, text: i64, bytes: i32): i64 {
  const start = heapAllocate(heap, bytes);
  const length = lengthOf(text);
  for (let done = 0; done < bytes; done += length) {
    inline.always(copyLoosely(start + done, startOf(text), min(length, bytes - done)));
  }
  return sliceOf(start, bytes);
}

export function reverseText(heap: usize, text: i64): i64 {
  const length = lengthOf(text);
  const source = startOf(text);
  const start = heapAllocate(heap, length);
  for (let done = 0; done < length;) {
    const word = load<u64>(source + done);
    if (done + 8 <= length && !(word & 0x8080808080808080)) {
      done += 8;
      store<u64>(start + length - done, bswap(word));
      continue;
    }
    const width = inline.always(widthOfCharacter(source + done));
    done += width;
    for (let i = 0; i < width; i++) store<u8>(start + length - done + i, u32(word >> (i << 3)));
  }
  return sliceOf(start, length);
}

/** `table` has the counterpart of each byte, or 0xff to drop it. */
export function translateBytes(heap: usize, text: i64, table: usize): i64 {
  const start = heapAllocate(heap, lengthOf(text));
  let length = 0;
  for (let i = 0; i < lengthOf(text); i++) {
    const byte = load<u8>(table + load<u8>(startOf(text) + i));
    store<u8>(start + length, byte);
    length += i32(byte != 0xff);
  }
  return sliceOf(start, length);
}
