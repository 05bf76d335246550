// Unpacks groups of eight codes with SIMD. A shuffle brings each code's bytes into its lane. Lanes cannot shift by
// different amounts, so a multiplication moves every code up to bit 7, from where one shift serves them all.

/** The widest codes that fit a lane above its 7 low bits. */
const MAX_WIDTH_IN_16: u32 = 9;
export const MAX_GROUP_WIDTH: u32 = 25;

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

/** Writes whole groups, until it reaches or passes `end`. */
export function unpackGroups(group: usize, width: u32, out: usize, end: usize): void {
  const recipe = RECIPES + (width << 6);
  const shuffle = v128.load(recipe);
  const lifts = v128.load(recipe, 32);
  if (width <= MAX_WIDTH_IN_16) {
    const mask = i16x8.splat(i16((u32(1) << width) - 1));
    for (; out < end; out += 32, group += width) {
      const codes = v128.and(i16x8.shr_u(i16x8.mul(i8x16.swizzle(v128.load(group), shuffle), lifts), 7), mask);
      v128.store(out, i32x4.extend_low_i16x8_u(codes));
      v128.store(out, i32x4.extend_high_i16x8_u(codes), 16);
    }
    return;
  }
  const laterShuffle = v128.load(recipe, 16);
  const laterLifts = v128.load(recipe, 48);
  const mask = i32x4.splat((1 << width) - 1);
  for (; out < end; out += 32, group += width) {
    const first = i32x4.mul(i8x16.swizzle(v128.load(group), shuffle), lifts);
    const later = i32x4.mul(i8x16.swizzle(v128.load(group + (width >> 1)), laterShuffle), laterLifts);
    v128.store(out, v128.and(i32x4.shr_u(first, 7), mask));
    v128.store(out, v128.and(i32x4.shr_u(later, 7), mask), 16);
  }
}
