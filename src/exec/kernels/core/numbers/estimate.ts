// Works out a decimal in long floats, one step a call, beside a bound on the error. Rounding it gives the same digits as
// exact arithmetic would, or fails where the bound leaves them in doubt.
import { storeSigned } from './decimal';
import {
  exponential,
  headOf,
  lengthened,
  logarithm,
  MAX_EXACT_POWER,
  over,
  plus,
  powerOfTen,
  squareRoot,
  tailOf,
  times,
} from './long-floats';

/** Of one step, with room to spare: 2^-97. */
const RELATIVE_ERROR = 6.3e-30;
const MAX_EXPONENT = 90.0;
const TWO_TO_THE_32 = 4294967296.0;
const TWO_TO_THE_64 = TWO_TO_THE_32 * TWO_TO_THE_32;

let head = 0.0;
let tail = 0.0;
/** Not a number once a step had no result. */
let error = 0.0;

function current(): v128 {
  return f64x2(head, tail);
}

function become(value: v128, inheritedError: f64): void {
  head = headOf(value);
  tail = tailOf(value);
  error = inheritedError + abs(head) * RELATIVE_ERROR;
}

function fromWord(word: i64): v128 {
  return plus(lengthened(f64(word >> 32) * TWO_TO_THE_32), lengthened(f64(u32(word))));
}

/** Counts the low half with its sign, so that nothing cancels in a small number. The high one may not be the greatest. */
function fromHalves(low: i64, high: i64): v128 {
  const upper = high - (low >> 63);
  return upper ? plus(f64x2.mul(fromWord(upper), f64x2.splat(TWO_TO_THE_64)), fromWord(low)) : fromWord(low);
}

export function estimateFrom(low: i64, high: i64): void {
  become(fromHalves(low, high), 0);
}

export function estimateTimes(low: i64, high: i64): void {
  const factor = fromHalves(low, high);
  become(times(current(), factor), error * abs(headOf(factor)));
}

export function estimateOver(low: i64, high: i64): void {
  const divisor = fromHalves(low, high);
  become(over(current(), divisor), error / abs(headOf(divisor)));
}

/** Multiplies by a power of ten. */
export function estimateShifted(places: i32): void {
  while (places != 0) {
    const step = min(abs(places), MAX_EXACT_POWER);
    const power = powerOfTen(step);
    if (places > 0) become(times(current(), lengthened(power)), error * power);
    else become(over(current(), lengthened(power)), error / power);
    places += places > 0 ? -step : step;
  }
}

/** An estimate of zero must be exact. */
export function estimateRoot(): void {
  if (head != 0) become(squareRoot(current()), error / sqrt(head));
}

export function estimateLogarithm(): void {
  if (head > 0) become(logarithm(current()), error / head + RELATIVE_ERROR);
  else error = NaN;
}

/** From a natural logarithm to one of base 10. */
export function estimateInDecades(): void {
  become(over(current(), f64x2(2.302585092994046, -2.1707562233822494e-16)), error);
}

export function estimateExponential(): void {
  if (!(abs(head) < MAX_EXPONENT && error < 0.5)) {
    error = NaN;
    return;
  }
  const power = exponential(current());
  become(power, headOf(power) * (2 * error + abs(head) * RELATIVE_ERROR));
}

/** To the nearest 128-bit integer. */
export function roundEstimate(out: usize): bool {
  const whole = floor(abs(head));
  const rest = abs(head) - whole + (head < 0 ? -tail : tail);
  const step = nearest(rest);
  if (!(abs(rest - step) + error < 0.499999)) return false;
  const high = floor(whole / TWO_TO_THE_64);
  const low = u64(whole - high * TWO_TO_THE_64);
  const rounded = low + i64(step);
  storeSigned(out, rounded, i64(high) + (i64(step) >> 63) + i64(rounded < low), head < 0);
  return true;
}
