import { SqlError } from '../../errors.js';
import { invalidArgument } from '../../types/errors.js';
import { arrayOf, BOOLEAN, INT4, type SqlType, structOf } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import {
  define,
  family,
  firstArgumentType,
  OR_NULL,
  type Overload,
  plain,
  SEES_NULLS,
  sited,
  TOTAL,
  TOTAL_OR_NULL,
} from '../define.js';
import type { Argument, CallSite } from '../definition.js';
import { sparkHash } from '../distribution/murmur3.js';
import {
  arrayOfFirst,
  distinct,
  elementOf,
  firstElementType,
  identitiesOf,
  identityOf,
  isSame,
  type List,
  nullsLast,
} from './elements.js';
import { bounded, checkCount } from './limits.js';
import { SEQUENCES } from './sequences.js';
import { UNTYPED_ARRAY } from './untyped.js';

const present = (array: List): List => array.filter((each) => each !== null);
const nulls = (count: number): List => new Array<Value>(checkCount(Math.max(count, 0))).fill(null);

/** From a position that counts from 1, or backwards from -1. */
function indexAt(array: List, position: bigint): number {
  if (position === 0n)
    throw new SqlError('22003', 'array positions start at 1, or at -1 from the end, and cannot be 0');
  return position > 0n ? Number(position) - 1 : array.length + Number(position);
}

function elementAt(array: List, position: bigint): Value {
  const index = indexAt(array, position);
  if (index >= 0 && index < array.length) return array[index];
  throw new SqlError('22003', `position ${position} is outside an array of ${array.length} elements`, {
    hint: 'try_element_at gives NULL instead.',
  });
}

function slice(array: List, position: bigint, length: bigint): List {
  const index = indexAt(array, position);
  if (length < 0n) throw invalidArgument('the length of a slice must not be negative');
  return index < 0 ? [] : array.slice(index, index + Number(length));
}

function insert(array: List | null, position: bigint | null, element: Value): Value {
  if (array === null || position === null) return null;
  const index = indexAt(array, position) + Number(position < 0n);
  if (index < 0) return bounded([element, ...nulls(-index), ...array]);
  return bounded([...array.slice(0, index), ...nulls(index - array.length), element, ...array.slice(index)]);
}

function repeat(element: Value, count: bigint | null): Value {
  return count === null ? null : new Array<Value>(checkCount(Math.max(Number(count), 0), element)).fill(element);
}

const contains = (array: List, sought: Value): Value =>
  array.some((each) => isSame(each, sought)) || (array.includes(null) ? null : false);

function overlap(a: List, b: List): Value {
  const members = identitiesOf(present(a));
  if (b.some((each) => members.has(identityOf(each)))) return true;
  return a.length > 0 && b.length > 0 && (a.includes(null) || b.includes(null)) ? null : false;
}

const keeping = (isShared: boolean): Overload =>
  plain(
    ['sameArray', 'sameArray'],
    firstArgumentType,
    (a: List, b: List) => {
      const members = identitiesOf(b);
      return distinct(a.filter((each) => members.has(identityOf(each)) === isShared));
    },
    TOTAL,
  );

const extreme = (direction: 1 | -1): Overload => {
  const better = (best: Value, each: Value) => (best === null || direction * nullsLast(each, best) > 0 ? each : best);
  return plain(['array'], firstElementType, (array: List) => present(array).reduce(better, null), TOTAL_OR_NULL);
};

function sort(array: List, isAscending = true): List {
  const values = present(array);
  const sorted = [...nulls(array.length - values.length), ...values.toSorted(nullsLast)];
  return isAscending ? sorted : sorted.reverse();
}

function shuffling({ seed }: CallSite) {
  let draws = 0;
  return (array: List): List => {
    const shuffled = [...array];
    for (let i = shuffled.length - 1; i > 0; i--) {
      const other = (sparkHash(draws++ | 0, INT4, seed | 0) >>> 0) % (i + 1);
      [shuffled[i], shuffled[other]] = [shuffled[other], shuffled[i]];
    }
    return shuffled;
  };
}

function zip(...arrays: List[]): List {
  const length = Math.max(...arrays.map((array) => array.length));
  checkCount(length * arrays.length);
  return bounded(Array.from({ length }, (_, i) => arrays.map((array) => array[i] ?? null)));
}

const zippedType = (args: readonly Argument[]): SqlType =>
  arrayOf(structOf(args.map(({ type }, i) => ({ field: String(i), type: elementOf(type) }))));

function flattenedType(args: readonly Argument[]): SqlType {
  const inner = firstElementType(args);
  if (inner.kind === 'array') return inner;
  throw new SqlError('42804', 'the argument of flatten must be an array of arrays');
}

const flatten = (arrays: readonly (List | null)[]): Value => (arrays.includes(null) ? null : arrays.flat());

