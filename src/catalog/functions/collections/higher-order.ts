import { SqlError } from '../../errors.js';
import { arrayOf, BOOLEAN, INT4, mapOf, type SqlType } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, firstArgumentType, type Overload, plain, SEES_NULLS, sited, TOTAL } from '../define.js';
import type { Argument, Body, CallSite, LambdaSignature, Parameter } from '../definition.js';
import { elementOf, type Entry, identityOf, lastArgumentType, type List, mapTypeOf, nullsLast } from './elements.js';
import { bounded, tally } from './limits.js';
import { commonTypeOf, mapMaker } from './maps.js';

/**
 * It is NULL when a collection is. The columns that its lambdas capture count as arguments and may be NULL, so it
 * cannot be declared strict.
 */
function higherOrder(
  params: readonly Parameter[],
  lambdas: readonly LambdaSignature[],
  returns: Overload['returns'],
  body: (lambdas: readonly Body[], site: CallSite) => Body,
  traits?: Pick<Overload, 'total' | 'argumentTypes'>,
): Overload {
  const atSite = (site: CallSite): Body => {
    const run = body(site.lambdas ?? [], site);
    return (...args: Value[]) => (args.some((arg, i) => arg === null && params[i] !== 'any') ? null : run(...args));
  };
  const all = [...params, ...lambdas.map(() => 'lambda' as const)];
  return sited(all, returns, atSite, { ...SEES_NULLS, lambdas, ...traits });
}

const WITH_INDEX: LambdaSignature = { parameters: ([array]) => [elementOf(array), INT4], optional: true };
const PREDICATE: LambdaSignature = { parameters: ([array]) => [elementOf(array)], yields: BOOLEAN };
const OF_TWO_ARRAYS: LambdaSignature = { parameters: (arrays) => arrays.map(elementOf) };
const COMPARATOR: LambdaSignature = { parameters: ([array]) => [elementOf(array), elementOf(array)], yields: INT4 };
const STEP: LambdaSignature = { parameters: ([array, state]) => [state, elementOf(array)], yields: 'state' };
const FINISH: LambdaSignature = { parameters: ([, state]) => [state] };
const OF_ENTRY: LambdaSignature = { parameters: ([map]) => [mapTypeOf(map).key, mapTypeOf(map).value] };
const OF_TWO_MAPS: LambdaSignature = {
  parameters: (maps) => [mapTypeOf(maps[0]).key, ...maps.map((map) => mapTypeOf(map).value)],
};

const arrayOfResults = (args: readonly Argument[]): SqlType => arrayOf(lastArgumentType(args));
const mapOfResults = (args: readonly Argument[]): SqlType => mapOf(mapTypeOf(args[0].type).key, lastArgumentType(args));

function mapBounded<Item, Result extends Value>(items: readonly Item[], change: (item: Item, i: number) => Result) {
  const counted = tally();
  return items.map((item, i) => counted(change(item, i)));
}

/** One element that gives `decisive` settles it. Otherwise one that gives NULL leaves it unknown. */
const quantifier = (decisive: boolean): Overload =>
  higherOrder(
    ['array'],
    [PREDICATE],
    BOOLEAN,
    ([test]) =>
      (array: List) => {
        let result: Value = !decisive;
        for (const element of array) {
          const outcome = test(element);
          if (outcome === decisive) return decisive;
          if (outcome === null) result = null;
        }
        return result;
      },
    TOTAL,
  );

const folding =
  ([step, finish]: readonly Body[]) =>
  (array: List, start: Value): Value => {
    const state = array.reduce((sofar: Value, element) => bounded(step(sofar, element)), start);
    return finish ? finish(state) : state;
  };

const zipping =
  ([merge]: readonly Body[]) =>
  (a: List, b: List) =>
    mapBounded(a.length > b.length ? a : b, (_, i) => merge(a[i] ?? null, b[i] ?? null));

const sorting =
  ([compare]: readonly Body[]) =>
  (array: List) =>
    array.toSorted((a, b) => {
      const order = compare(a, b);
      if (order === null) throw new SqlError('22004', 'the comparator of array_sort must not give NULL');
      return order as number;
    });

function changingKeys([change]: readonly Body[], site: CallSite) {
  const make = mapMaker(site);
  return (map: Entry[]) => make(mapBounded(map, ([key, value]): Entry => [change(key, value), value]));
}

