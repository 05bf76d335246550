// Text is valid UTF-8.
import { lengthOf, startOf } from '../access';

export function widthOfCharacter(at: usize): i32 {
  return max(clz(~(i32(load<u8>(at)) << 24)), 1);
}

export function codePointAt(at: usize): u32 {
  const lead: u32 = load<u8>(at);
  if (lead < 0x80) return lead;
  const second = u32(load<u8>(at, 1)) & 63;
  if (lead < 0xe0) return ((lead & 31) << 6) | second;
  const three = (second << 6) | (u32(load<u8>(at, 2)) & 63);
  if (lead < 0xf0) return ((lead & 15) << 12) | three;
  return ((lead & 7) << 18) | (three << 6) | (u32(load<u8>(at, 3)) & 63);
}

/** Returns the address after it. */
export function writeCodePoint(at: usize, codePoint: u32): usize {
  if (codePoint < 0x80) {
    store<u8>(at, codePoint);
    return at + 1;
  }
  const width = 2 + i32(codePoint >= 0x800) + i32(codePoint >= 0x10000);
  for (let i = width - 1; i > 0; i--, codePoint >>= 6) store<u8>(at + i, 0x80 | (codePoint & 63));
  store<u8>(at, (0xf00 >> width) | codePoint);
  return at + width;
}

/** A bit for each of 16 bytes that starts a character. */
function characterStarts(at: usize): i32 {
  return i8x16.bitmask(i8x16.ge_s(v128.load(at), i8x16.splat(-64)));
}

export function countCharacters(slice: i64): i32 {
  let count = 0;
  for (let at = 0, length = lengthOf(slice); at < length; at += 16) {
    count += popcnt(inline.always(characterStarts(startOf(slice) + at)) & ((1 << min(length - at, 16)) - 1));
  }
  return count;
}

/** The address after `count` characters, or `end`. */
export function skipCharacters(start: usize, end: usize, count: i32): usize {
  for (let at = start; at < end; at += 16) {
    let starts = inline.always(characterStarts(at));
    if (popcnt(starts) > count) {
      if (starts == 0xffff) return min(at + count, end);
      for (; count > 0; count--) starts &= starts - 1;
      return min(at + ctz(starts), end);
    }
    count -= popcnt(starts);
  }
  return end;
}

/** The address `count` characters before `end`, or `start`. */
export function skipBack(start: usize, end: usize, count: i32): usize {
  let at = end;
  while (count > 0 && at > start) count -= i32(load<i8>(--at) >= -64);
  return at;
}
