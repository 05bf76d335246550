// A heap is a cursor and a limit in memory. See ../../memory/text-heap.ts.
import { copyLoosely, lengthOf, sliceOf, startOf } from './access';
import { refillHeap } from './host';

export function heapAllocate(heap: usize, bytes: i32): usize {
  if (load<i32>(heap, 4) - load<i32>(heap) < bytes) refillHeap(heap, bytes);
  const start = load<i32>(heap);
  store<i32>(heap, start + bytes);
  return start;
}

export function heapCopy(heap: usize, slice: i64): i64 {
  const length = lengthOf(slice);
  if (length == 0) return 0;
  const start = inline.always(heapAllocate(heap, length));
  inline.always(copyLoosely(start, startOf(slice), length));
  return sliceOf(start, length);
}

/** Replaces a value that an earlier call made, or 0. Its room is noted before it, and reused while that is enough. */
export function heapReplace(heap: usize, old: i64, slice: i64): i64 {
  const length = lengthOf(slice);
  let start = startOf(old);
  if (!start || length > load<i32>(start - 4)) {
    const room = start ? length + (length >> 1) : length;
    start = heapAllocate(heap, room + 4) + 4;
    store<i32>(start - 4, room);
  }
  memory.copy(start, startOf(slice), length);
  return sliceOf(start, length);
}
