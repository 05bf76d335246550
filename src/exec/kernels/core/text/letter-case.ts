import { CASE_BLOCKS } from '../../core-layout';
import { between, lengthOf, sliceOf, startOf } from '../access';
import { codePointAt, widthOfCharacter, writeCodePoint } from './characters';
import { heapAllocate } from '../heap';

// A table of cases has a byte for each block of 64 code points: the number of the block of 32-bit differences that
// serves it. Those follow. See ../../../codegen/intrinsics/letter-case.ts.

/** Flips the case of the 26 letters from `first`. Gives -1 for text that is not ASCII. */
export function changeAsciiCase(heap: usize, slice: i64, first: i32): i64 {
  const length = lengthOf(slice);
  if (length == 0) return 0;
  const target = inline.always(heapAllocate(heap, length));
  for (let at = 0; at < length; at += 16) {
    const bytes = v128.load(startOf(slice) + at);
    const high = i8x16.bitmask(bytes);
    if (high && ctz(high) < length - at) {
      store<usize>(heap, target);
      return -1;
    }
    const isLetter = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(i8(first))), i8x16.splat(26));
    v128.store(target + at, v128.xor(bytes, v128.and(isLetter, i8x16.splat(32))));
  }
  return sliceOf(target, length);
}

export function changeCase(heap: usize, slice: i64, table: usize): i64 {
  // At worst, characters of two bytes become ones of three.
  const start = heapAllocate(heap, lengthOf(slice) + (lengthOf(slice) >> 1));
  let target = start;
  for (let at = startOf(slice), end = at + lengthOf(slice); at < end; at += inline.always(widthOfCharacter(at))) {
    const codePoint = inline.always(codePointAt(at));
    const block: u32 = codePoint >> 6 < u32(CASE_BLOCKS) ? load<u8>(table + (codePoint >> 6)) : 0;
    const difference = load<i32>(table + CASE_BLOCKS + (block << 8) + ((codePoint & 63) << 2));
    target = inline.always(writeCodePoint(target, codePoint + difference));
  }
  store<usize>(heap, target);
  return between(start, target);
}

/** A word is a run of letters and digits. Gives -1 for text that is not ASCII. */
export function capitalizeAscii(heap: usize, slice: i64): i64 {
  const lowered = changeAsciiCase(heap, slice, 0x41);
  let isInWord = false;
  for (let i = 0; i < lengthOf(lowered); i++) {
    const byte: u32 = load<u8>(startOf(lowered) + i);
    const isLetter = byte - 0x61 < 26;
    store<u8>(startOf(lowered) + i, byte ^ ((u32(isLetter) & u32(!isInWord)) << 5));
    isInWord = bool(u32(isLetter) | u32(byte - 0x30 < 10));
  }
  return lowered;
}
