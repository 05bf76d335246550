// A long float is the sum of two doubles, of which the second is below the first one's last bit. It has about 104 bits.

/** A double holds these exactly. */
export const MAX_EXACT_POWER = 22;
const POWERS_OF_TEN = memory.data(8 * (MAX_EXACT_POWER + 1));
for (let exponent = 0, power = 1.0; exponent <= MAX_EXACT_POWER; exponent++, power *= 10)
  store<f64>(POWERS_OF_TEN + 8 * exponent, power);

export function powerOfTen(exponent: i32): f64 {
  return load<f64>(POWERS_OF_TEN + 8 * exponent);
}

/** The first 26 bits, so that the product of two is exact. */
function leadingPart(value: f64): f64 {
  const spread = value * 134217729;
  return spread - (spread - value);
}

/** By how much the true product exceeds the rounded one. */
export function productError(a: f64, b: f64): f64 {
  const aHigh = leadingPart(a);
  const bHigh = leadingPart(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

export function headOf(value: v128): f64 {
  return f64x2.extract_lane(value, 0);
}

export function tailOf(value: v128): f64 {
  return f64x2.extract_lane(value, 1);
}

export function lengthened(value: f64): v128 {
  return f64x2(value, 0);
}

function exactSum(a: f64, b: f64): v128 {
  const sum = a + b;
  const fromB = sum - a;
  return f64x2(sum, a - (sum - fromB) + (b - fromB));
}

/** Its error is small beside the terms, though not beside a sum in which they cancel. */
export function plus(a: v128, b: v128): v128 {
  const heads = inline.always(exactSum(headOf(a), headOf(b)));
  return inline.always(exactSum(headOf(heads), tailOf(heads) + tailOf(a) + tailOf(b)));
}

export function times(a: v128, b: v128): v128 {
  const rest = inline.always(productError(headOf(a), headOf(b))) + headOf(a) * tailOf(b) + tailOf(a) * headOf(b);
  return inline.always(exactSum(headOf(a) * headOf(b), rest));
}

export function over(a: v128, b: v128): v128 {
  const first = headOf(a) / headOf(b);
  return exactSum(first, headOf(plus(a, times(b, lengthened(-first)))) / headOf(b));
}

/** Of a positive number. */
export function squareRoot(value: v128): v128 {
  const first = sqrt(headOf(value));
  return exactSum(first, headOf(plus(value, times(lengthened(first), lengthened(-first)))) / (2 * first));
}

function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>(i64(1023 + exponent) << 52);
}

function logOfTwo(): v128 {
  return f64x2(0.6931471805599453, 2.3190468138462996e-17);
}

/** Of a positive number. A power of two brings it near 1, where the series for 2 artanh gains five bits a term. */
export function logarithm(value: v128): v128 {
  const twos = i32(reinterpret<u64>(headOf(value) * 1.4142) >> 52) - 1023;
  const near = f64x2.mul(value, f64x2.splat(powerOfTwo(-twos)));
  const ratio = over(plus(near, lengthened(-1)), plus(near, lengthened(1)));
  const square = times(ratio, ratio);
  let late = 0.0;
  for (let odd = 41; odd > 19; odd -= 2) late = late * headOf(square) + 2.0 / odd;
  let sum = lengthened(late);
  for (let odd = 19; odd > 0; odd -= 2) sum = plus(times(sum, square), over(lengthened(2), lengthened(odd)));
  return plus(times(sum, ratio), times(logOfTwo(), lengthened(twos)));
}

/** For a magnitude below 700. */
export function exponential(value: v128): v128 {
  const twos = nearest(headOf(value) / headOf(logOfTwo()));
  const small = plus(value, times(logOfTwo(), lengthened(-twos)));
  let late = 1.0;
  for (let index = 24; index > 13; index--) late = 1 + (late * headOf(small)) / index;
  let sum = lengthened(late);
  for (let index = 13; index > 0; index--) sum = plus(lengthened(1), times(sum, over(small, lengthened(index))));
  return f64x2.mul(sum, f64x2.splat(powerOfTwo(i32(twos))));
}
