import { numericFor, numericWith } from '../types/coercion.js';
import { integerDigits } from '../types/decimal.js';
import { FLOAT_KINDS } from '../types/float.js';
import { INTEGER_KINDS } from '../types/integer.js';
import { BOOLEAN, BYTEA, FLOAT8, INT8, INTERVAL, type NumericType, type SqlType, TEXT } from '../types/type.js';
import type { Interval } from '../types/value.js';
import { type AggregateOverload, define, family, firstArgumentType } from './define.js';
import type { Accumulator, AggregateFunction, Argument, Body, Signature } from './definition.js';
import { addIntervals, scaleInterval } from './interval-arithmetic.js';
import { fromNumerics, inexactType } from './numeric-types.js';

/** Room for ten billion rows, and always more digits than 64 bits hold. */
const SUM_EXTRA_DIGITS = 10;
const LEAST_SUM_PRECISION = 19;

const accumulated = (
  params: Signature['params'],
  returns: Signature['returns'],
  accumulator: Accumulator,
): AggregateOverload => ({ params, returns, computed: { by: 'accumulator', accumulator } });

const averaged = (params: Signature['params'], returns: Signature['returns']): AggregateOverload => ({
  params,
  returns,
  computed: { by: 'average' },
});

export const collected = (
  params: Signature['params'],
  returns: Signature['returns'],
  body: Body,
): AggregateOverload => ({
  params,
  returns,
  computed: { by: 'body', body: () => body },
});

const sumType = ({ precision, scale, flexible }: NumericType): NumericType =>
  numericWith(Math.max(LEAST_SUM_PRECISION, precision + SUM_EXTRA_DIGITS) - scale, scale, flexible);

const averageType = ([{ type }]: readonly Argument[]): SqlType =>
  inexactType(integerDigits(numericFor(type)), numericFor(type));

const sumIntervals = (intervals: Interval[]): Interval => intervals.reduce(addIntervals);

/** Each value but the first follows its own separator. */
const separated = <T>(values: T[], separators: (T | null)[]): T[] =>
  values.flatMap((value, i) => (i === 0 || separators[i] === null ? [value] : [separators[i], value]));

const bitwise = (operate: (a: number, b: number) => number): AggregateOverload[] =>
  // JavaScript's bit operators take two bigints as well as two numbers.
  INTEGER_KINDS.map((kind) => collected([kind], { kind }, (values: number[]) => values.reduce(operate)));

/** An example of an aggregate, as a subquery over rows of `x`, or of `x` and `y`. */
export const over = (call: string, rows = '(1), (2), (6)'): string =>
  `(SELECT ${call} FROM (VALUES ${rows}) t(${/\by\b/.test(call) ? 'x, y' : 'x'}))`;

// prettier-ignore
export const AGGREGATES = family<AggregateFunction>(
  'Aggregates',
  define('count', 'The number of rows, or of values that are not NULL.',
    { [over('count(*)')]: '3', [over('count(x)', '(1), (NULL)')]: '1' },
    accumulated([], INT8, 'countRows'),
    accumulated(['any'], INT8, 'count')),
  define('sum', 'The sum.', { [over('sum(x)')]: '9' },
    accumulated(['int2'], INT8, 'sum'),
    accumulated(['int4'], INT8, 'sum'),
    accumulated(['int8'], fromNumerics(sumType), 'sum'),
    accumulated(['numeric'], fromNumerics(sumType), 'sum'),
    ...FLOAT_KINDS.map((kind) => accumulated([kind], { kind }, 'sum')),
    collected(['interval'], INTERVAL, sumIntervals)),
  define('avg', 'The mean.', { [over('avg(x)')]: '3.0000000000000000' },
    ...[...INTEGER_KINDS, 'numeric' as const].map((kind) => averaged([kind], averageType)),
    ...FLOAT_KINDS.map((kind) => averaged([kind], FLOAT8)),
    collected(['interval'], INTERVAL, (values: Interval[]) => scaleInterval(sumIntervals(values), (part) => part / values.length))),
  define('min', 'The smallest value.', { [over('min(x)')]: '1' }, accumulated(['any'], firstArgumentType, 'min')),
  define('max', 'The largest value.', { [over('max(x)')]: '6' }, accumulated(['any'], firstArgumentType, 'max')),
  define('any_value', 'One of the values that are not NULL.', { [over('any_value(x)', '(NULL), (7)')]: '7' },
    accumulated(['any'], firstArgumentType, 'first')),
  define('bool_and every', 'Whether all values are true.', { [over('bool_and(x > 1)')]: 'f' },
    accumulated(['boolean'], BOOLEAN, 'min')),
  define('bool_or', 'Whether any value is true.', { [over('bool_or(x > 1)')]: 't' },
    accumulated(['boolean'], BOOLEAN, 'max')),
  define('bit_and', 'The bitwise AND.', { [over('bit_and(x)', '(6), (3)')]: '2' }, ...bitwise((a, b) => a & b)),
  define('bit_or', 'The bitwise OR.', { [over('bit_or(x)')]: '7' }, ...bitwise((a, b) => a | b)),
  define('bit_xor', 'The bitwise exclusive OR.', { [over('bit_xor(x)')]: '5' }, ...bitwise((a, b) => a ^ b)),
  define('string_agg', 'Joins the values with a separator.', { [over("string_agg(x, '-')", "('a'), ('b')")]: 'a-b' },
    collected(['text', 'text'], TEXT, (values, separators) => separated(values, separators).join('')),
    collected(['bytea', 'bytea'], BYTEA, (values, separators) => Buffer.concat(separated(values, separators)))),
);
