import { SqlError } from '../../catalog/errors.js';
import type { ColumnDefinition, TableLayout } from '../../catalog/tables/table.js';
import { bareTypeName } from '../../catalog/types/names.js';
import { isComparable, isNested } from '../../catalog/types/type.js';
import type { NamedLayout } from './table-statements.js';

function placesOf(names: readonly string[], columns: readonly ColumnDefinition[], clause: string): number[] {
  const places = names.map((name) => {
    const exact = columns.findIndex((column) => column.name === name);
    const place = exact >= 0 ? exact : columns.findIndex((column) => column.name.toLowerCase() === name);
    if (place < 0) throw new SqlError('42703', `column "${name}" named in ${clause} does not exist`);
    const { type } = columns[place];
    if (!isComparable(type) || (isNested(type) && clause === 'PARTITIONED BY')) {
      throw new SqlError('42P16', `column "${name}" of type ${bareTypeName(type)} cannot be used in ${clause}`);
    }
    return place;
  });
  const repeated = places.findIndex((place, i) => places.indexOf(place) !== i);
  if (repeated >= 0) throw new SqlError('42701', `column "${names[repeated]}" appears twice in ${clause}`);
  return places;
}

/** Turns the names of a layout into places among a table's columns. */
export function resolveLayout(layout: NamedLayout, columns: readonly ColumnDefinition[]): TableLayout {
  const partitionNames = layout.partitionBy.map(({ name }) => name);
  const partitionBy = placesOf(partitionNames, columns, 'PARTITIONED BY');
  if (partitionBy.length > 0 && partitionBy.length === columns.length) {
    throw new SqlError('42P16', 'cannot use all columns as partition columns');
  }
  if (!layout.bucketing) return { partitionBy };

  const bucketing = {
    columns: placesOf(layout.bucketing.columns, columns, 'CLUSTERED BY'),
    sortBy: placesOf(layout.bucketing.sortBy, columns, 'SORTED BY'),
    count: layout.bucketing.count,
  };
  const shared = [...bucketing.columns, ...bucketing.sortBy].find((place) => partitionBy.includes(place));
  if (shared !== undefined) {
    throw new SqlError('42P16', `partition column "${columns[shared].name}" cannot also cluster or sort buckets`);
  }
  return { partitionBy, bucketing };
}