const zippingMaps =
  ([merge]: readonly Body[]) =>
  (a: Entry[], b: Entry[]) => {
    const rows = new Map(a.map(([key, value]) => [identityOf(key), [key, value, null]]));
    for (const [key, value] of b) rows.set(identityOf(key), [key, rows.get(identityOf(key))?.[1] ?? null, value]);
    return mapBounded([...rows.values()], (row) => [row[0], merge(...row)]);
  };

function withCommonKeys(args: readonly Argument[]): SqlType[] {
  const maps = args.map(({ type }) => mapTypeOf(type));
  const keys = maps.map(({ key }) => key);
  return maps.map(({ value }) => mapOf(commonTypeOf(keys, 'map key'), value));
}

// prettier-ignore
export const HIGHER_ORDER = family(
  'Functions that take a lambda',
  define('transform', 'Computes an element from each element, and optionally its index from 0.',
    { 'transform(array(4, 5), x -> x * 10)': '{40,50}', 'transform(array(4, 5), (x, i) -> x * i)': '{0,5}' },
    higherOrder(['array'], [WITH_INDEX], arrayOfResults, ([change]) => (array: List) => mapBounded(array, change))),
  define('filter', 'The elements that pass a test, which may also take the index from 0.',
    { 'filter(array(4, 5, 6), x -> x <> 5)': '{4,6}' },
    higherOrder(['array'], [{ ...WITH_INDEX, yields: BOOLEAN }], firstArgumentType,
      ([test]) => (array: List) => array.filter((element, i) => test(element, i)), TOTAL)),
  define('exists', 'Whether a test is true for some element.', { 'exists(array(4, 5), x -> x > 4)': 't' }, quantifier(true)),
  define('forall', 'Whether a test is true for every element.', { 'forall(array(4, 5), x -> x > 4)': 'f' }, quantifier(false)),
  define('aggregate reduce', 'Folds the elements into a state, whose type widens as needed. A second lambda turns the state into the result.',
    { 'aggregate(array(4, 5), 0, (total, x) -> total + x)': '9', 'reduce(array(4, 5), 1, (p, x) -> p * x, p -> -p)': '-20' },
    higherOrder(['array', 'any'], [STEP], lastArgumentType, folding),
    higherOrder(['array', 'any'], [STEP, FINISH], lastArgumentType, folding)),
  define('zip_with', 'Computes an element from those of two arrays at each position. The shorter is filled with NULLs.',
    { 'zip_with(array(4, 5), array(10), (a, b) -> a + b)': '{14,NULL}' },
    higherOrder(['array', 'array'], [OF_TWO_ARRAYS], arrayOfResults, zipping)),
  define('array_sort', 'Sorts upwards with NULLs last, or by a comparator that is negative when its first argument goes first.',
    { 'array_sort(array(5, NULL, 4))': '{4,5,NULL}', 'array_sort(array(4, 6, 5), (a, b) -> b - a)': '{6,5,4}' },
    plain(['array'], firstArgumentType, (array: List) => array.toSorted(nullsLast), TOTAL),
    higherOrder(['array'], [COMPARATOR], firstArgumentType, sorting)),
  define('map_filter', 'The entries that pass a test.', { "map_keys(map_filter(map('a', 1, 'b', 2), (k, v) -> v > 1))": '{b}' },
    higherOrder(['map'], [{ ...OF_ENTRY, yields: BOOLEAN }], firstArgumentType,
      ([test]) => (map: Entry[]) => map.filter(([key, value]) => test(key, value)), TOTAL)),
  define('transform_keys', 'Computes a key from each entry.', { "map_keys(transform_keys(map('a', 1), (k, v) -> k || v))": '{a1}' },
    higherOrder(['map'], [OF_ENTRY], ([map, key]) => mapOf(key.type, mapTypeOf(map.type).value), changingKeys)),
  define('transform_values', 'Computes a value from each entry.', { "map_values(transform_values(map('a', 1), (k, v) -> -v))": '{-1}' },
    higherOrder(['map'], [OF_ENTRY], mapOfResults,
      ([change]) => (map: Entry[]) => mapBounded(map, ([key, value]) => [key, change(key, value)]))),
  define('map_zip_with', 'Computes a value for each key of either map, from the key and its two values.',
    { "map_values(map_zip_with(map('a', 1), map('a', 5, 'b', 6), (k, x, y) -> x + y))": '{6,NULL}' },
    higherOrder(['map', 'map'], [OF_TWO_MAPS], mapOfResults, zippingMaps, { argumentTypes: withCommonKeys })),
);
