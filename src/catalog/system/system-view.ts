import type { ColumnDefinition } from '../tables/table.js';
import type { SqlType } from '../types/type.js';
import type { Value } from '../types/value.js';

export interface SystemView<Facts> {
  readonly columns: readonly ColumnDefinition[];
  rows(facts: Facts): Value[][];
}

export type ViewColumns<Item> = Record<string, [type: SqlType, value: (item: Item) => Value]>;

export function viewOver<Facts, Item>(
  items: (facts: Facts) => readonly Item[],
  columns: ViewColumns<Item>,
): SystemView<Facts> {
  const values = Object.values(columns).map(([, value]) => value);
  return {
    columns: Object.entries(columns).map(([name, [type]]) => ({ name, type })),
    rows: (facts) => items(facts).map((item) => values.map((value) => value(item))),
  };
}
