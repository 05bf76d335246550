// The set-returning functions that catalog queries use.
import { CHAR, REGCLASS } from '../../types/system/types.js';
import { arrayOf, BOOLEAN, INT4, TEXT } from '../../types/type.js';
import { elementOf, type List } from '../collections/elements.js';
import type { TableFunction } from '../definition.js';
import { KEYWORDS } from '../text/keywords.js';
import { columnsOf, defineTable, oneColumn } from '../table/define.js';

const CATEGORIES = {
  U: 'unreserved',
  C: 'unreserved (cannot be function or type name)',
  T: 'reserved (can be function or type name)',
  R: 'reserved',
};

const keywordRows = () =>
  KEYWORDS.toSorted((a, b) => (a.word < b.word ? -1 : 1)).map(({ word, category, isBareLabel }) => [
    word,
    category,
    isBareLabel,
    CATEGORIES[category],
    isBareLabel ? 'can be bare label' : 'requires AS',
  ]);

function optionRow(option: string | null) {
  const equals = option?.indexOf('=') ?? -1;
  return option === null || equals < 0 ? [option] : [option.slice(0, equals), option.slice(equals + 1)];
}

const noRows = () => () => [];

// prettier-ignore
export const CATALOG_ROWS: readonly TableFunction[] = [
  defineTable('information_schema._pg_expandarray', 'Each element `x` of an array or a vector, with its place `n` from 1.',
    ['SELECT x * n FROM information_schema._pg_expandarray(ARRAY[7, 8])', '{7,16}'], {
      params: ['array'],
      columns: ([{ type }]) => [{ name: 'x', type: elementOf(type) }, { name: 'n', type: INT4 }],
      body: () => (array: List) => array.map((element, i) => [element, i + 1]),
    }),
  defineTable('pg_get_keywords', "The grammar's key words: `word`, `catcode`, `barelabel`, `catdesc` and `baredesc`.",
    ["SELECT catcode FROM pg_get_keywords() WHERE word = 'select'", '{R}'],
    { params: [], columns: columnsOf({ word: TEXT, catcode: CHAR, barelabel: BOOLEAN, catdesc: TEXT, baredesc: TEXT }), body: () => keywordRows }),
  defineTable('pg_options_to_table', 'The `option_name` and `option_value` of each `name=value` in an array.',
    ["SELECT option_value FROM pg_options_to_table(ARRAY['a=1', 'b'])", '{1,NULL}'], {
      params: ['array'],
      argumentTypes: () => [arrayOf(TEXT)],
      columns: columnsOf({ option_name: TEXT, option_value: TEXT }),
      body: () => (options: readonly (string | null)[]) => options.map(optionRow),
    }),
  defineTable('pg_partition_ancestors', "No rows, since a table's partitions are folders and not relations.",
    ["SELECT relid FROM pg_partition_ancestors('pg_class')", '{}'], { params: ['regclass'], columns: oneColumn('relid', REGCLASS), body: noRows }),
  defineTable('pg_partition_tree', 'No rows, likewise.', ["SELECT level FROM pg_partition_tree('pg_class')", '{}'],
    { params: ['regclass'], columns: columnsOf({ relid: REGCLASS, parentrelid: REGCLASS, isleaf: BOOLEAN, level: INT4 }), body: noRows }),
].flat();
