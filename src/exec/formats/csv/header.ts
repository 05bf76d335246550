// Tells a title, a header and data apart.
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { isText } from '../../../catalog/types/type.js';
import { ColumnProfile } from '../text/column-profile.js';
import type { HeadRow } from './head.js';
import type { ReadOptions } from './options.js';

const MAX_TITLE_ROWS = 32;
const YEAR = /^(19|20)\d\d$/;

/** Names match whatever their case, spacing or Unicode form. */
export const nameKey = (name: string): string => name.normalize('NFKC').replace(/\s+/g, ' ').trim().toLowerCase();

const filled = ({ cells }: HeadRow): number => cells.filter(Boolean).length;
export const usedWidth = ({ cells }: HeadRow): number => cells.findLastIndex(Boolean) + 1;

const isWord = (cell: string, { patterns }: ReadOptions): boolean => !new ColumnProfile(patterns).add(cell);
const isAllWords = (row: HeadRow, options: ReadOptions): boolean =>
  row.cells.every((cell) => !cell || isWord(cell, options));

/** Among the columns that are mostly numbers or dates: how many have a word in the first row, and how many do not. */
function evidence([first, ...body]: readonly HeadRow[], options: ReadOptions): { names: number; values: number } {
  const found = { names: 0, values: 0 };
  first.cells.forEach((cell, field) => {
    const below = body
      .map(({ cells }) => cells[field])
      .filter((text) => text && text !== options.nullValue)
      .slice(0, 16);
    if (!cell || cell === options.nullValue || 2 * below.filter((text) => isWord(text, options)).length >= below.length)
      return;
    const isName = isWord(cell, options) || (YEAR.test(cell) && !below.some((text) => /^\d{4}$/.test(text)));
    found[isName ? 'names' : 'values']++;
  });
  return found;
}

/** The number of sparse rows that lie above a full row of words, as wide as the rows below it. */
export function titleRows(rows: readonly HeadRow[], options: ReadOptions): number {
  const place = rows.slice(0, MAX_TITLE_ROWS).findIndex((row, index) => {
    const body = rows.slice(index + 1);
    const fitting = body.filter((each) => usedWidth(each) <= usedWidth(row) && each.fields >= usedWidth(row));
    const isFull = filled(row) >= Math.max(2, usedWidth(row) - 1);
    return isFull && 2 * fitting.length > body.length && isAllWords(row, options);
  });
  if (place <= 0) return 0;
  const header = rows[place];
  const isAboveValues = evidence(rows.slice(place), options).names > 0;
  const isSparse = (row: HeadRow): boolean =>
    filled(row) === 1 ||
    (isAboveValues && filled(row) < filled(header) && filled(row) <= Math.max(2, filled(header) / 2));
  return rows.slice(0, place).every(isSparse) ? place : 0;
}

interface HeaderGuess {
  readonly isHeader: boolean;
  readonly isDoubtful: boolean;
}

/** `columns` are the table's, where they are known. */
export function guessHeader(
  rows: readonly HeadRow[],
  options: ReadOptions,
  columns?: readonly ColumnDefinition[],
): HeaderGuess {
  const [first] = rows;
  if (columns) {
    const keys = new Set(columns.map(({ name }) => nameKey(name)));
    const matches = first.cells.filter((cell) => keys.has(nameKey(cell))).length;
    if (2 * matches >= Math.min(keys.size, filled(first)) && matches > 0) return { isHeader: true, isDoubtful: false };
    const isUnfit = columns.some(
      ({ type }, field) => first.cells[field] && first.cells[field] !== options.nullValue && !isText(type),
    );
    const isHeader = isUnfit && isAllWords(first, options) && evidence(rows, options).names > 0;
    return { isHeader, isDoubtful: isHeader };
  }
  const { names, values } = evidence(rows, options);
  if (values > 0) return { isHeader: names > values, isDoubtful: true };
  const isHeader = names > 0 || isAllWords(first, options);
  return { isHeader, isDoubtful: !isHeader };
}

/** An empty name becomes Spark's `_c0`, and a repeated one gets a number. */
export function columnNames(cells: readonly string[], width: number): string[] {
  const given = Array.from({ length: width }, (_, field) => cells[field]?.trim() || `_c${field}`);
  const reserved = new Set(given.map(nameKey));
  const repeats = new Map<string, number>();
  return given.map((name) => {
    const key = nameKey(name);
    let repeat = (repeats.get(key) ?? 0) + 1;
    while (repeat > 1 && reserved.has(`${key}_${repeat}`)) repeat++;
    repeats.set(key, repeat);
    return repeat > 1 ? `${name}_${repeat}` : name;
  });
}
