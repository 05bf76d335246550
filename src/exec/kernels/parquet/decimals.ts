function reversed(bytes: v128): v128 {
  return i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
}

export function loadBigEndian(at: usize): i64 {
  return i64x2.extract_lane(reversed(v128.load64_zero(at)), 1);
}

/** Stores a two's complement integer of any length in `width` bytes, 8 or 16, and says whether it fits. */
function convert(at: usize, length: u32, width: u32, out: usize): bool {
  let low: i64;
  let high: i64;
  if (length <= 8) {
    low = length == 0 ? 0 : loadBigEndian(at) >> (64 - 8 * length);
    high = low >> 63;
  } else {
    low = loadBigEndian(at + length - 8);
    high = length < 16 ? loadBigEndian(at) >> (128 - 8 * length) : loadBigEndian(at + length - 16);
    for (let i: u32 = 16; i < length; i++) if (load<i8>(at + i - 16) != high >> 63) return false;
  }
  store<i64>(out, low);
  if (width == 8) return high == low >> 63;
  store<i64>(out, high, 8);
  return true;
}

/** For each of 16 bytes of output: the byte of input that it comes from, and whether it only repeats that one's sign. */
const SOURCES = memory.data(16, 16);
const SIGN_FILLS = memory.data(16, 16);

function widenFixed(at: usize, length: u32, count: usize, width: u32, out: usize): void {
  for (let i: u32 = 0; i < 16; i++) {
    const byte = i & (width - 1);
    store<u8>(i, (i >= width ? length : 0) + (byte < length ? length - 1 - byte : 0), SOURCES);
    store<u8>(i, byte < length ? 0 : 0xff, SIGN_FILLS);
  }
  const sources = v128.load(SOURCES);
  const fills = v128.load(SIGN_FILLS);
  const step = width == 8 ? 2 * length : length;
  for (const end = out + count * width; out < end; out += 16, at += step) {
    const bytes = i8x16.swizzle(v128.load(at), sources);
    v128.store(out, v128.bitselect(i8x16.lt_s(bytes, i8x16.splat(0)), bytes, fills));
  }
}

export function decimalsFromFixed(at: usize, length: u32, count: usize, width: u32, out: usize): bool {
  if (length <= width) {
    widenFixed(at, length, count, width, out);
    return true;
  }
  for (const end = out + count * width; out < end; out += width, at += length) {
    if (!inline.always(convert(at, length, width, out))) return false;
  }
  return true;
}

export function decimalsFromSlices(slices: usize, count: usize, width: u32, out: usize): bool {
  for (const end = out + count * width; out < end; out += width, slices += 8) {
    if (!inline.always(convert(load<usize>(slices), load<u32>(slices, 4), width, out))) return false;
  }
  return true;
}

export function reverseInt128(at: usize, count: usize): void {
  for (const end = at + (count << 4); at < end; at += 16) v128.store(at, reversed(v128.load(at)));
}

/** Whether no magnitude is above the one given in two halves. */
export function allInt128Within(at: usize, count: usize, mostLow: u64, mostHigh: u64): bool {
  let beyond = 0;
  for (const end = at + (count << 4); at < end; at += 16) {
    const sign = u64(load<i64>(at, 8) >> 63);
    const low = (load<u64>(at) ^ sign) - sign;
    const high = (load<u64>(at, 8) ^ sign) + (sign & u64(low == 0));
    beyond |= i32(high > mostHigh) | (i32(high == mostHigh) & i32(low > mostLow));
  }
  return beyond == 0;
}

/** In place, for integers of 8 or 16 bytes whose products are known to fit. */
export function multiplyDecimals(at: usize, width: u32, count: usize, factor: u32): void {
  for (const end = at + count * width; at < end; at += width) {
    const low = load<u64>(at);
    store<u64>(at, low * factor);
    if (width == 8) continue;
    const carry = ((low >> 32) * factor + (((low & 0xffffffff) * factor) >> 32)) >> 32;
    store<u64>(at, load<u64>(at, 8) * factor + carry, 8);
  }
}
