import { SqlError } from '../../errors.js';
import { typeName } from '../../types/names.js';
import { textFormatter } from '../../types/text.js';
import { arrayOf, BOOLEAN, entryType, INT4, mapOf, type SqlType, TEXT } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import {
  define,
  family,
  firstArgumentType,
  type Overload,
  plain,
  rememberLast,
  SEES_NULLS,
  sited,
  TOTAL,
  TOTAL_OR_NULL,
} from '../define.js';
import type { Argument, CallSite, Parameter } from '../definition.js';
import { compileRegex } from '../text/regex-syntax.js';
import { splitByRegex } from './array-text.js';
import { elementOf, type Entry, identityOf, isSame, type List, mapTypeOf } from './elements.js';
import { bounded } from './limits.js';
import { matchTypes, UNTYPED_MAP } from './untyped.js';

/** Checks entries against the rules of the site's map type. */
export function mapMaker({ type, environment }: CallSite): (entries: readonly Entry[]) => readonly Entry[] {
  return (entries) => {
    const seen = new Set<unknown>();
    for (const [key] of bounded(entries)) {
      if (key === null) throw new SqlError('2200E', 'a map key cannot be NULL');
      if (seen.size < seen.add(identityOf(key)).size) continue;
      throw new SqlError('23505', `duplicate map key "${textFormatter(mapTypeOf(type).key, environment)(key)}"`);
    }
    return entries;
  };
}

export function commonTypeOf(types: readonly SqlType[], what: string): SqlType {
  return types.reduce((a, b) => {
    const common = matchTypes(a, b);
    if (common) return common;
    throw new SqlError('42804', `${what} types ${typeName(a)} and ${typeName(b)} cannot be matched`);
  });
}

/** An overload that gathers entries from its arguments. */
const making = (
  params: Parameter[],
  returns: Overload['returns'],
  entriesOf: (...args: never[]) => readonly Entry[] | null,
  traits?: Parameters<typeof sited>[3],
): Overload =>
  sited(
    params,
    returns,
    (site) => {
      const make = mapMaker(site);
      return (...args) => {
        const entries = entriesOf(...(args as never[]));
        return entries && make(entries);
      };
    },
    traits,
  );

function keyAndValueTypes(args: readonly Argument[]): SqlType[] {
  if (args.length % 2 === 1) throw new SqlError('42883', 'map takes a value for each key');
  const common = ['map key', 'map value'].map((what, side) =>
    commonTypeOf(
      args.filter((_, i) => i % 2 === side).map(({ type }) => type),
      what,
    ),
  );
  return args.map((_, i) => common[i % 2]);
}

const inPairs = (...items: Value[]): Entry[] =>
  Array.from({ length: items.length / 2 }, (_, i) => [items[2 * i], items[2 * i + 1]]);

function fromArrays(keys: List, values: List): Entry[] {
  if (keys.length === values.length) return keys.map((key, i) => [key, values[i]]);
  throw new SqlError('2202E', `a map cannot have ${keys.length} keys and ${values.length} values`);
}

function typeFromEntries([{ type }]: readonly Argument[]): SqlType {
  const entry = elementOf(type);
  if (entry.kind === 'struct' && entry.fields.length === 2) return mapOf(entry.fields[0].type, entry.fields[1].type);
  throw new SqlError('42804', 'the argument of map_from_entries must be an array of structs with two fields');
}

const entriesType = ([{ type }]: readonly Argument[]): SqlType => arrayOf(entryType(mapTypeOf(type)));

function alikeMaps(args: readonly Argument[]): SqlType[] {
  const types = args.map(({ type }) => type);
  return types.map(() => commonTypeOf(types, 'map_concat'));
}

function lookupTypes([map, sought]: readonly Argument[]): SqlType[] {
  const { key, value } = mapTypeOf(map.type);
  const common = commonTypeOf([key, sought.type], 'map key');
  return [mapOf(common, value), common];
}

const entryOf = (map: readonly Entry[], sought: Value): Entry | undefined => map.find(([key]) => isSame(key, sought));

