// Arrays, as catalog/types/nested/codec.ts encodes them.
import { END, ESCAPE, NULL, PRESENT } from '../../../../catalog/types/nested/tags';
import { ABSENT, UNSETTLED } from '../../core-layout';
import { appendSlice, between, copyLoosely, endOf, lengthOf, sliceOf, startOf } from '../access';
import { heapAllocate } from '../heap';

/** The first END or ESCAPE, which may lie at or past `end`. */
export function nextSpecial(start: usize, end: usize): usize {
  let at = start;
  for (; at < end; at += 16) {
    const found = i8x16.bitmask(i8x16.le_u(v128.load(at), i8x16.splat(i8(ESCAPE))));
    if (found) return at + ctz(found);
  }
  return at;
}

/** Starts an array for `appendElement`, or gives 0 if a part of the text might need escapes. It takes `room` bytes. */
export function startArray(heap: usize, text: i64, room: i32): i64 {
  if (nextSpecial(startOf(text), endOf(text)) < endOf(text)) return 0;
  const start = heapAllocate(heap, room);
  store<u8>(start, END);
  store<usize>(heap, start + 1);
  return sliceOf(start, 1);
}

/** The array is the last thing on the heap, and stays within its room. An element that is `ABSENT` is NULL. */
export function appendElement(heap: usize, array: i64, element: i64): i64 {
  let end = endOf(array);
  store<u8>(end - 1, element == ABSENT ? NULL : PRESENT);
  if (element != ABSENT) {
    inline.always(copyLoosely(end, startOf(element), lengthOf(element)));
    end += lengthOf(element);
    store<u8>(end++, END);
  }
  store<u8>(end++, END);
  store<usize>(heap, end);
  return between(startOf(array), end);
}

/** Counts from 0. Gives `ABSENT` for NULL and outside the array, and `UNSETTLED` on meeting an escape. */
export function textElement(array: i64, index: i32): i64 {
  for (let at = startOf(array); index >= 0 && load<u8>(at) != END; index--) {
    if (load<u8>(at++) == NULL) continue;
    const end = inline.always(nextSpecial(at, endOf(array)));
    if (load<u8>(end) == ESCAPE) return UNSETTLED;
    if (index == 0) return between(at, end);
    at = end + 1;
  }
  return ABSENT;
}

/** `width` is that of each element, or 0 for text. */
export function countElements(array: i64, width: i32): i32 {
  let count = 0;
  for (let at = startOf(array); load<u8>(at) != END; count++) {
    if (load<u8>(at++) == NULL) continue;
    if (width) at += width;
    else
      do at = inline.always(nextSpecial(at, endOf(array))) + 1;
      while (load<u8>(at - 1) != END);
  }
  return count;
}

/** Leaves out NULLs. Gives -1 on meeting an escape, or if the result would be longer than `limit`. */
export function joinElements(heap: usize, array: i64, separator: i64, limit: i32): i64 {
  const room = lengthOf(array) + i64(countElements(array, 0)) * lengthOf(separator);
  if (room > limit) return -1;
  const start = heapAllocate(heap, i32(room));
  let out = start;
  let before: i64 = 0;
  for (let at = startOf(array); load<u8>(at) != END;) {
    if (load<u8>(at++) == NULL) continue;
    const end = inline.always(nextSpecial(at, endOf(array)));
    if (load<u8>(end) == ESCAPE) return -1;
    out = appendSlice(appendSlice(out, before), between(at, end));
    before = separator;
    at = end + 1;
  }
  return between(start, out);
}
