// What comes before and after the rounds of MD5, which ../../../codegen/intrinsics/md5.ts emits.
import { copyLoosely, lengthOf, sliceOf, startOf } from '../access';
import { heapAllocate } from '../heap';

/** Writes the bytes after the last whole block to `tail` with their padding, and returns the number of all blocks. */
export function padMessage(message: i64, tail: usize): i32 {
  const length = lengthOf(message);
  const rest = length & 63;
  const end = tail + (rest < 56 ? 64 : 128);
  inline.always(copyLoosely(tail, startOf(message) + length - rest, rest));
  for (let at = tail + rest; at < end; at += 16) v128.store(at, i8x16.splat(0));
  store<u8>(tail + rest, 0x80);
  store<i64>(end - 8, i64(length) << 3);
  return ((length + 8) >>> 6) + 1;
}

export function hexOfWords(heap: usize, a: i32, b: i32, c: i32, d: i32): i64 {
  const bytes = i32x4(a, b, c, d);
  const digits = i64x2(0x3736353433323130, 0x6665646362613938);
  const high = i8x16.swizzle(digits, i8x16.shr_u(bytes, 4));
  const low = i8x16.swizzle(digits, v128.and(bytes, i8x16.splat(15)));
  const start = heapAllocate(heap, 32);
  v128.store(start, i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
  v128.store(start, i8x16.shuffle(high, low, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), 16);
  return sliceOf(start, 32);
}
