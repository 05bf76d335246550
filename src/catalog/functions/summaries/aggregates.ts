import { numericFor, numericWith } from '../../types/coercion.js';
import { integerDigits } from '../../types/numbers/decimal.js';
import { FLOAT_KINDS } from '../../types/numbers/float.js';
import { INTEGER_KINDS } from '../../types/numbers/integer.js';
import { readsAsText } from '../../types/system/casts.js';
import { isOid, OID } from '../../types/system/types.js';
import {
  arrayOf,
  BOOLEAN,
  BYTEA,
  FLOAT8,
  INT8,
  INTERVAL,
  type NumericType,
  type SqlType,
  TEXT,
} from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { type AggregateOverload, define, family, firstArgumentType } from '../define.js';
import type { AggregateFunction, Argument } from '../definition.js';
import { fromNumerics, inexactType } from '../numbers/numeric-types.js';
import { accumulated, averaged, collected, over, reduced } from './define.js';

/** Room for ten billion rows, and always more digits than 64 bits hold. */
export const SUM_EXTRA_DIGITS = 10;
const LEAST_SUM_PRECISION = 19;

export const sumType = ({ precision, scale, flexible }: NumericType): NumericType =>
  numericWith(Math.max(LEAST_SUM_PRECISION, precision + SUM_EXTRA_DIGITS) - scale, scale, flexible);

export const averageType = ([{ type }]: readonly Argument[]): SqlType =>
  inexactType(integerDigits(numericFor(type)), numericFor(type));

export const AVERAGES: readonly AggregateOverload[] = [
  ...[...INTEGER_KINDS, 'numeric' as const].map((kind) => averaged([kind], averageType)),
  ...FLOAT_KINDS.map((kind) => averaged([kind], FLOAT8)),
  averaged(['interval'], INTERVAL),
];

/** Each value but the first follows its own separator. */
function separated<T>(values: T[], separators: (T | null)[]): T[] {
  const parts: T[] = [];
  values.forEach((value, i) => {
    if (i > 0 && separators[i] !== null) parts.push(separators[i]);
    parts.push(value);
  });
  return parts;
}

const bitwise = (operate: (a: number, b: number) => number): AggregateOverload[] =>
  // JavaScript's bit operators take two bigints as well as two numbers.
  INTEGER_KINDS.map((kind) => reduced([kind], { kind }, operate));

const joinText = (values: string[], separators?: (string | null)[]): string =>
  (separators ? separated(values, separators) : values).join('');

const joinBytes = (values: Uint8Array[], separators?: (Uint8Array | null)[]): Uint8Array =>
  Buffer.concat(separators ? separated(values, separators) : values);

export const CONCATENATIONS: readonly AggregateOverload[] = [
  collected(['text', 'text'], TEXT, joinText),
  collected(['bytea', 'bytea'], BYTEA, joinBytes),
  collected(['text'], TEXT, joinText),
  collected(['bytea'], BYTEA, joinBytes),
].map((overload) => ({ ...overload, withinGroup: 'order' }));

/** PostgreSQL takes a name or a `"char"` as text, and a `reg*` value as an OID. */
const comparedAs = ([{ type }]: readonly Argument[]): SqlType[] => [
  isOid(type) ? OID : type.alias && readsAsText(type) ? TEXT : type,
];

const extreme = (accumulator: 'min' | 'max'): AggregateOverload => ({
  ...accumulated(['any'], firstArgumentType, accumulator),
  argumentTypes: comparedAs,
});

export const listType = ([{ type }]: readonly Argument[]): SqlType => arrayOf(type);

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
    accumulated(['interval'], INTERVAL, 'sum')),
  define('avg', 'The mean.', { [over('avg(x)')]: '3.0000000000000000' }, ...AVERAGES),
  define('min', 'The smallest value.', { [over('min(x)')]: '1' }, extreme('min')),
  define('max', 'The largest value.', { [over('max(x)')]: '6' }, extreme('max')),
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
    ...CONCATENATIONS),
  define('array_agg', 'The values as an array, NULLs included.', { [over('array_agg(x ORDER BY x DESC)', '(1), (NULL), (2)')]: '{NULL,2,1}' },
    collected(['any'], listType, (values: Value[]) => values, { keepsNulls: true })),
);
