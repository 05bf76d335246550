import type { SqlType } from '../../types/type.js';
import type { Argument, TableFunction } from '../definition.js';

export type TableOverload = Omit<TableFunction, 'name' | 'doc' | 'examples'>;

/** The example is a query of one column, and its rows as an array. */
export function defineTable(
  name: string,
  doc: string,
  [query, rows]: readonly [string, string],
  ...overloads: TableOverload[]
): TableFunction[] {
  const examples = [[`ARRAY(${query})`, rows] as const];
  return overloads.map((overload) => ({ name, doc, examples, ...overload }));
}

export const oneColumn =
  (name: string, type: SqlType | ((args: readonly Argument[]) => SqlType)): TableFunction['columns'] =>
  (args) => [{ name, type: typeof type === 'function' ? type(args) : type }];

export const columnsOf =
  (types: Readonly<Record<string, SqlType>>): TableFunction['columns'] =>
  () =>
    Object.entries(types).map(([name, type]) => ({ name, type }));
