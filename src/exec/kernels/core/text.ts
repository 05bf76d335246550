import { copyLoosely, lengthOf, sliceOf, startOf } from './access';
import { heapAllocate } from './heap';

/** The index of the first byte that differs, which may lie at or past `length`. */
function firstDifference(a: usize, b: usize, length: i32): i32 {
  let at = 0;
  do {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
    if (differing) return at + ctz(differing);
    at += 16;
  } while (at < length);
  return at;
}

export function equalBytes(a: usize, b: usize, length: i32): bool {
  return inline.always(firstDifference(a, b, length)) >= length;
}

export function compareText(a: i64, b: i64): i32 {
  const shared = min(lengthOf(a), lengthOf(b));
  const at = inline.always(firstDifference(startOf(a), startOf(b), shared));
  if (at >= shared) return lengthOf(a) - lengthOf(b);
  return i32(load<u8>(startOf(a) + at)) - i32(load<u8>(startOf(b) + at));
}

/** For text of more than 8 bytes. */
export function hashLongText(start: usize, length: i32): i64 {
  let hash = u64(length);
  for (let at = 0; at < length - 8; at += 8) {
    hash = (hash ^ load<u64>(start + at)) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  }
  return hash * 0xd6e8feb86659fd93 + load<u64>(start + length - 8);
}

function startsCharacter(at: usize): bool {
  return load<i8>(at) >= -64;
}

export function countCharacters(slice: i64): i32 {
  let count = 0;
  for (let at = 0, length = lengthOf(slice); at < length; at += 16) {
    const starts = i8x16.bitmask(i8x16.ge_s(v128.load(startOf(slice) + at), i8x16.splat(-64)));
    count += popcnt(length - at >= 16 ? starts : starts & ((1 << (length - at)) - 1));
  }
  return count;
}

/** The address after `count` characters, or `end`. */
export function skipCharacters(start: usize, end: usize, count: i32): usize {
  let at = start;
  while (count >= 8 && at + 8 <= end && (load<u64>(at) & 0x8080808080808080) == 0) {
    at += 8;
    count -= 8;
  }
  for (; count > 0 && at < end; count--) {
    do at++;
    while (at < end && !startsCharacter(at));
  }
  return at;
}

/** Flips the case of the 26 letters from `first`. Gives -1 for text that is not ASCII. */
export function changeAsciiCase(heap: usize, slice: i64, first: i32): i64 {
  const length = lengthOf(slice);
  if (length == 0) return 0;
  const target = heapAllocate(heap, length);
  for (let at = 0; at < length; at += 16) {
    const bytes = v128.load(startOf(slice) + at);
    const high = i8x16.bitmask(bytes);
    if (high && ctz(high) < length - at) return -1;
    const isLetter = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(i8(first))), i8x16.splat(26));
    v128.store(target + at, v128.xor(bytes, v128.and(isLetter, i8x16.splat(32))));
  }
  return sliceOf(target, length);
}

export function concatenate(heap: usize, a: i64, b: i64): i64 {
  if (lengthOf(a) == 0) return b;
  if (lengthOf(b) == 0) return a;
  const target = heapAllocate(heap, lengthOf(a) + lengthOf(b));
  copyLoosely(target, startOf(a), lengthOf(a));
  // `b` may end right where the copy of `a` starts, so it is read exactly.
  memory.copy(target + lengthOf(a), startOf(b), lengthOf(b));
  return sliceOf(target, lengthOf(a) + lengthOf(b));
}

export function formatInteger(heap: usize, value: i64): i64 {
  let rest = u64(abs(value));
  let length = 1 + i32(value < 0);
  for (let bound: u64 = 10; bound <= rest; bound *= 10) length++;
  const target = heapAllocate(heap, length);
  store<u8>(target, 0x2d);
  let at = target + length;
  do {
    store<u8>(--at, 0x30 + i32(rest % 10));
    rest /= 10;
  } while (rest);
  return sliceOf(target, length);
}
