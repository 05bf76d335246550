import { SqlError, unsupported } from '../../errors.js';
import { MAX_DIMENSIONS } from '../../types/nested/array-text.js';
import { lowerBoundOf, NAME } from '../../types/system/types.js';
import {
  arrayOf,
  BOOLEAN,
  dimensionsOf,
  INT4,
  isPlainArray,
  type SqlType,
  TEXT,
  withDimensions,
} from '../../types/type.js';
import type { Value } from '../../types/value.js';
import {
  define,
  family,
  firstArgumentType,
  type Overload,
  plain,
  SEES_NULLS,
  sited,
  TOTAL,
  TOTAL_OR_NULL,
} from '../define.js';
import type { Argument, Body, CallSite } from '../definition.js';
import {
  elementOf,
  firstElementType,
  identitiesOf,
  identityOf,
  isSame,
  lastArgumentType,
  leavesOf,
  type List,
} from './elements.js';
import { bounded, checkCount } from './limits.js';

const READS_BOUNDS = { readsBounds: true } as const;

/** `body` is given the position of the first element of the first argument. */
const fromStart = (body: (start: number) => Body) => (site: CallSite) => body(lowerBoundOf(site.argTypes[0]));

const appending = plain(
  ['sameArray', 'same'],
  firstArgumentType,
  (array: List | null, element: Value) => bounded([...(array ?? []), element]),
  SEES_NULLS,
);

const prepending = plain(
  ['same', 'sameArray'],
  lastArgumentType,
  (element: Value, array: List | null) => bounded([element, ...(array ?? [])]),
  SEES_NULLS,
);

const joining = plain(
  ['sameArray', 'sameArray'],
  firstArgumentType,
  (a: List | null, b: List | null) => (a && b ? bounded([...a, ...b]) : (a ?? b)),
  SEES_NULLS,
);

/** NULL elements match nothing. */
const matching = (test: (left: List, right: List, isIn: (list: List) => (value: Value) => boolean) => boolean) =>
  sited(
    ['sameArray', 'sameArray'],
    BOOLEAN,
    ({ argTypes: [type] }) =>
      (a: List, b: List) =>
        test(leavesOf(a, type), leavesOf(b, type), (list) => {
          const members = identitiesOf(list);
          return (value) => value !== null && members.has(identityOf(value));
        }),
    TOTAL,
  );

/** The length of each dimension, going by first elements. */
const lengthsOf = (value: Value, type: SqlType): number[] =>
  isPlainArray(type) && Array.isArray(value) ? [value.length, ...lengthsOf(value[0] as Value, type.element)] : [];

/** An empty array has no dimensions. */
const ofLengths = (
  params: Overload['params'],
  returns: SqlType,
  body: (lengths: number[], at: number, start: number) => Value,
) =>
  sited(
    params,
    returns,
    ({ argTypes }) =>
      (array: List, dimension: number) => {
        const lengths = lengthsOf(array, argTypes[0]);
        return lengths.includes(0) ? null : body(lengths, dimension, lowerBoundOf(argTypes[0]));
      },
    { ...TOTAL_OR_NULL, ...READS_BOUNDS },
  );

const position = fromStart((first) => (array: List | null, element: Value, start: number | null = first) => {
  if (!array?.length || (element === null && !array.includes(null))) return null;
  if (start === null) throw new SqlError('22004', 'initial position must not be null');
  const index = array.findIndex((each, i) => i + first >= start && isSame(each, element));
  return index < 0 ? null : index + first;
});

function trim(array: List, count: number): List {
  if (count >= 0 && count <= array.length) return array.slice(0, array.length - count);
  throw new SqlError('2202E', `number of elements to trim must be between 0 and ${array.length}`);
}

/** Lengths that are not constant are taken to be one. */
function filledType([{ type }, { constant }]: readonly Argument[]) {
  const dimensions = Array.isArray(constant) ? constant.length : 1;
  if (dimensions <= MAX_DIMENSIONS) return withDimensions(type, dimensionsOf(type) + Math.max(dimensions, 1));
  const message = `number of array dimensions (${dimensions}) exceeds the maximum allowed (${MAX_DIMENSIONS})`;
  throw new SqlError('54000', message);
}

