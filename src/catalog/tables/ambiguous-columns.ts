// Columns that inference left as text because their values can be read in two ways. A table keeps them in an option.
import { SqlError } from '../errors.js';
import type { FormatOptions } from './table.js';

export type Ambiguity = 'date' | 'number';

export const AMBIGUOUS_COLUMNS = 'ambiguousColumns';
const KEY = AMBIGUOUS_COLUMNS.toLowerCase();

export const DECIMAL_ADVICE = `the option decimal settles it: '.' or ','`;
export const ORDER_ADVICE = `the option dateFormat settles it, such as 'dd/MM/yyyy' or 'MM/dd/yyyy', or dateOrder: 'DMY' or 'MDY'`;

export const ambiguityOption = (columns: ReadonlyMap<string, Ambiguity>): FormatOptions =>
  columns.size > 0 ? { [KEY]: JSON.stringify(Object.fromEntries(columns)) } : {};

function entriesIn(json: string): [string, unknown][] {
  try {
    return Object.entries(JSON.parse(json) as object);
  } catch {
    return [['', undefined]];
  }
}

export function ambiguousColumns(options: FormatOptions = {}): Map<string, Ambiguity> {
  const entries = KEY in options ? entriesIn(options[KEY]) : [];
  if (entries.every(([, kind]) => kind === 'date' || kind === 'number'))
    return new Map(entries as [string, Ambiguity][]);
  throw new SqlError('22023', `the option ${AMBIGUOUS_COLUMNS} takes JSON such as {"day": "date", "price": "number"}`);
}
