import { SqlError } from '../../errors.js';
import { type Decimal, parseDecimal } from './decimal.js';
import { invalidText } from '../errors.js';
import { kindName } from '../names.js';

export type FloatKind = 'float4' | 'float8';

export const FLOAT_KINDS = ['float4', 'float8'] as const;

/** The decimal digits that always survive a trip through the type. */
export const FLOAT_DIGITS = { float4: 6, float8: 15 };

const MANTISSA_BITS = { float4: 24, float8: 53 };
const LEAST_NORMAL_FLOAT4 = 2 ** -126;

export const floatOverflow = (): SqlError => new SqlError('22003', 'value out of range: overflow');
const floatUnderflow = (): SqlError => new SqlError('22003', 'value out of range: underflow');

/** Fails on a result that left the range. An infinity or a zero is in order where the arguments explain it. */
export function checkFloat(result: number, mayBeInfinite: boolean, mayBeZero: boolean): number {
  if (!mayBeInfinite && Math.abs(result) === Infinity) throw floatOverflow();
  if (!mayBeZero && result === 0) throw floatUnderflow();
  return result;
}

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  if (rounded - value !== 0.5 || rounded % 2 === 0) return rounded;
  return rounded - 1;
}

export function parseFloatText(text: string, kind: FloatKind): number {
  const trimmed = text.trim();
  const match = /^[-+]?(\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.exec(trimmed);
  if (!match) {
    if (/^[-+]?nan$/i.test(trimmed)) return NaN;
    if (/^[-+]?inf(inity)?$/i.test(trimmed)) return trimmed.startsWith('-') ? -Infinity : Infinity;
    throw invalidText(kind, text);
  }
  const value = kind === 'float4' ? Math.fround(Number(trimmed)) : Number(trimmed);
  if (!Number.isFinite(value) || (value === 0 && /[1-9]/.test(match[1]))) {
    throw new SqlError('22003', `"${trimmed}" is out of range for type ${kindName(kind)}`);
  }
  return value;
}

/** Like `toExponential`, but a tie goes to the even digit, as it does in C. */
export function toSignificantDigits(value: number, digits: number): string {
  const longer = value.toExponential(digits);
  if (/[02468]\.?5e/.test(longer) && /\d\.?50*e/.exec(value.toExponential(60))?.index === longer.search(/\d\.?5e/)) {
    return longer.replace(/\.?5e/, 'e');
  }
  return value.toExponential(digits - 1);
}

/** PostgreSQL never prints a number that lies exactly between two floats, though it would read back right. */
function isHalfway(text: string, value: number, kind: FloatKind): boolean {
  if (value < 2 ** MANTISSA_BITS[kind]) return false;
  const [mantissa, exponent] = text.split('e');
  const digits = mantissa.replace('.', '');
  const zeros = Number(exponent) + 1 - digits.length;
  if (zeros < 0) return false;
  const exact = BigInt(value);
  const distance = BigInt(digits + '0'.repeat(zeros)) - exact;
  const step = 1n << BigInt(exact.toString(2).length - MANTISSA_BITS[kind]);
  return distance * 2n === step || distance * -2n === step;
}

/** The fewest digits that name a positive float, in exponent notation. */
function shortestDigits(value: number, kind: FloatKind): string {
  if (kind === 'float8') {
    const text = value.toExponential();
    if (!isHalfway(text, value, kind)) return text;
  }
  for (let digits = value < LEAST_NORMAL_FLOAT4 ? 1 : FLOAT_DIGITS[kind]; ; digits++) {
    const text = toSignificantDigits(value, digits);
    const readBack = kind === 'float4' ? Math.fround(Number(text)) : Number(text);
    if (readBack === value && !isHalfway(text, value, kind)) return text;
  }
}

export function formatFloat(value: number, kind: FloatKind): string {
  const size = Math.abs(value);
  if (kind === 'float8' && size >= 1e-4 && size < 1e15) return String(value);
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const sign = value < 0 ? '-' : '';
  const text = shortestDigits(size, kind);
  const [mantissa, exponent] = text.split('e');
  if (Number(exponent) >= -4 && Number(exponent) < FLOAT_DIGITS[kind]) return sign + Number(text);
  return `${sign}${mantissa.replace(/\.?0+$/, '')}e${exponent[0]}${exponent.slice(1).padStart(2, '0')}`;
}

/** The powers of ten that a double holds exactly. */
const EXACT_POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The nearest decimal of so many significant digits, at most 15. */
export function roundToDigits(value: number, digits: number): Decimal {
  const scale = value === 0 ? 0 : digits - 1 - Math.floor(Math.log10(Math.abs(value)));
  const scaled = value * EXACT_POWERS[scale];
  const size = Math.abs(scaled);
  // Rounding the product cannot carry it past a half, only onto one.
  const isCertain = size > EXACT_POWERS[digits - 1] && size < EXACT_POWERS[digits] && size % 1 !== 0.5;
  if (isCertain || value === 0) return { unscaled: BigInt(Math.round(scaled)), scale };
  return parseDecimal(toSignificantDigits(value, digits));
}