const filling = sited(
  ['any', 'array'],
  filledType,
  ({ argTypes, type }) =>
    (element: Value, lengths: readonly (number | null)[] | null) => {
      if (lengths === null) throw new SqlError('22004', 'dimension array or low bound array cannot be null');
      if (lengths.includes(null)) throw new SqlError('22004', 'dimension values cannot be null');
      if (lengths.length === 0 || lengths.includes(0)) return [];
      if (lengths.length !== dimensionsOf(type) - dimensionsOf(argTypes[0])) {
        throw unsupported('array_fill of several dimensions that are not constant');
      }
      return (lengths as number[]).reduceRight((inner: Value, length) => {
        return new Array<Value>(checkCount(length < 0 ? Infinity : length, inner)).fill(inner);
      }, element);
    },
  { ...SEES_NULLS, argumentTypes: ([{ type }]) => [type, arrayOf(INT4)] },
);

/** Takes a lower and an upper bound for each dimension. */
function slice(array: List, ...[lower, upper, ...inner]: number[]): List {
  const part = array.slice(Math.max(lower, 1) - 1, Math.max(upper, 0));
  if (inner.length === 0) return part;
  const rows = part.map((row) => row && slice(row as List, ...inner));
  return rows.some((row) => (row as List | null)?.length) ? rows : [];
}

