// Signed 128-bit arithmetic. A result goes to `out`; false means that the caller must take the slow way.
import { get64 } from '../access';
import { estimateFrom, estimateOver, roundEstimate } from './estimate';
import { powerOfTen, productError } from './long-floats';

const LOW_HALF: u64 = 0xffffffff;

function multiplyHigh(a: u64, b: u64): u64 {
  const middle = (a >> 32) * (b & LOW_HALF) + (((a & LOW_HALF) * (b & LOW_HALF)) >> 32);
  const other = (a & LOW_HALF) * (b >> 32) + (middle & LOW_HALF);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32);
}

function magnitudeLow(low: i64, high: i64): u64 {
  return high < 0 ? -low : low;
}

function magnitudeHigh(low: i64, high: i64): u64 {
  return high < 0 ? ~high + i64(low == 0) : high;
}

export function storeSigned(out: usize, low: u64, high: u64, negative: bool): void {
  store<u64>(out, negative ? -low : low);
  store<u64>(out, negative ? ~high + u64(low == 0) : high, 8);
}

export function multiplyWide(aLow: i64, aHigh: i64, bLow: i64, bHigh: i64, out: usize): bool {
  const a0 = magnitudeLow(aLow, aHigh);
  const a1 = magnitudeHigh(aLow, aHigh);
  const b0 = magnitudeLow(bLow, bHigh);
  const b1 = magnitudeHigh(bLow, bHigh);
  const aBits = a1 ? 128 - clz(a1) : 64 - clz(a0);
  const bBits = b1 ? 128 - clz(b1) : 64 - clz(b0);
  if (aBits + bBits > 127) return false;
  storeSigned(out, a0 * b0, inline.always(multiplyHigh(a0, b0)) + a0 * b1 + a1 * b0, (aHigh ^ bHigh) < 0);
  return true;
}

/** One 32-bit digit of (upper, next) / divisor, where upper < divisor and the divisor's top bit is set. */
function quotientDigit(upper: u64, next: u64, divisor: u64): u64 {
  let digit = upper / (divisor >> 32);
  let rest = upper - digit * (divisor >> 32);
  while (rest <= LOW_HALF && (digit > LOW_HALF || digit * (divisor & LOW_HALF) > ((rest << 32) | next))) {
    digit--;
    rest += divisor >> 32;
  }
  return digit;
}

/** (high, low) / divisor, where high < divisor < 2^63. */
function divideLong(high: u64, low: u64, divisor: u64): u64 {
  if (high == 0) return low / divisor;
  const shift = clz(divisor);
  divisor <<= shift;
  high = (high << shift) | (low >> (64 - shift));
  low <<= shift;
  const first = quotientDigit(high, low >> 32, divisor);
  const rest = ((high << 32) | (low >> 32)) - first * divisor;
  return (first << 32) | quotientDigit(rest, low & LOW_HALF, divisor);
}

/** Rounds half away from zero. Past 63 bits of divisor it estimates, and so fails on a half or a very long quotient. */
export function divideWide(aLow: i64, aHigh: i64, bLow: i64, bHigh: i64, out: usize): bool {
  const divisor = magnitudeLow(bLow, bHigh);
  if (magnitudeHigh(bLow, bHigh) || i64(divisor) < 0) {
    estimateFrom(aLow, aHigh);
    estimateOver(bLow, bHigh);
    return roundEstimate(out);
  }
  if (!divisor) return false;
  const a0 = magnitudeLow(aLow, aHigh);
  const a1 = magnitudeHigh(aLow, aHigh);
  // A division takes as long as all the rest, and most quotients have no high half.
  let high: u64 = 0;
  if (a1 >= divisor) high = a1 / divisor;
  const low = divideLong(a1 - high * divisor, a0, divisor);
  const rounded = low + u64((a0 - low * divisor) * 2 >= divisor);
  storeSigned(out, rounded, high + u64(rounded < low), (aHigh ^ bHigh) < 0);
  return true;
}

/** Takes 15 significant digits, as the cast does, and brings them to the scale. */
export function floatToDecimal(value: f64, scale: i32, out: usize): bool {
  if (value == 0) return multiplyWide(0, 0, 0, 0, out);
  const size = abs(value);
  if (!(size >= 1e-7 && size < 1e15)) return false;
  // 1233 / 4096 is the logarithm of 2, so this is right or one too many.
  let decimals = 14 - (((i32(reinterpret<u64>(size) >> 52) - 1023) * 1233) >> 12);
  if (size * powerOfTen(decimals) >= 1e15) decimals--;
  const scaled = size * powerOfTen(decimals);
  let digits = i64(scaled + 0.5);
  if (f64(digits) - scaled == 0.5) {
    const error = productError(size, powerOfTen(decimals));
    if (error == 0) return false;
    digits -= i64(error < 0);
  }
  if (abs(scale - decimals) > 18) return false;
  if (value < 0) digits = -digits;
  const factor = i64(powerOfTen(abs(scale - decimals)));
  return scale < decimals
    ? divideWide(digits, digits >> 63, factor, 0, out)
    : multiplyWide(digits, digits >> 63, factor, 0, out);
}

/** Whether the magnitude of any value is the bound or more. */
export function anyReaches(data: usize, rows: i32, boundLow: u64, boundHigh: u64): bool {
  for (let row = 0; row < rows; row++) {
    const low = get64(data, 2 * row);
    const high = get64(data, 2 * row + 1);
    const size = magnitudeHigh(low, high);
    if (size > boundHigh || (size == boundHigh && magnitudeLow(low, high) >= boundLow)) return true;
  }
  return false;
}
