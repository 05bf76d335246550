import { SqlError } from '../../errors.js';
import { numericWith } from '../../types/coercion.js';
import { fitNumeric, integerDigits, magnitude, rescale } from '../../types/numbers/decimal.js';
import { checkFloat } from '../../types/numbers/float.js';
import { FLOAT8, MAX_PRECISION, type NumericType } from '../../types/type.js';
import { nonZero } from './arithmetic.js';
import { define, family, type Overload, plain, TOTAL } from '../define.js';
import { FIXED_SCALE, fixedExp, fixedLn, ONE, wholeSquareRoot } from './fixed-point.js';
import { onNumerics } from './numeric-types.js';

/** PostgreSQL's own decimals for results of ordinary size. */
const ROOT_SCALE = 15;
const POWER_SCALE = 16;
const MAX_EXACT_EXPONENT = 128n;

function checkRoot<T extends number | bigint>(value: T): T {
  if (value < 0) throw new SqlError('2201F', 'cannot take square root of a negative number');
  return value;
}

function checkLogarithm<T extends number | bigint>(value: T): T {
  if (value <= 0) throw new SqlError('2201E', `cannot take logarithm of ${value < 0 ? 'a negative number' : 'zero'}`);
  return value;
}

function checkPower(base: number | bigint, exponent: number | bigint, isWhole: boolean): void {
  if (Number(base) === 0 && exponent < 0) throw new SqlError('2201F', 'zero raised to a negative power is undefined');
  if (base < 0 && !isWhole) {
    throw new SqlError('2201F', 'a negative number raised to a non-integer power yields a complex result');
  }
}

function floatPower(base: number, exponent: number): number {
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  if (Number.isNaN(exponent)) return NaN;
  checkPower(base, exponent, Math.floor(exponent) === exponent);
  const hasInfinity = !Number.isFinite(base) || !Number.isFinite(exponent);
  // V8's pow misses some powers of ten by one bit, which would show in `x * power(10, n)`.
  const result =
    base === 10 && Math.abs(exponent) < 400 && exponent % 1 === 0 ? Number(`1e${exponent}`) : base ** exponent;
  return checkFloat(result, hasInfinity, hasInfinity || base === 0);
}

function fixedPower(base: bigint, exponent: bigint): bigint {
  const whole = exponent / ONE;
  const isWhole = whole * ONE === exponent;
  checkPower(base, exponent, isWhole);
  // A small whole power is computed exactly, since it may end in a half that must round up.
  if (isWhole && whole >= 0n && whole <= MAX_EXACT_EXPONENT) return (base ** whole * ONE) / ONE ** whole;
  if (base === 0n) return 0n;
  const size = fixedExp((fixedLn(magnitude(base)) * exponent) / ONE);
  return base < 0n && whole % 2n !== 0n ? -size : size;
}

const fixedLog = (base: bigint, value: bigint): bigint =>
  (fixedLn(checkLogarithm(value)) * ONE) / nonZero(fixedLn(checkLogarithm(base)));

const rootType = (type: NumericType): NumericType =>
  numericWith(Math.ceil(integerDigits(type) / 2) + 1, Math.max(ROOT_SCALE, type.scale), type.flexible);

const powerType = (...types: NumericType[]): NumericType =>
  numericWith(
    MAX_PRECISION,
    POWER_SCALE,
    types.some(({ flexible }) => flexible),
  );

const inFixedPoint = (compute: (...values: bigint[]) => bigint, rule = powerType): Overload =>
  onNumerics(compute.length, rule, (type, ...scales) => (...values: bigint[]) => {
    const result = compute(...values.map((value, i) => rescale(value, scales[i], FIXED_SCALE)));
    return fitNumeric(result, FIXED_SCALE, type);
  });

// prettier-ignore
export const POWERS = family(
  'Powers and logarithms',
  define('power pow ^', 'The first number to the power of the second.', { '2 ^ 10': '1024', 'power(1.5, 2)': '2.2500000000000000' },
    plain(['float8', 'float8'], FLOAT8, floatPower),
    inFixedPoint(fixedPower)),
  define('sqrt', 'The square root.', { 'sqrt(2)': '1.4142135623730951', 'sqrt(2.0)': '1.414213562373095' },
    plain(['float8'], FLOAT8, (value) => Math.sqrt(checkRoot(value))),
    inFixedPoint((value) => wholeSquareRoot(checkRoot(value) * ONE), rootType)),
  define('|/', 'The square root.', { '|/ 25.0': '5' },
    plain(['float8'], FLOAT8, (value) => Math.sqrt(checkRoot(value)))),
  define('cbrt ||/', 'The cube root.', { 'cbrt(64)': '4' }, plain(['float8'], FLOAT8, Math.cbrt, TOTAL)),
  define('exp', 'e to the power of a number.', { 'exp(1.0)': '2.7182818284590452' },
    plain(['float8'], FLOAT8, (value) => checkFloat(Math.exp(value), value === Infinity, value === -Infinity)),
    inFixedPoint(fixedExp)),
  define('ln', 'The natural logarithm.', { 'ln(2.0)': '0.6931471805599453' },
    plain(['float8'], FLOAT8, (value) => Math.log(checkLogarithm(value))),
    inFixedPoint((value) => fixedLn(checkLogarithm(value)))),
  define('log log10', 'The logarithm to base 10.', { 'log(1000)': '3' },
    plain(['float8'], FLOAT8, (value) => Math.log10(checkLogarithm(value))),
    inFixedPoint((value) => fixedLog(10n * ONE, value))),
  define('log', 'The logarithm of the second number, to the base of the first.', { 'log(2, 64)': '6.0000000000000000' },
    inFixedPoint(fixedLog)),
);
