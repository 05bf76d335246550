// Adds the rows of a mask's 1 bits to a list of `count`, and returns its new length. Up to 32 bytes past that are written.

/** For each byte, the places of its 1 bits. */
const BIT_PLACES = memory.data(8 * 256);
for (let bits = 0; bits < 256; bits++) {
  for (let place = 0, at = BIT_PLACES + 8 * bits; place < 8; place++) if ((bits >> place) & 1) store<u8>(at++, place);
}

/** For each 4 bits, the shuffle that moves the 32-bit lanes of its 1 bits to the front. */
const LANE_PICKS = memory.data(16 * 16);
for (let bits = 0; bits < 16; bits++) {
  for (let lane = 0; lane < 4; lane++)
    store<i32>(
      LANE_PICKS + 16 * bits + 4 * lane,
      0x03020100 + 0x04040404 * i32(load<u8>(BIT_PLACES + 8 * bits + lane)),
    );
}

/** For 64 rows in a run, below 2^16. */
export function listMasked(mask: u64, firstRow: i32, out: usize, count: i32): i32 {
  const step = i16x8.splat(8);
  let first = i16x8.splat(i16(firstRow));
  let at = out + (count << 2);
  for (let byte = 0; byte < 8; byte++, mask >>= 8) {
    const bits = i32(mask) & 255;
    const rows = i16x8.add(v128.load8x8_u(BIT_PLACES + (bits << 3)), first);
    v128.store(at, i32x4.extend_low_i16x8_u(rows));
    v128.store(at, i32x4.extend_high_i16x8_u(rows), 16);
    at += popcnt(bits) << 2;
    first = i16x8.add(first, step);
  }
  return i32(at - out) >> 2;
}

/** For 64 rows that are listed at `rows`, which may lie at or past the list's own end. */
export function keepMasked(mask: u64, rows: usize, out: usize, count: i32): i32 {
  let at = out + (count << 2);
  for (const end = rows + 256; rows < end; rows += 32, mask >>= 8) {
    const bits = i32(mask) & 255;
    const first = i8x16.swizzle(v128.load(rows), v128.load(LANE_PICKS + ((bits & 15) << 4)));
    const second = i8x16.swizzle(v128.load(rows, 16), v128.load(LANE_PICKS + (bits & 0xf0)));
    v128.store(at, first);
    v128.store(at + (popcnt(bits & 15) << 2), second);
    at += popcnt(bits) << 2;
  }
  return i32(at - out) >> 2;
}

/** The same for fewer rows. */
export function keepFew(mask: u64, rows: usize, size: i32, out: usize, count: i32): i32 {
  for (let i = 0; i < size; i++, mask >>= 1) {
    store<i32>(out + (count << 2), load<i32>(rows + (i << 2)));
    count += i32(mask) & 1;
  }
  return count;
}
