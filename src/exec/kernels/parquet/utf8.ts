function isAscii(at: usize, end: usize): bool {
  let seen = i8x16.splat(0);
  for (; at + 64 <= end; at += 64) {
    const front = v128.or(v128.load(at), v128.load(at, 16));
    seen = v128.or(seen, v128.or(front, v128.or(v128.load(at, 32), v128.load(at, 48))));
  }
  for (; at < end; at++) seen = v128.or(seen, v128.load8_splat(at));
  return i8x16.bitmask(seen) == 0;
}

/** Above this, most bytes between the first value and the last are likely to be of other values. */
const MAX_MEAN_DISTANCE: u64 = 256;

/** Whether all is ASCII from the first of some ascending slices to the last, as mostly even the lengths between are. */
export function isAsciiStretch(slices: usize, count: usize): bool {
  if (count == 0) return true;
  const last = slices + ((count - 1) << 3);
  const start = load<usize>(slices);
  const end = load<usize>(last) + load<u32>(last, 4);
  return u64(end - start) <= MAX_MEAN_DISTANCE * count && isAscii(start, end);
}

/** Whether no slice starts within a character. */
export function allStartCharacters(slices: usize, count: usize): bool {
  for (const end = slices + (count << 3); slices < end; slices += 8) {
    if (load<u32>(slices, 4) > 0 && (load<u8>(load<usize>(slices)) & 0xc0) == 0x80) return false;
  }
  return true;
}
