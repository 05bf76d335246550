import { numericFor, numericWith } from '../../types/coercion.js';
import {
  divideFloored,
  divideRounded,
  integerDigits,
  magnitude,
  parseDecimal,
  pow10,
} from '../../types/numbers/decimal.js';
import { invalidArgument } from '../../types/errors.js';
import { roundHalfEven } from '../../types/numbers/float.js';
import { checkInt8 } from '../../types/numbers/integer.js';
import { FLOAT8, INT8, MAX_PRECISION, type SqlType } from '../../types/type.js';
import { type Interval, intervalSpan } from '../../types/value.js';
import { ARITHMETIC, nonZero } from '../numbers/arithmetic.js';
import { DATE_ARITHMETIC } from '../time/date-arithmetic.js';
import { define, family, type Overload, plain, sited, TOTAL, TOTAL_OR_NULL, TOTAL_VOLATILE } from '../define.js';
import type { Argument, CallSite } from '../definition.js';
import { randomNumbers, seeded } from '../distribution/distribution.js';
import { negateInterval } from '../time/interval-arithmetic.js';
import { type Division, divideCeiled, toDecimals } from '../numbers/rounding.js';
import { onFloat } from '../numbers/trigonometry.js';
import { lastResort, orNull, overloadsNamed } from './overloads.js';

/** Beyond these, a double has no digit to round. */
const MAX_FLOAT_DECIMALS = 400;

const operator = (name: string, operands: number): Overload[] =>
  overloadsNamed(name, ARITHMETIC, DATE_ARITHMETIC).filter(({ params }) => params.length === operands);

const logarithm = (compute: (value: number) => number, bound: number): Overload =>
  plain(['float8'], FLOAT8, (value: number) => (value <= bound ? null : compute(value)), TOTAL_OR_NULL);

export const divideHalfEven: Division = (dividend, divisor) => {
  const rounded = divideRounded(dividend, divisor);
  const isTie = magnitude(dividend % divisor) * 2n === divisor;
  return isTie && rounded % 2n !== 0n ? dividend / divisor : rounded;
};

/** Rounds the digits that the float is shown with, as Spark does: 2.675 is a half, though its double is just below. */
const floatToDecimals = (divide: Division): Overload =>
  plain(['float8', 'int4'], FLOAT8, (value: number, decimals: number) => {
    if (!Number.isFinite(value)) return value;
    const { unscaled, scale } = parseDecimal(String(value));
    const kept = Math.max(decimals, -MAX_FLOAT_DECIMALS);
    return kept >= scale ? value : Number(`${divide(unscaled, pow10(scale - kept))}e${-kept}`);
  });

const resultOf = ({ returns }: Overload, args: readonly Argument[]): SqlType =>
  typeof returns === 'function' ? returns(args) : returns;

const atNoDecimals = (overload: Overload): Overload => ({
  ...overload,
  params: overload.params.slice(0, 1),
  returns: (args) => resultOf(overload, [...args, { type: INT8, constant: 0 }]),
  body: (site) => {
    const body = overload.body(site);
    return (value) => body(value, 0);
  },
});

/** Rounding away from zero reaches the place that was asked for, however small the number is. */
const outward = (divide: Division): Overload => {
  const overload = toDecimals(divide);
  const returns = (args: readonly Argument[]): SqlType => {
    const type = numericFor(resultOf(overload, args));
    const places = -Number(args[1].constant ?? -MAX_PRECISION);
    return numericWith(
      Math.max(integerDigits(type), Math.min(places + 1, MAX_PRECISION - type.scale)),
      type.scale,
      type.flexible,
    );
  };
  return { ...overload, returns };
};

const halfEven = [toDecimals(divideHalfEven), lastResort(floatToDecimals(divideHalfEven))];

const wholeQuotient = ({ argTypes }: CallSite) => {
  const [left, right] = argTypes.map((type) => pow10(numericFor(type).scale));
  return (a: bigint, b: bigint) => checkInt8((a * right) / (nonZero(b) * left));
};

const signOfInterval = plain(
  ['interval'],
  FLOAT8,
  (interval: Interval) => Math.sign(Number(intervalSpan(interval))),
  TOTAL,
);

/** Marsaglia's polar method, as in Java, so that a seed gives the numbers that it gives in Spark. */
function normalNumbers(next: () => number): () => number {
  const ready: number[] = [];
  return () => {
    while (ready.length === 0) {
      const [x, y] = [2 * next() - 1, 2 * next() - 1];
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      ready.push(y * factor, x * factor);
    }
    return ready.pop() as number;
  };
}

function logToBase(base: number, value: number): number {
  if (base <= 0 || value <= 0) throw invalidArgument('cannot take logarithm of zero or of a negative number');
  return Math.log(value) / nonZero(Math.log(base));
}

