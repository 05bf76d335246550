// Rows come as CSV, which has each value in the server's own text: JSON would drop the last zero of 12.50.
import { send } from '../api/http.js';
import type { Column } from '../api/shapes.js';
import { runPath } from '../editor/use-run.js';

export type Row = readonly (string | null)[];

export interface Result {
  readonly id: string;
  readonly columns: readonly Column[];
  readonly rowCount: number;
}

export const isNumeric = ({ type }: Column): boolean =>
  /^(smallint|integer|bigint|real|double precision|numeric(\(.*\))?)$/.test(type);

/** The index after the quote that closes the field opened at `start`. */
function quotedEnd(text: string, start: number): number {
  let end = start;
  while (text[end] === '"') end = text.indexOf('"', end + 1) + 1 || text.length;
  return end;
}

/** An empty field with no quotes is NULL. */
function parseCsv(text: string): Row[] {
  const rows: Row[] = [];
  const separator = /,|\r?\n|$/g;
  let row: (string | null)[] = [];
  for (let start = 0; start < text.length;) {
    separator.lastIndex = quotedEnd(text, start);
    const { index: end = text.length, 0: mark = '' } = separator.exec(text) ?? {};
    row.push(
      text[start] === '"' ? text.slice(start + 1, end - 1).replaceAll('""', '"') : text.slice(start, end) || null,
    );
    start = end + mark.length;
    if (mark === ',') continue;
    rows.push(row);
    row = [];
  }
  return rows;
}

export async function fetchRows({ id }: Result, offset: number, limit: number): Promise<Row[]> {
  const response = await send(`${runPath(id)}/rows?offset=${offset}&limit=${limit}`, { accept: 'text/csv' });
  return parseCsv(await response.text()).slice(1);
}
