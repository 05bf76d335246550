// The type that keeps every digit of some JSON numbers.
import { digitCount, parseDecimal } from '../../../catalog/types/numbers/decimal.js';
import {
  FLEXIBLE_NUMERIC,
  FLOAT8,
  INT8,
  MAX_PRECISION,
  numeric,
  type SqlType,
  TEXT,
} from '../../../catalog/types/type.js';

/** A double holds every number of so many digits. */
const SAFE_DIGITS = 15;
const MAX_NUMBER_LENGTH = 400;

const fitsBigint = (value: bigint): boolean => BigInt.asIntN(64, value) === value;

const significantDigits = (number: string): string =>
  number
    .replace(/e.*|\D/gi, '')
    .replace(/^0+/, '')
    .replace(/0+$/, '');

/** Whether the nearest double can be printed as these very digits. */
function isDouble(number: string): boolean {
  const [value, digits] = [Number(number), significantDigits(number)];
  if (!Number.isFinite(value) || digits.length > SAFE_DIGITS + 2) return false;
  if (/^-?\d+$/.test(number)) return String(value) === number;
  return digits === significantDigits(String(value)) || digits === significantDigits(value.toPrecision(digits.length));
}

export class NumberShape {
  hasNonFinite = false;
  private areDoubles = true;
  private areBigints = true;
  private wholeDigits = 0;
  private scale = 0;

  add(number: string): void {
    const point = number.indexOf('.');
    const isPlain = !/e/i.test(number);
    const isShort = number.length <= SAFE_DIGITS && isPlain;
    this.areDoubles &&= isShort || (number.length < MAX_NUMBER_LENGTH && isDouble(number));
    this.areBigints &&= point < 0 && isPlain && (isShort || (number.length <= 20 && fitsBigint(BigInt(number))));
    if (isPlain) {
      this.widen(
        (point < 0 ? number.length : point) - Number(number[0] === '-'),
        point < 0 ? 0 : number.length - point - 1,
      );
    } else if (number.length < MAX_NUMBER_LENGTH && /e[-+]?\d\d?$/i.test(number)) {
      const { unscaled, scale } = parseDecimal(number);
      this.widen(digitCount(unscaled) - scale, scale);
    } else this.widen(Infinity, 0);
  }

  /** Text where nothing else keeps every digit. */
  type(prefersDecimal: boolean): SqlType {
    const { wholeDigits, scale, areDoubles } = this;
    const fitsNumeric = wholeDigits + scale <= MAX_PRECISION && !this.hasNonFinite;
    if (fitsNumeric && scale === 0) return this.areBigints ? INT8 : numeric(MAX_PRECISION, 0);
    if (areDoubles && !(prefersDecimal && fitsNumeric)) return FLOAT8;
    if (!fitsNumeric) return TEXT;
    const isFlexible = scale <= FLEXIBLE_NUMERIC.scale && wholeDigits <= MAX_PRECISION - FLEXIBLE_NUMERIC.scale;
    return isFlexible ? FLEXIBLE_NUMERIC : numeric(MAX_PRECISION, scale);
  }

  private widen(wholeDigits: number, scale: number): void {
    this.wholeDigits = Math.max(this.wholeDigits, wholeDigits);
    this.scale = Math.max(this.scale, scale);
  }
}
