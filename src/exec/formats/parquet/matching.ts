import type { FileColumnDefinition } from '../../../catalog/tables/table.js';
import { typeName } from '../../../catalog/types/names.js';
import {
  entryType,
  innerTypes,
  isInteger,
  isText,
  scaleOf,
  type SqlType,
  type StructType,
} from '../../../catalog/types/type.js';
import { FileFault, inFile, notSupported } from './errors.js';
import type { Footer } from './footer.js';
import type { FileColumn, ReadableColumn, Shape } from './schema.js';

const INTEGER_DIGITS: Record<string, number> = { int2: 5, int4: 10, int8: 19 };

/** Text that is read as JSON is checked then. */
const HOLD_TEXT = ['text', 'json', 'jsonb', 'unknown'];

export const wholeDigits = (type: SqlType): number =>
  type.kind === 'numeric' ? type.precision - type.scale : INTEGER_DIGITS[type.kind];

/** The widenings after which a value is laid out in another way altogether. */
export const changesKind = ({ kind }: SqlType, wanted: SqlType): boolean =>
  wanted.kind === 'float8' ? kind === 'int2' || kind === 'int4' : wanted.kind === 'timestamp' && kind === 'date';

/** Whether every value of `stored` is a value of `wanted`. */
export function widens(stored: SqlType, wanted: SqlType): boolean {
  if (changesKind(stored, wanted)) return true;
  if (wanted.kind === 'numeric' ? stored.kind === 'numeric' || isInteger(stored) : isInteger(stored)) {
    return wholeDigits(wanted) >= wholeDigits(stored) && scaleOf(wanted) >= scaleOf(stored);
  }
  if (stored.kind === 'uuid' && isText(wanted)) return true;
  if (HOLD_TEXT.includes(stored.kind)) return isText(wanted) || HOLD_TEXT.includes(wanted.kind);
  return stored.kind === wanted.kind || (stored.kind === 'float4' && wanted.kind === 'float8');
}

/** The item of exactly this name, or else one that differs in case. */
export function named<Item extends { readonly name: string }>(items: readonly Item[], name: string): Item | undefined {
  const folded = name.toLowerCase();
  return items.find((item) => item.name === name) ?? items.find((item) => item.name.toLowerCase() === folded);
}

export const isOnlyNulls = (shape: Shape): boolean => shape.kind === 'leaf' && shape.column.form === 'null';

/** A struct's fields are matched as a table's columns are. */
function fits(shape: Shape, wanted: SqlType): boolean {
  if (shape.kind === 'leaf') return isOnlyNulls(shape) || widens(shape.type, wanted);
  if (shape.type.kind !== wanted.kind) return false;
  if (shape.kind === 'list') {
    return fits(shape.element, wanted.kind === 'map' ? entryType(wanted) : innerTypes(wanted)[0]);
  }
  return (wanted as StructType).fields.every(({ field, type }) => {
    const stored = named(shape.fields, field);
    return !stored || fits(stored.shape, type);
  });
}

export function readable(footer: Footer, column: FileColumn): ReadableColumn {
  if ('refused' in column) throw inFile(notSupported(column.refused), footer.file.path, column.name);
  return column;
}

/** The file's column for a table's, or undefined if the file has only NULLs for it. */
export function matchColumn(footer: Footer, wanted: FileColumnDefinition): ReadableColumn | undefined {
  const found = wanted.isExact
    ? footer.columns.find(({ name }) => name === wanted.name)
    : named(footer.columns, wanted.name);
  const column = found && readable(footer, found);
  if (!column || ('form' in column && column.form === 'null')) return undefined;
  if ('shape' in column ? fits(column.shape, wanted.type) : widens(column.type, wanted.type)) return column;
  const fault = new FileFault(
    `it is ${typeName(column.type)}, which cannot be read as ${typeName(wanted.type)}`,
    '42804',
  );
  throw inFile(fault, footer.file.path, column.name);
}
