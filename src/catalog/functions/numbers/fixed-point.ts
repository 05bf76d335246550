// Roots, logarithms and exponentials of bigints, with enough decimals to round any numeric result correctly.
import { pow10 } from '../../types/numbers/decimal.js';

export const FIXED_SCALE = 90;
export const ONE = pow10(FIXED_SCALE);

/** Beyond these powers of e, no numeric can tell the result from an overflow or from zero. */
const MAX_EXPONENT = 100n * ONE;

/** The square root of a whole number, rounded down. */
export function wholeSquareRoot(value: bigint): bigint {
  if (value === 0n) return 0n;
  const near = Math.sqrt(Number(value));
  const guess = near < Infinity ? BigInt(Math.ceil(near)) : 1n << BigInt(2 * value.toString(16).length);
  // A first step from any guess ends at the root or above it, and the later ones go down.
  let root = (guess + value / guess) >> 1n;
  for (;;) {
    const next = (root + value / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}

export function fixedExp(exponent: bigint): bigint {
  if (exponent < 0n) return exponent < -MAX_EXPONENT ? 0n : (ONE * ONE) / fixedExp(-exponent);
  // The series is short for a small argument, and squaring undoes each halving.
  const halvings = 16n;
  const small = (exponent > MAX_EXPONENT ? MAX_EXPONENT : exponent) >> halvings;
  let sum = ONE;
  for (let term = small, index = 2n; term !== 0n; term = (term * small) / (ONE * index++)) sum += term;
  for (let i = 0n; i < halvings; i++) sum = (sum * sum) / ONE;
  return sum;
}

/** Corrects the logarithm of the nearest double, by the series for 2 artanh. */
export function fixedLn(value: bigint): bigint {
  const guess = BigInt(Math.round(Math.log(Number(value) / Number(ONE)) * 1e12)) * pow10(FIXED_SCALE - 12);
  const power = fixedExp(guess);
  const ratio = ((value - power) * ONE) / (value + power);
  let sum = 0n;
  for (let term = ratio, odd = 1n; term !== 0n; term = (term * ratio * ratio) / (ONE * ONE), odd += 2n)
    sum += term / odd;
  return guess + 2n * sum;
}
