// Unpacks groups of eight codes with SIMD. A shuffle brings each code's bytes into its lane. Lanes cannot shift by
// different amounts, so a multiplication moves every code up to bit 7, from where one shift serves them all.

/** The widest codes that fit a lane above its 7 low bits. */
const MAX_WIDTH_IN_16: u32 = 9;
const MAX_GROUP_WIDTH: u32 = 25;

/** For each width, 32 bytes of shuffles and 32 of multipliers. In memory, as V8 would compute them anew for each run. */
const RECIPES = memory.data(26 * 64, 16);

for (let width: u32 = 0; width <= MAX_GROUP_WIDTH; width++) {
  const laneBytes: u32 = width <= MAX_WIDTH_IN_16 ? 2 : 4;
  for (let lane: u32 = 0; lane < 8; lane++) {
    // The second four of 32-bit lanes are loaded from the byte in which they start.
    const firstByte = ((lane * width) >> 3) - (laneBytes == 4 && lane >= 4 ? width >> 1 : 0);
    const at = RECIPES + (width << 6) + lane * laneBytes;
    for (let byte: u32 = 0; byte < laneBytes; byte++) store<u8>(at + byte, firstByte + byte);
    store<u8>(at, u32(128) >> ((lane * width) & 7), 32);
  }
}

export function canUnpackGroups<T>(width: u32): bool {
  return width <= (sizeof<T>() == 1 ? MAX_WIDTH_IN_16 : MAX_GROUP_WIDTH);
}

function narrowLanes(from: usize, shuffle: v128, lifts: v128, mask: v128): v128 {
  return v128.and(i16x8.shr_u(i16x8.mul(i8x16.swizzle(v128.load(from), shuffle), lifts), 7), mask);
}

function wideLanes(from: usize, shuffle: v128, lifts: v128, mask: v128): v128 {
  return v128.and(i32x4.shr_u(i32x4.mul(i8x16.swizzle(v128.load(from), shuffle), lifts), 7), mask);
}

/** Writes whole groups, until it reaches or passes `end`. Codes too large for `T` come out as its greatest value. */
export function unpackGroups<T>(group: usize, width: u32, out: usize, end: usize): void {
  const recipe = width << 6;
  const shuffle = v128.load(recipe, RECIPES);
  const lifts = v128.load(recipe, RECIPES + 32);
  if (sizeof<T>() == 1 || width <= MAX_WIDTH_IN_16) {
    const mask = i16x8.splat(i16((u32(1) << width) - 1));
    do {
      const codes = inline.always(narrowLanes(group, shuffle, lifts, mask));
      if (sizeof<T>() == 4) {
        v128.store(out, i32x4.extend_low_i16x8_u(codes));
        v128.store(out, i32x4.extend_high_i16x8_u(codes), 16);
      } else if (sizeof<T>() == 2) {
        v128.store(out, codes);
      } else {
        group += width;
        v128.store(out, i8x16.narrow_i16x8_u(codes, inline.always(narrowLanes(group, shuffle, lifts, mask))));
      }
      group += width;
    } while ((out += sizeof<T>() == 4 ? 32 : 16) < end);
    return;
  }
  const laterShuffle = v128.load(recipe, RECIPES + 16);
  const laterLifts = v128.load(recipe, RECIPES + 48);
  const mask = i32x4.splat((1 << width) - 1);
  do {
    const first = inline.always(wideLanes(group, shuffle, lifts, mask));
    const later = inline.always(wideLanes(group + (width >> 1), laterShuffle, laterLifts, mask));
    if (sizeof<T>() == 2) {
      v128.store(out, i16x8.narrow_i32x4_u(first, later));
    } else {
      v128.store(out, first);
      v128.store(out, later, 16);
    }
    group += width;
  } while ((out += 8 * sizeof<T>()) < end);
}