// prettier-ignore
export const NUMBERS = family(
  "Spark's mathematics",
  define('DIV', 'Serves `a DIV b`: the quotient as a `bigint`, cut toward zero.', { '-7 DIV 2': '-3', '1 + 7.5 DIV 2.5 * 2': '7' },
    plain(['int8', 'int8'], INT8, (a: bigint, b: bigint) => checkInt8(a / nonZero(b))),
    plain(['int4', 'int4'], INT8, (a: number, b: number) => BigInt(Math.trunc(a / nonZero(b)))),
    sited(['numeric', 'numeric'], INT8, wholeQuotient),
    plain(['interval', 'interval'], INT8, (a, b) => checkInt8(intervalSpan(a) / nonZero(intervalSpan(b))))),
  define('try_add', 'Adds; NULL on overflow.', { 'try_add(2000000000, 2000000000)': null }, ...operator('+', 2).map(orNull)),
  define('try_subtract', 'Subtracts; NULL on overflow.', { 'try_subtract(5, 8)': '-3' }, ...operator('-', 2).map(orNull)),
  define('try_multiply', 'Multiplies; NULL on overflow.', { 'try_multiply(65536, 65536)': null }, ...operator('*', 2).map(orNull)),
  define('try_divide', 'Divides, and integers give a float; NULL on overflow or for a zero divisor.',
    { 'try_divide(7, 2)': '3.5', 'try_divide(7.5, 0)': null },
    ...operator('/', 2).filter(({ params }) => !/^int\d/.test(params[0])).map(orNull)),
  define('try_mod', 'The remainder; NULL for a zero divisor.', { 'try_mod(7, 0)': null }, ...operator('%', 2).map(orNull)),
  define('mod', 'The remainder of floats, with the sign of the dividend.', { 'mod(-7.5D, 2)': '-1.5' },
    lastResort(plain(['float8', 'float8'], FLOAT8, (a: number, b: number) => a % nonZero(b)))),
  define('pmod', 'The remainder of floats, not negative for a positive divisor.', { 'pmod(-7.5D, 2)': '0.5' },
    lastResort(plain(['float8', 'float8'], FLOAT8, (a: number, b: number) => (a % nonZero(b) < 0 ? ((a % b) + b) % b : a % b)))),
  define('negative', 'Negates.', { 'negative(2.5)': '-2.5' }, ...operator('-', 1)),
  define('positive', 'The value itself.', { 'positive(-2.5)': '-2.5' }, ...operator('+', 1)),
  define('abs', 'The length of an interval, without its sign.', { "abs(interval '-90 minutes')": '01:30:00' },
    lastResort(plain(['interval'], { kind: 'interval' }, (interval) => (intervalSpan(interval) < 0n ? negateInterval(interval) : interval)))),
  define('signum', 'The sign, as a float.', { 'signum(-3)': '-1' }, onFloat(Math.sign), signOfInterval),
  define('sign', 'The sign of an interval.', { "sign(interval '1 day')": '1' }, lastResort(signOfInterval)),
  define('round', 'Rounds a float to some decimals. Halves go away from zero.', { 'round(2.675::float8, 2)': '2.68' },
    lastResort(floatToDecimals(divideRounded))),
  define('bround', 'Rounds to a whole number or to some decimals. Halves go to even.', { 'bround(0.125, 2)': '0.12', 'bround(3.5)': '4' },
    ...halfEven, ...halfEven.map(atNoDecimals)),
  define('rint', 'The nearest whole float. Halves go to even.', { 'rint(4.5)': '4' }, onFloat(roundHalfEven)),
  define('floor', 'Rounds down to some decimals.', { 'floor(-1.234, 1)': '-1.3' }, outward(divideFloored), lastResort(floatToDecimals(divideFloored))),
  define('ceil ceiling', 'Rounds up to some decimals.', { 'ceil(1234, -2)': '1300' }, outward(divideCeiled), lastResort(floatToDecimals(divideCeiled))),
  define('e', "Euler's number.", { 'round(e(), 3)': '2.718' }, plain([], FLOAT8, () => Math.E, TOTAL)),
  define('expm1', '`exp(x) - 1`, exact near zero.', { 'expm1(1e-20)': '1e-20' }, onFloat(Math.expm1)),
  define('log1p', '`ln(1 + x)`, exact near zero; NULL from -1 down.', { 'log1p(1e-20)': '1e-20' }, logarithm(Math.log1p, -1)),
  define('log2', 'The logarithm to base 2; NULL from 0 down.', { 'log2(1024)': '10' }, logarithm(Math.log2, 0)),
  define('log', 'The logarithm of a float to the base that comes first.', { 'log(2, 4::float8)': '2' }, lastResort(plain(['float8', 'float8'], FLOAT8, logToBase))),
  define('hypot', 'The length of the hypotenuse.', { 'hypot(5, 12)': '13' }, plain(['float8', 'float8'], FLOAT8, Math.hypot, TOTAL)),
  define('sec', 'The secant of radians.', { 'sec(pi())': '-1' }, onFloat((angle) => 1 / Math.cos(angle))),
  define('csc', 'The cosecant of radians.', { 'csc(pi() / 2)': '1' }, onFloat((angle) => 1 / Math.sin(angle))),
  define('random', 'The same as `rand` with a seed.', { 'random(7) = rand(7)': 't' }, seeded()),
  define('randn', 'A random number from the standard normal distribution, repeatable with a seed.', { 'abs(randn(7)) < 9': 't' },
    sited([], FLOAT8, ({ seed }) => normalNumbers(randomNumbers(BigInt(seed))), TOTAL_VOLATILE), seeded(normalNumbers)),
);
