import type { FileColumnDefinition } from '../../../../catalog/tables/table.js';
import { typeName } from '../../../../catalog/types/names.js';
import { entryType, innerTypes, type SqlType, type StructType } from '../../../../catalog/types/type.js';
import { named, widens } from '../../columns/matching.js';
import { FileFault, notSupported } from '../../errors.js';
import { inFile } from '../errors.js';
import type { Footer } from './footer.js';
import type { FileColumn, ReadableColumn, Shape } from './schema.js';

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
