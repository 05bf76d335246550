function isAscii(at: usize, end: usize): bool {
  let seen = i8x16.splat(0);
  for (; at + 64 <= end; at += 64) {
    const front = v128.or(v128.load(at), v128.load(at, 16));
    seen = v128.or(seen, v128.or(front, v128.or(v128.load(at, 32), v128.load(at, 48))));
  }
  for (; at < end; at++) seen = v128.or(seen, v128.load8_splat(at));
  return i8x16.bitmask(seen) == 0;
}

function isUtf8(at: usize, end: usize): bool {
  while (at < end) {
    const lead: u32 = load<u8>(at);
    if (lead < 0x80) {
      at += ctz(i8x16.bitmask(v128.load(at)) | 0x10000);
      continue;
    }
    const length: u32 = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc2 || lead > 0xf4 || length > end - at) return false;
    const trailMask = (0xc0c0c0c0 >>> (32 - 8 * length)) & ~0xff;
    if ((load<u32>(at) & trailMask) != (trailMask & 0x80808080)) return false;
    // Overlong forms, surrogates, and what lies beyond U+10FFFF.
    const second: u32 = load<u8>(at, 1);
    if (lead == 0xe0 ? second < 0xa0 : lead == 0xed && second >= 0xa0) return false;
    if (lead == 0xf0 ? second < 0x90 : lead == 0xf4 && second >= 0x90) return false;
    at += length;
  }
  return true;
}

/** Of slices that ascend through one buffer. Mostly all of it is ASCII, even the lengths between the values. */
export function allUtf8(slices: usize, count: usize): bool {
  if (count == 0) return true;
  const last = slices + ((count - 1) << 3);
  if (isAscii(load<usize>(slices), load<usize>(last) + load<u32>(last, 4))) return true;
  for (; slices <= last; slices += 8) {
    const address = load<usize>(slices);
    if (!inline.always(isUtf8(address, address + load<u32>(slices, 4)))) return false;
  }
  return true;
}
