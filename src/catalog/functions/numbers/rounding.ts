import { SqlError } from '../../errors.js';
import { numericFor, numericWith } from '../../types/coercion.js';
import {
  divideFloored,
  divideRounded,
  fitNumeric,
  integerDigits,
  magnitude,
  pow10,
  rescale,
} from '../../types/numbers/decimal.js';
import { roundHalfEven } from '../../types/numbers/float.js';
import { checkInt4, checkInt8 } from '../../types/numbers/integer.js';
import { FLOAT8, INT4, INT8, MAX_PRECISION, numeric, type NumericType } from '../../types/type.js';
import { nonZero } from './arithmetic.js';
import { define, family, type Overload, plain, sited, TOTAL } from '../define.js';
import type { Argument } from '../definition.js';
import { onNumerics } from './numeric-types.js';

export type Division = (dividend: bigint, positiveDivisor: bigint) => bigint;

const divideTruncated: Division = (dividend, divisor) => dividend / divisor;
export const divideCeiled: Division = (dividend, divisor) => -divideFloored(-dividend, divisor);

/** Rounding may carry into one more digit. */
function roundedType(type: NumericType, decimals: number): NumericType {
  const digits = integerDigits(type) + Number(decimals < type.scale);
  return numericWith(digits, Math.max(0, Math.min(decimals, MAX_PRECISION - digits)));
}

function typeAtDecimals([value, decimals]: readonly Argument[]): NumericType {
  const type = numericFor(value.type);
  return decimals.constant === undefined || decimals.constant === null
    ? numericWith(integerDigits(type) + 1, type.scale, true)
    : roundedType(type, Number(decimals.constant));
}

const toWhole = (round: (value: number) => number, divide: Division): Overload[] => [
  plain(['float8'], FLOAT8, round, TOTAL),
  onNumerics(
    1,
    (type) => roundedType(type, 0),
    (type, scale) => (value) => rescale(divide(value, pow10(scale)), 0, type.scale),
    TOTAL,
  ),
];

export const toDecimals = (divide: Division): Overload =>
  sited(['numeric', 'int4'], typeAtDecimals, ({ argTypes, type }) => {
    const { scale } = numericFor(argTypes[0]);
    return (value: bigint, decimals: number) => {
      const kept = Math.max(-MAX_PRECISION - 1, Math.min(decimals, scale));
      return fitNumeric(divide(value, pow10(scale - kept)), kept, numericFor(type));
    };
  });

function leastScale(value: bigint, scale: number): number {
  let least = scale;
  while (least > 0 && value % pow10(scale - least + 1) === 0n) least--;
  return least;
}

const scaleOf = (isLeast: (type: NumericType) => boolean): Overload =>
  sited(
    ['numeric'],
    INT4,
    ({ argTypes }) => {
      const type = numericFor(argTypes[0]);
      return (value) => (isLeast(type) ? leastScale(value, type.scale) : type.scale);
    },
    TOTAL,
  );

const badBuckets = (message: string): SqlError => new SqlError('2201G', message);

/** `share` finds the bucket, from 0, of a value that lies between the bounds. */
function widthBucket<T extends number | bigint>(value: T, low: T, high: T, count: number, share: () => number): number {
  if (count <= 0) throw badBuckets('count must be greater than zero');
  if ([value, low, high].some(Number.isNaN)) throw badBuckets('operand, lower bound, and upper bound cannot be NaN');
  if ([low, high].some((bound) => Math.abs(Number(bound)) === Infinity)) {
    throw badBuckets('lower and upper bounds must be finite');
  }
  if (low === high) throw badBuckets('lower bound cannot equal upper bound');
  if (low < high ? value < low : value > low) return 0;
  if (low < high ? value >= high : value <= high) return checkInt4(count + 1);
  return Math.min(share(), count - 1) + 1;
}

const floatBucket = (value: number, low: number, high: number, count: number): number =>
  widthBucket(value, low, high, count, () =>
    // Halves keep the width of a range finite.
    Math.floor(
      Number.isFinite(count * (high - low))
        ? (count * (value - low)) / (high - low)
        : count * ((value / 2 - low / 2) / (high / 2 - low / 2)),
    ),
  );

