import { typeName } from '../../../catalog/types/names.js';
import { isInteger, isText, type SqlType } from '../../../catalog/types/type.js';
import { FileFault, inFile, notSupported } from './errors.js';
import type { Footer } from './footer.js';
import type { FileColumn, FlatColumn } from './schema.js';

const INTEGER_DIGITS: Record<string, number> = { int2: 5, int4: 10, int8: 19 };

export const scaleOf = (type: SqlType): number => (type.kind === 'numeric' ? type.scale : 0);

const wholeDigits = (type: SqlType): number =>
  type.kind === 'numeric' ? type.precision - type.scale : INTEGER_DIGITS[type.kind];

/** Whether every value of `stored` is a value of `wanted`. */
function widens(stored: SqlType, wanted: SqlType): boolean {
  if (wanted.kind === 'numeric' ? stored.kind === 'numeric' || isInteger(stored) : isInteger(stored)) {
    return wholeDigits(wanted) >= wholeDigits(stored) && scaleOf(wanted) >= scaleOf(stored);
  }
  if (stored.kind === 'text') return isText(wanted) || wanted.kind === 'unknown';
  return stored.kind === wanted.kind || (stored.kind === 'float4' && wanted.kind === 'float8');
}

export function readable(footer: Footer, column: FileColumn): FlatColumn {
  if ('refused' in column) throw inFile(notSupported(column.refused), footer.file.path, column.name);
  return column;
}

/** The file's column for a table's, or undefined if the file has only NULLs for it. */
export function matchColumn(footer: Footer, wanted: { name: string; type: SqlType }): FlatColumn | undefined {
  const folded = wanted.name.toLowerCase();
  const found =
    footer.columns.find(({ name }) => name === wanted.name) ??
    footer.columns.find(({ name }) => name.toLowerCase() === folded);
  const column = found && readable(footer, found);
  if (!column || column.form === 'null') return undefined;
  if (widens(column.type, wanted.type)) return column;
  const fault = new FileFault(
    `it is ${typeName(column.type)}, which cannot be read as ${typeName(wanted.type)}`,
    '42804',
  );
  throw inFile(fault, footer.file.path, column.name);
}
