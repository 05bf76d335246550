import { SqlError } from '../../errors.js';
import { typeName } from '../../types/names.js';
import { BOOLEAN, FLOAT8, INT4, type SqlType, TEXT, UNKNOWN } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { isSame } from '../collections/elements.js';
import { numberedType } from '../collections/structs.js';
import { matchTypes } from '../collections/untyped.js';
import {
  define,
  family,
  firstArgumentType,
  type Overload,
  plain,
  TOTAL,
  TOTAL_OR_NULL,
  TOTAL_SEES_NULLS,
} from '../define.js';
import type { Argument } from '../definition.js';
import { casting, lastResort, withOptional } from './overloads.js';

const NUMBER_KINDS = ['int2', 'int4', 'int8', 'numeric', 'float4', 'float8'] as const;

const zeroIfNull = (kind: (typeof NUMBER_KINDS)[number]): Overload =>
  plain(
    [kind],
    firstArgumentType,
    (value) => value ?? (kind === 'int8' || kind === 'numeric' ? 0n : 0),
    TOTAL_SEES_NULLS,
  );

function sharedType(args: readonly Argument[]): SqlType {
  const shared = args.reduce((a: SqlType, { type: b }) => {
    const type = matchTypes(a, b);
    if (type) return type;
    throw new SqlError('42804', `DECODE types ${typeName(a)} and ${typeName(b)} cannot be matched`);
  }, UNKNOWN);
  return shared.kind === 'unknown' ? TEXT : shared;
}

/** The subject and the searches have one type; the results and the default have another. */
function decodeTypes(args: readonly Argument[]): SqlType[] {
  const isResult = (i: number): boolean => i > 0 && (i % 2 === 0 || i === args.length - 1);
  const [search, result] = [false, true].map((wanted) => sharedType(args.filter((_, i) => isResult(i) === wanted)));
  return args.map((_, i) => (isResult(i) ? result : search));
}

function decode(subject: Value, ...rest: Value[]): Value {
  for (let i = 0; i + 1 < rest.length; i += 2) if (isSame(subject, rest[i])) return rest[i + 1];
  return rest.length % 2 ? rest[rest.length - 1] : null;
}

function raise(message: string | null): never {
  throw new SqlError('P0001', message ?? 'raised with no message');
}

// prettier-ignore
export const CONDITIONALS = family(
  "Spark's conditions",
  define('isnull', 'The same as `IS NULL`.', { 'isnull(nullif(4, 4))': 't' }, plain(['any'], BOOLEAN, (value) => value === null, TOTAL_SEES_NULLS)),
  define('isnotnull', 'The same as `IS NOT NULL`.', { "isnotnull('')": 't' }, plain(['any'], BOOLEAN, (value) => value !== null, TOTAL_SEES_NULLS)),
  define('equal_null', 'The same as `<=>`.', { 'equal_null(NULL, 7)': 'f' }, plain(['same', 'same'], BOOLEAN, isSame, TOTAL_SEES_NULLS)),
  define('isnan', 'Whether a number is NaN; false for NULL.', { "isnan('NaN'::real)": 't' }, plain(['float8'], BOOLEAN, Number.isNaN, TOTAL_SEES_NULLS)),
  define('nanvl', 'The first number, or the second if the first is NaN.', { "nanvl('NaN', 0.5)": '0.5' },
    plain(['float8', 'float8'], FLOAT8, (value, other) => (Number.isNaN(value) ? other : value), TOTAL_SEES_NULLS)),
  define('nullifzero', 'NULL in place of zero.', { 'nullifzero(0.0)': null },
    ...NUMBER_KINDS.map((kind) => plain([kind], firstArgumentType, (value) => (Number(value) === 0 ? null : value), TOTAL_OR_NULL))),
  define('zeroifnull', 'Zero in place of NULL.', { 'zeroifnull(NULL::int)': '0' }, ...NUMBER_KINDS.map(zeroIfNull)),
  define('decode', 'Compares a value with the first of each pair, NULL being equal to NULL, and gives the second, or a last default. All are computed.',
    { "decode(3, 1, 'gold', 2, 'silver', 'other')": 'other' },
    lastResort(plain(['any', 'any', 'any'], (args) => args[2].type, decode, { ...TOTAL_SEES_NULLS, variadic: true, argumentTypes: decodeTypes }))),
  define('elt', 'The text at a position among the other arguments, counted from 1.', { "elt(2, 'low', 'high')": 'high' },
    casting([INT4, () => TEXT], TEXT, (index: number | null, ...texts) => {
      if (index === null || (index >= 1 && index <= texts.length)) return index && texts[index - 1];
      throw new SqlError('2202E', `index ${index} out of valid range, 1..${texts.length}`);
    }, { nulls: 'custom', variadic: true })),
  define('struct_or_null', 'Serves `count(DISTINCT a, b)`: a struct of the arguments, or NULL if one is.', { 'struct_or_null(1, NULL) IS NULL': 't' },
    plain(['any'], numberedType, (...values) => values, { ...TOTAL, variadic: true })),
  define('assert_true', 'NULL if the condition holds, and otherwise error P0001, with a message if one is given.', { "assert_true(2 > 1, 'odd')": null },
    ...withOptional<'boolean' | 'text'>(['boolean'], 'text').map((params) =>
      plain(params, TEXT, (holds, message = 'assertion failed') => (holds ? null : raise(message)), { nulls: 'custom', volatile: true }))),
);
