// Each parser gives an empty slice the value 0, and returns how many rows it has listed at `unread`.
const ZERO: u32 = 0x30;
const MINUS: u32 = 0x2d;
const PLUS: u32 = 0x2b;

// prettier-ignore
const POWERS_OF_TEN = memory.data<u64>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000, 100000000000, 1000000000000,
  10000000000000, 100000000000000, 1000000000000000, 10000000000000000, 100000000000000000, 1000000000000000000,
]);
// prettier-ignore
const EXACT_POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);
const MAX_EXACT_POWER = 22;

function powerOfTen(exponent: i32): u64 {
  return load<u64>(POWERS_OF_TEN + (exponent << 3));
}

// What `scanNumber` has read.
let digits: u64 = 0;
let decimals: i32 = 0;
let isNegative = false;

function digitAt(at: usize): u32 {
  return u32(load<u8>(at)) - ZERO;
}

/** Returns where the number stops, or 0 if it has no digit before its mark, over 19 digits, or zeros to be kept. */
function scanNumber(at: usize, end: usize, mark: u32, group: u32, keepsZeros: bool): usize {
  isNegative = load<u8>(at) == MINUS;
  at += usize(isNegative);
  const first = at;
  let value: u64 = 0;
  for (; at < end && digitAt(at) < 10; at++) value = value * 10 + digitAt(at);
  if (at - first - 1 >= 19 || (keepsZeros && at - first > 1 && load<u8>(first) == ZERO)) return 0;
  if (load<u8>(at) == group && at - first <= 3 && load<u8>(first) != ZERO) {
    for (; at + 4 <= end && load<u8>(at) == group; at += 4) {
      if (value >= 10000000000000000 || max(digitAt(at + 1), max(digitAt(at + 2), digitAt(at + 3))) > 9) return 0;
      value = value * 1000 + digitAt(at + 1) * 100 + digitAt(at + 2) * 10 + digitAt(at + 3);
    }
  }
  decimals = 0;
  if (at < end && load<u8>(at) == mark) {
    const fraction = ++at;
    for (; at < end && digitAt(at) < 10; at++) {
      if (value >= 1000000000000000000) return 0;
      value = value * 10 + digitAt(at);
    }
    decimals = i32(at - fraction);
  }
  digits = value;
  return at;
}

export function parseIntegers(
  slices: usize,
  count: u32,
  group: u32,
  keepsZeros: bool,
  most: u64,
  width: u32,
  out: usize,
  unread: usize,
): u32 {
  let listed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const at = load<usize>(slices + (i << 3));
    const end = at + load<u32>(slices + (i << 3), 4);
    let value: u64 = 0;
    if (inline.always(scanNumber(at, end, 0x100, group, keepsZeros)) == end && digits <= most) {
      value = isNegative ? -digits : digits;
    } else if (at < end) store<u32>(unread + (listed++ << 2), i);
    if (width == 4) store<u32>(out + (i << 2), u32(value));
    else store<u64>(out + (i << 3), value);
  }
  return listed;
}

function highProduct(a: u64, b: u64): u64 {
  const middle = (a >> 32) * u64(u32(b)) + ((u64(u32(a)) * u64(u32(b))) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32) + ((u64(u32(a)) * (b >> 32) + u64(u32(middle))) >> 32);
}

export function parseDecimals(
  slices: usize,
  count: u32,
  mark: u32,
  group: u32,
  keepsZeros: bool,
  precision: i32,
  scale: i32,
  out: usize,
  unread: usize,
): u32 {
  let listed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const at = load<usize>(slices + (i << 3));
    const end = at + load<u32>(slices + (i << 3), 4);
    const isNumber = inline.always(scanNumber(at, end, mark, group, keepsZeros)) == end;
    const shift = scale - decimals;
    const room = precision - shift;
    let low: u64 = 0;
    let high: u64 = 0;
    if (isNumber && u32(shift) <= 18 && room >= 0 && (room > 18 || digits < powerOfTen(room))) {
      low = digits * powerOfTen(shift);
      if (precision > 18) high = highProduct(digits, powerOfTen(shift));
      if (isNegative) {
        high = ~high + u64(low == 0);
        low = -low;
      }
    } else if (at < end) store<u32>(unread + (listed++ << 2), i);
    if (precision <= 18) store<u64>(out + (i << 3), low);
    else {
      store<u64>(out + (i << 4), low);
      store<u64>(out + (i << 4), high, 8);
    }
  }
  return listed;
}

/** The upper 26 bits, whose products with one another are exact. */
function upperHalf(value: f64): f64 {
  const spread = value * 134217729;
  return spread - (spread - value);
}

/** What rounding took from `a * b`. */
function productError(a: f64, b: f64): f64 {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** The nearest double, or NaN where that cannot be told cheaply. */
function nearestFloat(value: u64, exponent: i32): f64 {
  if (abs(exponent) > MAX_EXACT_POWER) return NaN;
  const power = load<f64>(EXACT_POWERS + (abs(exponent) << 3));
  const high = f64(value);
  const estimate = exponent < 0 ? high / power : high * power;
  // One operation on two exact doubles rounds correctly.
  if (value >> 53 == 0) return estimate;
  const low = f64(i64(value - u64(high)));
  const correction =
    exponent < 0
      ? (high - estimate * power - productError(estimate, power) + low) / power
      : productError(high, power) + low * power;
  const doubt = estimate * 1e-28;
  const result = estimate + (correction + doubt);
  return result == estimate + (correction - doubt) ? result : NaN;
}

const NO_EXPONENT = 1000;

function exponentOf(at: usize, end: usize): i32 {
  if (at == end) return 0;
  if ((load<u8>(at++) | 0x20) != 0x65) return NO_EXPONENT;
  const sign: u32 = load<u8>(at);
  if (sign == MINUS || sign == PLUS) at++;
  if (end - at - 1 >= 3) return NO_EXPONENT;
  let exponent = 0;
  for (; at < end; at++) {
    if (digitAt(at) > 9) return NO_EXPONENT;
    exponent = exponent * 10 + digitAt(at);
  }
  return sign == MINUS ? -exponent : exponent;
}

/** `isExact` leaves out what has leading zeros, or more digits than a double is ever printed with. */
export function parseFloats(
  slices: usize,
  count: u32,
  mark: u32,
  group: u32,
  isExact: bool,
  isSingle: bool,
  out: usize,
  unread: usize,
): u32 {
  let listed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const at = load<usize>(slices + (i << 3));
    const end = at + load<u32>(slices + (i << 3), 4);
    const stop = inline.always(scanNumber(at, end, mark, group, isExact));
    const exponent = stop ? exponentOf(stop, end) : NO_EXPONENT;
    const isTooFine = isExact && digits >= (decimals ? 100000000000000000 : 1000000000000000);
    let value = exponent == NO_EXPONENT || isTooFine ? NaN : nearestFloat(digits, exponent - decimals);
    if (isSingle) {
      // A double that lies halfway between two singles may have been rounded to there.
      const isHalfway = (reinterpret<u64>(value) & 0x1fffffff) == 0x10000000;
      value = isHalfway || value > 3e38 ? NaN : f64(f32(value));
    }
    if (isNaN(value) && at < end) store<u32>(unread + (listed++ << 2), i);
    store<f64>(out + (i << 3), isNaN(value) ? 0 : isNegative ? -value : value);
  }
  return listed;
}
