// PostgreSQL's functions that take an array or a text apart.
import { lowerBoundOf } from '../../types/system/types.js';
import { arrayOf, dimensionsOf, INT4, leafType, TEXT } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { groupsOf, splitByRegex, stringToArray } from '../collections/array-text.js';
import { leavesOf, type List } from '../collections/elements.js';
import { rememberLast } from '../define.js';
import type { CallSite, Parameter } from '../definition.js';
import { compileRegex } from '../text/regex-syntax.js';
import { matches } from '../text/regex.js';
import { invalidArgument } from '../../types/errors.js';
import { defineTable, oneColumn, type TableOverload } from './define.js';

const asRows = (items: List): Value[][] => items.map((item) => [item]);

const withOptional = (params: Parameter[], last: Parameter, rest: Omit<TableOverload, 'params'>): TableOverload[] => [
  { params, ...rest },
  { params: [...params, last], ...rest },
];

const subscripts =
  ({ argTypes: [type] }: CallSite) =>
  (array: List, dimension: number, reversed = false): Value[][] => {
    if (dimension < 1 || dimension > dimensionsOf(type)) return [];
    let inner = array;
    for (let depth = 1; depth < dimension; depth++) inner = (inner[0] ?? []) as List;
    return inner.map((_, i) => [lowerBoundOf(type) + (reversed ? inner.length - 1 - i : i)]);
  };

function splitting() {
  const compile = rememberLast(compileRegex);
  return (text: string, pattern: string, options = ''): Value[][] => {
    if (options.includes('g')) throw invalidArgument('regexp_split_to_table() does not support the "global" option');
    return asRows(splitByRegex(compile(pattern, options), text));
  };
}

function matching() {
  const compile = rememberLast(compileRegex);
  return function* (text: string, pattern: string, options = ''): Generator<Value[]> {
    for (const match of matches(compile(pattern, options.replaceAll('g', '')), text, 1)) {
      yield [groupsOf(match)];
      if (!options.includes('g')) return;
    }
  };
}

// prettier-ignore
export const SPLITTING = [
  defineTable('unnest', 'A row for each element, of all dimensions. In FROM it takes several arrays, and spreads the fields of structs.',
    ['SELECT 10 * unnest(ARRAY[1, 2])', '{10,20}'],
    { params: ['array'], columns: oneColumn('unnest', ([{ type }]) => leafType(type)),
      body: ({ argTypes: [type] }) => (array: List) => asRows(leavesOf(array, type)) }),
  defineTable('generate_subscripts', 'The subscripts of a dimension of an array, backwards with `true`.',
    ["SELECT generate_subscripts(ARRAY['a', 'b'], 1, true)", '{2,1}'],
    ...withOptional(['array', 'int4'], 'boolean', { columns: oneColumn('generate_subscripts', INT4), readsBounds: true, body: subscripts })),
  defineTable('string_to_table', 'A row for each part that `string_to_array` gives.',
    ["SELECT string_to_table('a,,b', ',', '')", '{a,NULL,b}'],
    ...withOptional(['text', 'text'], 'text', { columns: oneColumn('string_to_table', TEXT), takesNulls: true,
      body: () => (text, separator, forNull) => asRows(stringToArray(text, separator, forNull) ?? []) })),
  defineTable('regexp_split_to_table', 'A row for each part between the matches of a regular expression.',
    ["SELECT regexp_split_to_table('a  b c', '\\s+')", '{a,b,c}'],
    ...withOptional(['text', 'text'], 'text', { columns: oneColumn('regexp_split_to_table', TEXT), body: splitting })),
  defineTable('regexp_matches', 'The groups of the first match, or with the option `g` of each, as an array.',
    ["SELECT m[2] FROM regexp_matches('a=1 b=2', '(\\w)=(\\d)', 'g') m", '{1,2}'],
    ...withOptional(['text', 'text'], 'text', { columns: oneColumn('regexp_matches', arrayOf(TEXT)), body: matching })),
].flat();