// prettier-ignore
export const SPARK_ARRAYS = family(
  "Spark's array functions",
  define('array', 'An array of its arguments, as `ARRAY[...]`. With none it takes the type of the arrays that it meets.',
    { 'array(1, NULL, 3)': '{1,NULL,3}', 'coalesce(NULL::int[], array())': '{}' },
    plain([], UNTYPED_ARRAY, () => [], TOTAL),
    plain(['same'], arrayOfFirst, (...elements: Value[]) => bounded(elements), { ...SEES_NULLS, variadic: true })),
  define('size array_size', 'The number of elements in the first dimension.', { 'size(array(4, 5))': '2', 'array_size(array())': '0' },
    plain(['array'], INT4, (array: List) => array.length, TOTAL)),
  define('array_contains', 'Whether a value is an element, as `= ANY`.', { 'array_contains(array(4, 5), 5)': 't' },
    plain(['sameArray', 'same'], BOOLEAN, contains, TOTAL_OR_NULL)),
  define('element_at', 'The element at a position counted from 1, or from the end if negative. It must exist.',
    { 'element_at(array(4, 5, 6), -1)': '6' },
    plain(['array', 'int8'], firstElementType, elementAt, OR_NULL)),
  define('try_element_at', 'The same, or NULL outside the array.', { 'try_element_at(array(4, 5), 3)': null },
    plain(['array', 'int8'], firstElementType, (array: List, at: bigint) => array[indexAt(array, at)] ?? null, OR_NULL)),
  define('get', 'The element at an index counted from 0, or NULL.', { 'get(array(4, 5), 0)': '4' },
    plain(['array', 'int8'], firstElementType, (array: List, at: bigint) => array[Number(at)] ?? null, TOTAL_OR_NULL)),
  define('slice', 'So many elements from a position counted from 1, or from the end if negative.',
    { 'slice(array(4, 5, 6, 7), 2, 2)': '{5,6}' },
    plain(['array', 'int8', 'int8'], firstArgumentType, slice)),
  define('sort_array', 'Sorts upwards with NULLs first, or in reverse if the second argument is false.',
    { 'sort_array(array(5, NULL, 4))': '{NULL,4,5}', 'sort_array(array(4, 5), false)': '{5,4}' },
    plain(['array'], firstArgumentType, sort),
    plain(['array', 'boolean'], firstArgumentType, sort)),
  define('reverse', 'The elements from last to first.', { 'reverse(array(4, 5))': '{5,4}' },
    plain(['array'], firstArgumentType, (array: List) => array.toReversed(), TOTAL)),
  define('shuffle', 'The elements in a random order.', { 'sort_array(shuffle(array(6, 4, 5)))': '{4,5,6}' },
    sited(['array'], firstArgumentType, shuffling, { ...TOTAL, volatile: true })),
  define('concat', 'Joins arrays, as in Spark. It is NULL if any is.', { 'concat(array(4), array(5, 6))': '{4,5,6}' },
    plain(['sameArray'], firstArgumentType, (...arrays: List[]) => bounded(arrays).flat(), { variadic: true })),
  define('flatten', 'Joins the arrays in an array. It is NULL if any is.', { 'flatten(array(array(4), array(5, 6)))': '{4,5,6}' },
    plain(['array'], flattenedType, flatten, TOTAL_OR_NULL)),
  define('array_distinct', 'The first of each set of equal elements.', { 'array_distinct(array(5, 4, 5))': '{5,4}' },
    plain(['array'], firstArgumentType, distinct, TOTAL)),
  define('array_union', 'The distinct elements of either array.', { 'array_union(array(4, 5), array(6, 4))': '{4,5,6}' },
    plain(['sameArray', 'sameArray'], firstArgumentType, (a: List, b: List) => bounded(distinct([...a, ...b])))),
  define('array_intersect', 'The distinct elements that both arrays have.', { 'array_intersect(array(4, 5), array(6, 4))': '{4}' },
    keeping(true)),
  define('array_except', 'The distinct elements that only the first array has.', { 'array_except(array(4, 5), array(6, 4))': '{5}' },
    keeping(false)),
  define('arrays_overlap', 'Whether two arrays share an element. It is NULL if only a NULL element might be shared.',
    { 'arrays_overlap(array(4, 5), array(5))': 't', 'arrays_overlap(array(4, NULL), array(5))': null },
    plain(['sameArray', 'sameArray'], BOOLEAN, overlap, TOTAL_OR_NULL)),
  define('array_min', 'The smallest element that is not NULL.', { 'array_min(array(5, NULL, 4))': '4' }, extreme(-1)),
  define('array_max', 'The largest element that is not NULL.', { 'array_max(array(5, NULL, 4))': '5' }, extreme(1)),
  define('array_compact', 'Leaves out NULLs.', { 'array_compact(array(4, NULL))': '{4}' },
    plain(['array'], firstArgumentType, present, TOTAL)),
  define('array_repeat', 'An array of so many copies.', { "array_repeat('ho', 3)": '{ho,ho,ho}' },
    plain(['any', 'int8'], arrayOfFirst, repeat, SEES_NULLS)),
  define('array_insert', 'Puts an element at a position counted from 1, or from the end if negative. A gap is filled with NULLs.',
    { 'array_insert(array(4, 6), 2, 5)': '{4,5,6}', 'array_insert(array(4), -3, 2)': '{2,NULL,4}' },
    plain(['sameArray', 'int8', 'same'], firstArgumentType, insert, SEES_NULLS)),
  define('arrays_zip', 'A struct for each position. Its fields are named after columns, or else numbered from 0.',
    { '(arrays_zip(array(4, 5), array(6)))[2]."0"': '5' },
    plain(['array'], zippedType, zip, { variadic: true })),
  define('sequence', 'From a start to a stop, by a step that is otherwise 1 or a day, in either direction.',
    { 'sequence(3, 1)': '{3,2,1}', "sequence(date '2024-01-31', date '2024-03-31', interval '1 month')": '{2024-01-31,2024-02-29,2024-03-31}' },
    ...SEQUENCES),
);