const lookup = plain(
  ['map', 'any'],
  ([{ type }]) => mapTypeOf(type).value,
  (map: Entry[], key: Value) => entryOf(map, key)?.[1] ?? null,
  { ...TOTAL_OR_NULL, argumentTypes: lookupTypes },
);

function readingPairs(site: CallSite) {
  const make = mapMaker(site);
  const [between, within] = [rememberLast(compileRegex), rememberLast(compileRegex)];
  return (text: string, pairSeparator = ',', keySeparator = ':') =>
    make(
      splitByRegex(between(pairSeparator), text).map((pair): Entry => {
        const match = within(keySeparator).matcher(pair);
        return match.find() ? [pair.slice(0, match.start()), pair.slice(match.end())] : [pair, null];
      }),
    );
}

// prettier-ignore
export const MAPS = family(
  'Maps',
  define('map', 'A map from keys and values in turn. A key may be neither NULL nor repeated.',
    { "map_keys(map('a', 1, 'b', 2))": '{a,b}' },
    plain([], UNTYPED_MAP, () => [], TOTAL),
    making(['any'], ([key, value]) => mapOf(key.type, value.type), inPairs, { ...SEES_NULLS, variadic: true, argumentTypes: keyAndValueTypes })),
  define('[] element_at try_element_at', 'The value of a key, as in `m[key]`, or NULL.',
    { "(map('a', 1))['a']": '1', "element_at(map('a', 1), 'b')": null }, lookup),
  define('map_contains_key', 'Whether a map has a key.', { "map_contains_key(map('a', NULL), 'a')": 't' },
    plain(['map', 'any'], BOOLEAN, (map: Entry[], key: Value) => entryOf(map, key) !== undefined, { ...TOTAL, argumentTypes: lookupTypes })),
  define('size cardinality', 'The number of entries.', { "size(map('a', 1))": '1' },
    plain(['map'], INT4, (map: Entry[]) => map.length, TOTAL)),
  define('map_keys', 'The keys, in the order that they were given.', { "map_keys(map('b', 1, 'a', 2))": '{b,a}' },
    plain(['map'], ([{ type }]) => arrayOf(mapTypeOf(type).key), (map: Entry[]) => map.map(([key]) => key), TOTAL)),
  define('map_values', 'The values, in that order.', { "map_values(map('b', 1, 'a', 2))": '{1,2}' },
    plain(['map'], ([{ type }]) => arrayOf(mapTypeOf(type).value), (map: Entry[]) => map.map(([, value]) => value), TOTAL)),
  define('map_entries', 'An array of structs with the fields `key` and `value`.', { "(map_entries(map('a', 1)))[1].key": 'a' },
    plain(['map'], entriesType, (map: Entry[]) => map, TOTAL)),
  define('map_from_arrays', 'A map from an array of keys and one of values.', { "(map_from_arrays(array('a', 'b'), array(1, 2)))['b']": '2' },
    making(['array', 'array'], ([keys, values]) => mapOf(elementOf(keys.type), elementOf(values.type)), fromArrays)),
  define('map_from_entries', 'A map from an array of structs. It is NULL if any is.', { "(map_from_entries(array(('a', 1))))['a']": '1' },
    making(['array'], typeFromEntries, (entries: (Entry | null)[]) => (entries.includes(null) ? null : (entries as Entry[])), { nulls: 'strictOrNull' })),
  define('map_concat', 'The entries of all maps, which may share no key.', { "map_values(map_concat(map('a', 1), map('b', 2)))": '{1,2}' },
    making(['map'], firstArgumentType, (...maps: Entry[][]) => bounded(maps).flat(), { variadic: true, argumentTypes: alikeMaps })),
  define('str_to_map', 'Splits text into pairs, and each into a key and a value, by regular expressions that are otherwise `,` and `:`.',
    { "(str_to_map('x=1&y=2', '&', '='))['y']": '2' },
    ...[1, 2, 3].map((count) => sited(new Array<Parameter>(count).fill('text'), mapOf(TEXT, TEXT), readingPairs))),
);
