// The columns that hold what several files do.
import type { ColumnDefinition } from '../../../catalog/table.js';
import {
  innerTypes,
  isNested,
  MAX_PRECISION,
  numeric,
  type SqlType,
  structOf,
  TEXT,
  UNKNOWN,
  withInnerTypes,
} from '../../../catalog/types/type.js';
import type { Footer } from './footer.js';
import { isOnlyNulls, named, readable, scaleOf, wholeDigits, widens } from './matching.js';
import type { Shape } from './schema.js';

/** Stands for a column of Parquet's NULL type, which any other file's type replaces. */
const ANY_TYPE: SqlType = { ...UNKNOWN };

function typeOfShape(shape: Shape): SqlType {
  if (shape.kind === 'leaf') return isOnlyNulls(shape) ? ANY_TYPE : shape.type;
  if (shape.kind === 'struct') {
    return structOf(shape.fields.map(({ name, shape: inner }) => ({ field: name, type: typeOfShape(inner) })));
  }
  const element = typeOfShape(shape.element);
  return isNested(shape.type)
    ? withInnerTypes(shape.type, shape.type.kind === 'map' ? innerTypes(element) : [element])
    : shape.type;
}

/** Where no type holds both, the first stays, and the file with the other is refused by name when it is described. */
function mergeTypes(a: SqlType, b: SqlType): SqlType {
  if (a === ANY_TYPE || b === ANY_TYPE) return a === ANY_TYPE ? b : a;
  if (a.kind === 'struct' && b.kind === 'struct') {
    const [first, second] = [a, b].map(({ fields }) => fields.map(({ field, type }) => ({ name: field, type })));
    return structOf(mergeColumns(first, second).map(({ name, type }) => ({ field: name, type })));
  }
  if (isNested(a)) {
    const others = innerTypes(b);
    return a.kind === b.kind
      ? withInnerTypes(
          a,
          innerTypes(a).map((type, i) => mergeTypes(type, others[i])),
        )
      : a;
  }
  if (widens(b, a)) return a;
  if (widens(a, b)) return b;
  const scale = Math.max(scaleOf(a), scaleOf(b));
  const precision = Math.max(wholeDigits(a), wholeDigits(b)) + scale;
  return precision <= MAX_PRECISION ? numeric(precision, scale) : a;
}

function mergeColumns(first: readonly ColumnDefinition[], second: readonly ColumnDefinition[]): ColumnDefinition[] {
  const merged = [...first];
  const exactNames = new Set(second.map(({ name }) => name));
  for (const [place, column] of second.entries()) {
    const match = first[place]?.name === column.name ? first[place] : named(first, column.name);
    // A file with both `a` and `A` has two columns.
    if (!match || (match.name !== column.name && exactNames.has(match.name))) merged.push(column);
    else {
      const at = first[place] === match ? place : first.indexOf(match);
      merged[at] = { name: match.name, type: mergeTypes(merged[at].type, column.type) };
    }
  }
  return merged;
}

/** None is marked NOT NULL: what these files require says nothing of later ones. */
export function mergedColumns(footers: Iterable<Footer>): ColumnDefinition[] {
  let merged: ColumnDefinition[] = [];
  for (const footer of footers) {
    const columns = footer.columns.map((each) => {
      const column = readable(footer, each);
      if ('shape' in column) return { name: column.name, type: typeOfShape(column.shape) };
      return { name: column.name, type: column.form === 'null' ? ANY_TYPE : column.type };
    });
    merged = mergeColumns(merged, columns);
  }
  const settled = (type: SqlType): SqlType =>
    type === ANY_TYPE ? TEXT : isNested(type) ? withInnerTypes(type, innerTypes(type).map(settled)) : type;
  return merged.map(({ name, type }) => ({ name, type: settled(type) }));
}
