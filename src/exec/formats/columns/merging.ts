// The columns that hold what several files do.
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import {
  innerTypes,
  isNested,
  MAX_PRECISION,
  numeric,
  scaleOf,
  type SqlType,
  structOf,
  withInnerTypes,
} from '../../../catalog/types/type.js';
import { named, wholeDigits, widens } from './matching.js';

/** The types of columns that are of a format's NULL type. Any other file's type replaces one. */
const provisionalTypes = new WeakSet<SqlType>();

export const isProvisional = (type: SqlType): boolean => provisionalTypes.has(type);

export function provisional(type: SqlType): SqlType {
  const copy = { ...type };
  provisionalTypes.add(copy);
  return copy;
}

/** Where no type holds both, the first stays, and the file with the other is refused by name when it is described. */
function mergeTypes(a: SqlType, b: SqlType): SqlType {
  if (provisionalTypes.has(b)) return a;
  if (provisionalTypes.has(a)) return b;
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

export function mergeColumns(
  first: readonly ColumnDefinition[],
  second: readonly ColumnDefinition[],
): ColumnDefinition[] {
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
