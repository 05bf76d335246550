// Spark's generators.
import { SqlError } from '../../errors.js';
import { commonType } from '../../types/coercion.js';
import { typeName } from '../../types/names.js';
import { INT4, type SqlType, TEXT } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { elementOf, type List, mapTypeOf } from '../collections/elements.js';
import type { Argument, TableFunction } from '../definition.js';
import { defineTable, oneColumn, type TableOverload } from './define.js';

const MAX_STACKED_ROWS = 10_000;

const ELEMENTS: TableOverload = {
  params: ['array'],
  columns: oneColumn('col', ([{ type }]) => elementOf(type)),
  body: () => (array: List) => array.map((element) => [element]),
};

const ENTRIES: TableOverload = {
  params: ['map'],
  columns: ([{ type }]) => (['key', 'value'] as const).map((name) => ({ name, type: mapTypeOf(type)[name] })),
  body: () => (entries: readonly List[]) => entries,
};

const FIELDS: TableOverload = {
  params: ['array'],
  columns([{ type }]) {
    const element = elementOf(type);
    if (element.kind === 'struct' && element.fields.length > 0) {
      return element.fields.map(({ field, type }) => ({ name: field, type }));
    }
    throw new SqlError('42804', `inline takes an array of structs, not ${typeName(type)}`);
  },
  body: () => (structs: readonly (List | null)[]) => structs.map((struct) => struct ?? []),
};

const withPosition = ({ params, columns, body }: TableOverload): TableOverload => ({
  params,
  columns: (args) => [{ name: 'pos', type: INT4 }, ...columns(args)],
  body(site) {
    const rowsOf = body(site);
    return (items: List) => Array.from(rowsOf(items), (row, position) => [position, ...row]);
  },
});

const orNullRow = (overload: TableOverload): TableOverload => ({
  ...overload,
  takesNulls: true,
  body(site) {
    const rowsOf = overload.body(site);
    return (items: List | null) => (items?.length ? rowsOf(items) : [[]]);
  },
});

function withOuterForm(name: string, doc: string, example: [string, string], ...overloads: TableOverload[]) {
  const empty = name === 'inline' ? 'ARRAY<STRUCT<a: INT>>' : 'ARRAY<INT>';
  return [
    ...defineTable(name, doc, example, ...overloads),
    ...defineTable(
      `${name}_outer`,
      'The same, with one row of NULLs for an argument that is NULL or empty.',
      [`SELECT x FROM ${name}_outer(CAST(NULL AS ${empty})) t(x)`, '{NULL}'],
      ...overloads.map(orNullRow),
    ),
  ];
}

function stackedTypes([{ constant: rows }, ...values]: readonly Argument[]): SqlType[] {
  if (typeof rows !== 'number' || rows < 1 || rows > MAX_STACKED_ROWS) {
    throw new SqlError('22023', `the number of rows of stack must be a constant from 1 to ${MAX_STACKED_ROWS}`);
  }
  const width = Math.ceil(values.length / rows);
  const types = values.slice(0, width).map(({ type }) => type);
  values.forEach(({ type }, i) => {
    const common = commonType(types[i % width], type);
    if (common) return void (types[i % width] = common);
    throw new SqlError('42804', `stack types ${typeName(types[i % width])} and ${typeName(type)} cannot be matched`);
  });
  return types.map((type) => (type.kind === 'unknown' ? TEXT : type));
}

const STACK: TableOverload = {
  params: ['int4', 'any'],
  variadic: true,
  takesNulls: true,
  argumentTypes(args) {
    const types = stackedTypes(args);
    return [INT4, ...args.slice(1).map((_, i) => types[i % types.length])];
  },
  columns: (args) => stackedTypes(args).map((type, i) => ({ name: `col${i}`, type })),
  body:
    () =>
    (rows: number, ...values: Value[]) => {
      const width = Math.ceil(values.length / rows);
      return Array.from({ length: rows }, (_, row) => values.slice(row * width, (row + 1) * width));
    },
};

// prettier-ignore
export const GENERATORS: readonly TableFunction[] = [
  withOuterForm('explode', 'A row for each element of an array (`col`), or entry of a map (`key`, `value`).',
    ["SELECT key || value FROM explode(map('a', 1, 'b', 2))", '{a1,b2}'], ELEMENTS, ENTRIES),
  withOuterForm('posexplode', 'As `explode`, after a column `pos` that counts from 0.',
    ["SELECT pos || col FROM posexplode(array('a', 'b'))", '{0a,1b}'], withPosition(ELEMENTS), withPosition(ENTRIES)),
  withOuterForm('inline', 'A row for each struct of an array, with a column for each field.',
    ["SELECT a + b FROM inline(array(named_struct('a', 1, 'b', 2)))", '{3}'], FIELDS),
  defineTable('stack', 'Lays the values out in so many rows, in columns `col0`, `col1` and so on.',
    ['SELECT col1 FROM stack(2, 1, 2, 3)', '{2,NULL}'], STACK),
].flat().map((generator) => ({ ...generator, spreads: true }));
