import { SqlError, unsupported } from '../../errors.js';
import { invalidText } from '../errors.js';
import { MAX_PRECISION, type NumericType } from '../type.js';

/** A number apart from any type: `unscaled` over ten to the `scale`, which may be negative. */
export interface Decimal {
  readonly unscaled: bigint;
  readonly scale: number;
}

const POWERS_OF_TEN = Array.from({ length: 120 }, (_, exponent) => 10n ** BigInt(exponent));
const MAX_EXPONENT = 16_383;

export const pow10 = (exponent: number): bigint => POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);
export const digitCount = (value: bigint): number => magnitude(value).toString().length;
export const integerDigits = ({ precision, scale }: NumericType): number => precision - scale;

/** Rounds halves away from zero. */
export function divideRounded(dividend: bigint, divisor: bigint): bigint {
  const half = magnitude(divisor) >> 1n;
  return (dividend < 0n ? dividend - half : dividend + half) / divisor;
}

export function divideFloored(dividend: bigint, positiveDivisor: bigint): bigint {
  return (dividend < 0n ? dividend - positiveDivisor + 1n : dividend) / positiveDivisor;
}

export const rescale = (unscaled: bigint, from: number, to: number): bigint =>
  to === from ? unscaled : to > from ? unscaled * pow10(to - from) : divideRounded(unscaled, pow10(from - to));

export function numericOverflow(type: NumericType): SqlError {
  const limit = integerDigits(type) > 0 ? `10^${integerDigits(type)}` : '1';
  const field = type.flexible
    ? 'A numeric with no precision'
    : `A field with precision ${type.precision}, scale ${type.scale}`;
  return new SqlError('22003', 'numeric field overflow', {
    detail: `${field} must round to an absolute value less than ${limit}.`,
    ...(type.flexible && { hint: `Fewer decimals leave more room, as in numeric(${MAX_PRECISION}, 2).` }),
  });
}

/** Rounds to the type's scale, and fails if its precision does not hold the result. */
export function fitNumeric(unscaled: bigint, scale: number, type: NumericType): bigint {
  const value = rescale(unscaled, scale, type.scale);
  if (magnitude(value) >= POWERS_OF_TEN[type.precision]) throw numericOverflow(type);
  return value;
}

export const nonFiniteNumeric = (): SqlError => unsupported('NaN or infinity as a numeric');

export function parseDecimal(text: string): Decimal {
  const match = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i.exec(text.trim());
  if (!match) throw /^(nan|[-+]?inf(inity)?)$/i.test(text.trim()) ? nonFiniteNumeric() : invalidText('numeric', text);
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const scale = fraction.length - Number(exponent);
  if (Math.abs(scale) > MAX_EXPONENT || whole.length > MAX_EXPONENT) {
    throw new SqlError('22003', 'value overflows numeric format');
  }
  return { unscaled: BigInt(sign + whole + fraction), scale };
}

export function parseNumeric(text: string, type: NumericType): bigint {
  const { unscaled, scale } = parseDecimal(text);
  return fitNumeric(unscaled, scale, type);
}

export function formatDecimal(unscaled: bigint, scale: number): string {
  if (scale === 0) return unscaled.toString();
  const digits = magnitude(unscaled)
    .toString()
    .padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

export function formatNumeric(unscaled: bigint, { scale, flexible }: NumericType): string {
  const text = formatDecimal(unscaled, scale);
  return flexible && scale > 0 ? text.replace(/\.?0+$/, '') : text;
}

/** The nearest double. */
export function decimalToNumber(unscaled: bigint, scale: number): number {
  const number = Number(unscaled);
  // One division of two exact doubles rounds correctly.
  return Number.isSafeInteger(number) && scale <= 22
    ? number / Number(POWERS_OF_TEN[scale])
    : Number(`${unscaled}e-${scale}`);
}