const numericBucket = sited(['numeric', 'numeric', 'numeric', 'int4'], INT4, ({ argTypes }) => {
  const align = (value: bigint, index: number) => rescale(value, numericFor(argTypes[index]).scale, MAX_PRECISION);
  return (operand: bigint, first: bigint, last: bigint, count: number) => {
    const [value, low, high] = [operand, first, last].map(align);
    return widthBucket(value, low, high, count, () => Number((BigInt(count) * (value - low)) / (high - low)));
  };
});

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? magnitude(a) : gcd(b, a % b));
const lcm = (a: bigint, b: bigint): bigint => (a === 0n ? 0n : magnitude(a * b) / gcd(a, b));

const onWholeNumbers = (operate: (a: bigint, b: bigint) => bigint): Overload[] => [
  plain(['int4', 'int4'], INT4, (a, b) => checkInt4(Number(operate(BigInt(a), BigInt(b))))),
  plain(['int8', 'int8'], INT8, (a, b) => checkInt8(operate(a, b))),
];

const MAX_FACTORIAL = 34n;

function factorial(count: bigint): bigint {
  if (count < 0n) throw new SqlError('22003', 'factorial of a negative number is undefined');
  let product = 1n;
  for (let factor = 2n; factor <= count && factor <= MAX_FACTORIAL; factor++) product *= factor;
  return fitNumeric(product, 0, numeric(MAX_PRECISION, 0));
}

// prettier-ignore
export const ROUNDING = family(
  'Rounding and whole numbers',
  define('round', 'Rounds to a whole number, or to some decimals. Halves go away from zero, but to even for floats.',
    { 'round(42.5)': '43', 'round(42.4382, 2)': '42.44', 'round(1234.56, -1)': '1230', 'round(2.5::float8)': '2' },
    ...toWhole(roundHalfEven, divideRounded), toDecimals(divideRounded)),
  define('trunc', 'Cuts toward zero, to a whole number or to some decimals.',
    { 'trunc(-42.8)': '-42', 'trunc(42.4382, 2)': '42.43' },
    ...toWhole(Math.trunc, divideTruncated), toDecimals(divideTruncated)),
  define('ceil ceiling', 'The nearest whole number that is not less.', { 'ceil(-42.8)': '-42' },
    ...toWhole(Math.ceil, divideCeiled)),
  define('floor', 'The nearest whole number that is not greater.', { 'floor(-42.8)': '-43' },
    ...toWhole(Math.floor, divideFloored)),
  define('sign', 'The sign: -1, 0 or 1.', { 'sign(-8.4)': '-1' },
    plain(['float8'], FLOAT8, (value) => Math.sign(value) || 0, TOTAL),
    plain(['numeric'], numeric(1, 0), (value) => BigInt(Math.sign(Number(value))), TOTAL)),
  define('div', 'The quotient, cut toward zero.', { 'div(9.5, 4)': '2' },
    onNumerics(2, (a, b) => numericWith(integerDigits(a) + b.scale, 0), (type, left, right) =>
      (a: bigint, b: bigint) => fitNumeric((a * pow10(right)) / (nonZero(b) * pow10(left)), 0, type))),
  define('trim_scale', 'The same number, shown without the trailing zeros of its fraction.', { 'trim_scale(8.4100)': '8.41' },
    onNumerics(1, (type) => ({ ...type, flexible: true }), () => (value) => value, TOTAL)),
  define('scale', 'How many decimals the number is shown with.', { 'scale(8.4100)': '4' }, scaleOf(({ flexible }) => flexible === true)),
  define('min_scale', 'How many decimals the number needs.', { 'min_scale(8.4100)': '2' }, scaleOf(() => true)),
  define('width_bucket', 'Which of some equal buckets between two bounds holds a value; 0 and count + 1 lie outside.',
    { 'width_bucket(5.35, 0.024, 10.06, 5)': '3' },
    plain(['float8', 'float8', 'float8', 'int4'], INT4, floatBucket), numericBucket),
  define('gcd', 'The greatest common divisor.', { 'gcd(1071, 462)': '21' }, ...onWholeNumbers(gcd)),
  define('lcm', 'The least common multiple.', { 'lcm(1071, 462)': '23562' }, ...onWholeNumbers(lcm)),
  define('factorial', 'The product of the numbers from 1 to this one.', { 'factorial(5)': '120' },
    plain(['int8'], numeric(MAX_PRECISION, 0), factorial)),
);