// prettier-ignore
export const ARRAYS = family(
  'Arrays',
  define('[]', 'Serves `a[i]`: the element at a position counted from 1, or NULL.', { '(ARRAY[7, 8, 9])[2]': '8' },
    sited(['array', 'int4'], firstElementType, fromStart((start) => (array: List, at: number) => array[at - start] ?? null),
      { ...TOTAL_OR_NULL, ...READS_BOUNDS })),
  define('[:]', 'Serves `a[i:j]`: the elements from one position to another. Either may be left out.',
    { '(ARRAY[7, 8, 9])[2:]': '{8,9}' },
    sited(['array', 'int4', 'int4'], ([{ type }]) => arrayOf(elementOf(type)),
      fromStart((start) => (array: List, ...bounds: number[]) => slice(array, ...bounds.map((bound) => bound + 1 - start))),
      { ...TOTAL, ...READS_BOUNDS, variadic: true })),
  define('||', 'Joins two arrays, or an array and an element. A NULL array counts as empty.',
    { 'ARRAY[1] || ARRAY[2, 3]': '{1,2,3}', '0 || ARRAY[1] || 2': '{0,1,2}' },
    joining, appending, prepending),
  define('@>', 'Whether the left array has every element of the right.', { 'ARRAY[1, 2, 3] @> ARRAY[3, 1]': 't' },
    matching((left, right, isIn) => right.every(isIn(left)))),
  define('<@', 'Whether the right array has every element of the left.', { 'ARRAY[4] <@ ARRAY[1, 2]': 'f' },
    matching((left, right, isIn) => left.every(isIn(right)))),
  define('&&', 'Whether two arrays share an element.', { 'ARRAY[1, 2] && ARRAY[2, 5]': 't' },
    matching((left, right, isIn) => left.some(isIn(right)))),
  define('cardinality', 'The number of elements in all dimensions.', { 'cardinality(ARRAY[[1, 2], [3, 4]])': '4' },
    sited(['array'], INT4, ({ argTypes }) => (array: List) => leavesOf(array, argTypes[0]).length, TOTAL)),
  define('array_length', 'The length of a dimension, or NULL for an empty array.',
    { 'array_length(ARRAY[5, 6], 1)': '2' },
    ofLengths(['array', 'int4'], INT4, (lengths, dimension) => lengths[dimension - 1] ?? null)),
  define('array_upper', 'The last position of a dimension, or NULL for an empty array.', { 'array_upper(ARRAY[[5, 6, 7]], 2)': '3' },
    ofLengths(['array', 'int4'], INT4, (lengths, dimension, start) => (lengths[dimension - 1] ? lengths[dimension - 1] + start - 1 : null))),
  define('array_lower', 'The first position of a dimension: 1, 0 for a vector, or NULL for an empty array.', { 'array_lower(ARRAY[5], 1)': '1' },
    ofLengths(['array', 'int4'], INT4, (lengths, dimension, start) => (lengths[dimension - 1] ? start : null))),
  define('array_ndims', 'The number of dimensions.', { 'array_ndims(ARRAY[[1], [2]])': '2' },
    ofLengths(['array'], INT4, (lengths) => lengths.length)),
  define('array_dims', 'The bounds of the dimensions, as text.', { 'array_dims(ARRAY[[1], [2]])': '[1:2][1:1]' },
    ofLengths(['array'], TEXT, (lengths, _, start) => lengths.map((length) => `[${start}:${length + start - 1}]`).join(''))),
  define('array_append', 'Adds an element at the end.', { 'array_append(ARRAY[1], 2)': '{1,2}' }, appending),
  define('array_prepend', 'Adds an element at the start. The array may also come first, as in Spark, where NULL stays NULL.',
    { 'array_prepend(1, ARRAY[2])': '{1,2}', 'array_prepend(ARRAY[2], 1)': '{1,2}' },
    prepending,
    plain(['sameArray', 'same'], firstArgumentType, (array: List | null, element: Value) => array && bounded([element, ...array]), SEES_NULLS)),
  define('array_cat', 'Joins two arrays.', { "array_cat(ARRAY[1], '{2,3}')": '{1,2,3}' }, joining),
  define('array_remove', 'Leaves out the elements that equal a value, which may be NULL.', { 'array_remove(ARRAY[1, 2, 1], 1)': '{2}' },
    plain(['sameArray', 'same'], firstArgumentType,
      (array: List | null, unwanted: Value) => array && array.filter((each) => !isSame(each, unwanted)), { ...SEES_NULLS, ...TOTAL })),
  define('array_replace', 'Replaces the elements that equal a value.', { 'array_replace(ARRAY[1, NULL], NULL, 0)': '{1,0}' },
    plain(['sameArray', 'same', 'same'], firstArgumentType,
      (array: List | null, old: Value, fresh: Value) => array && bounded(array.map((each) => (isSame(each, old) ? fresh : each))), SEES_NULLS)),
  define('array_position', 'The first position of a value, from a start, or NULL.', { "array_position(ARRAY['a', 'b', 'a'], 'a', 2)": '3' },
    sited(['sameArray', 'same'], INT4, position, { ...SEES_NULLS, ...TOTAL, ...READS_BOUNDS }),
    sited(['sameArray', 'same', 'int4'], INT4, position, { ...SEES_NULLS, ...READS_BOUNDS })),
  define('array_positions', 'All positions of a value.', { "array_positions(ARRAY['a', 'b', 'a'], 'a')": '{1,3}' },
    sited(['sameArray', 'same'], arrayOf(INT4),
      fromStart((start) => (array: List | null, sought: Value) => array && array.flatMap((each, i) => (isSame(each, sought) ? [i + start] : []))),
      { ...SEES_NULLS, ...TOTAL, ...READS_BOUNDS })),
  define('array_fill', 'An array of copies of a value, with dimensions of the given lengths.',
    { 'array_fill(0, ARRAY[2, 3])': '{{0,0,0},{0,0,0}}' }, filling),
  define('current_schemas', 'The schemas of the search path that exist, after `pg_catalog` if the argument is true.',
    { 'current_schemas(true)': '{pg_catalog,public}' },
    sited(['boolean'], arrayOf(NAME), ({ environment: { searchPath = [] } }) => (withImplicit: boolean) =>
      (withImplicit && !searchPath.includes('pg_catalog') ? ['pg_catalog', ...searchPath] : searchPath), TOTAL)),
  define('trim_array', 'Leaves out the last elements.', { 'trim_array(ARRAY[1, 2, 3], 2)': '{1}' },
    plain(['array', 'int4'], firstArgumentType, trim)),
);
