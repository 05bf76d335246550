// The columns that hold what several files do.
import type { ColumnDefinition } from '../../../../catalog/tables/table.js';
import { arrayOf, innerTypes, mapOf, type SqlType, structOf } from '../../../../catalog/types/type.js';
import { provisional, mergeColumns } from '../../columns/merging.js';
import type { Footer } from './footer.js';
import { isOnlyNulls, readable } from './matching.js';
import type { Shape } from './schema.js';

function typeOfShape(shape: Shape): SqlType {
  if (shape.kind === 'leaf') return isOnlyNulls(shape) ? provisional(shape.type) : shape.type;
  if (shape.kind === 'struct') {
    return structOf(shape.fields.map(({ name, shape: inner }) => ({ field: name, type: typeOfShape(inner) })));
  }
  const element = typeOfShape(shape.element);
  if (shape.type.kind !== 'map') return arrayOf(element);
  // A map may have keys alone.
  const [key, value = provisional(shape.type.value)] = innerTypes(element);
  return mapOf(key, value);
}

/** None is marked NOT NULL: what these files require says nothing of later ones. */
export function mergedColumns(footers: Iterable<Footer>): ColumnDefinition[] {
  let merged: ColumnDefinition[] = [];
  for (const footer of footers) {
    const columns = footer.columns.map((each) => {
      const column = readable(footer, each);
      if ('shape' in column) return { name: column.name, type: typeOfShape(column.shape) };
      return { name: column.name, type: column.form === 'null' ? provisional(column.type) : column.type };
    });
    merged = mergeColumns(merged, columns);
  }
  return merged;
}
