// Changes of width, and range checks.

export function widenInt32(at: usize, count: usize, signed: bool, out: usize): void {
  for (const end = at + (count << 2); at < end; at += 8, out += 16) {
    v128.store(out, signed ? v128.load32x2_s(at) : v128.load32x2_u(at));
  }
}

export function widenInt64(at: usize, count: usize, signed: bool, out: usize): void {
  for (const end = at + (count << 3); at < end; at += 8, out += 16) {
    const value = load<i64>(at);
    store<i64>(out, value);
    store<i64>(out, signed ? value >> 63 : 0, 8);
  }
}

export function widenFloats(at: usize, count: usize, out: usize): void {
  for (const end = at + (count << 2); at < end; at += 8, out += 16) {
    v128.store(out, f64x2.promote_low_f32x4(v128.load64_zero(at)));
  }
}

export function narrowFloats(values: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++) store<f32>(values + (i << 2), f32(load<f64>(values + (i << 3))));
}

/** 2 to the power of -24: the step between subnormal half floats. */
const HALF_FLOAT_UNIT: f64 = 1.0 / 16777216.0;

export function widenHalfFloats(at: usize, count: usize, out: usize): void {
  for (const end = at + (count << 1); at < end; at += 2, out += 8) {
    const bits: u64 = load<u16>(at);
    const exponent = (bits >> 10) & 31;
    const fraction = bits & 1023;
    let magnitude = f64(exponent == 0 ? fraction : (fraction | 1024) << (exponent - 1)) * HALF_FLOAT_UNIT;
    if (exponent == 31) magnitude = fraction ? NaN : Infinity;
    store<f64>(out, bits >> 15 ? -magnitude : magnitude);
  }
}

export function allInt32Within(at: usize, count: usize, least: i32, most: i32): bool {
  const end = at + (count << 2);
  const low = i32x4.splat(least);
  let highest = i32x4.splat(0);
  for (; at + 16 <= end; at += 16) highest = i32x4.max_u(highest, i32x4.sub(v128.load(at), low));
  for (; at < end; at += 4) highest = i32x4.max_u(highest, i32x4.sub(v128.load32_splat(at), low));
  return i32x4.all_true(i32x4.le_u(highest, i32x4.splat(most - least)));
}

/** Negative in each lane that is beyond `most` either way. */
function headroom(values: v128, most: v128): v128 {
  return v128.or(i64x2.sub(most, values), i64x2.add(most, values));
}

/** Whether no magnitude is above `most`, which is below 2 to the power of 62. */
export function allInt64Within(at: usize, count: usize, most: i64): bool {
  const end = at + (count << 3);
  const limit = i64x2.splat(most);
  let signs = i64x2.splat(0);
  for (; at + 64 <= end; at += 64) {
    const front = v128.or(headroom(v128.load(at), limit), headroom(v128.load(at, 16), limit));
    const back = v128.or(headroom(v128.load(at, 32), limit), headroom(v128.load(at, 48), limit));
    signs = v128.or(signs, v128.or(front, back));
  }
  for (; at < end; at += 8) signs = v128.or(signs, headroom(v128.load64_splat(at), limit));
  return i64x2.bitmask(signs) == 0;
}
