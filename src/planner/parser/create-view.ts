import { SqlError, unsupported } from '../../catalog/errors.js';
import type { Cursor } from './cursor.js';
import { quoteString, type Token } from './lexer.js';
import type { Edit } from './source.js';

/** Reads `CREATE TEMPORARY VIEW v USING parquet OPTIONS (path '...')` as a query. Other statements give undefined. */
export function readViewOfFiles(cursor: Cursor): { query: string; edit: Edit } | undefined {
  if (!cursor.accept('create')) return undefined;
  cursor.accept('or', 'replace');
  cursor.accept('global');
  if (!cursor.acceptAny('temporary', 'temp') || !cursor.accept('view')) return undefined;
  cursor.dottedName();
  const hasColumns = cursor.sees('(');
  if (hasColumns) cursor.parenthesized(() => cursor.skipItem());
  if (!cursor.sees('using')) return undefined;

  const [{ start }, { position }] = [cursor.take(() => true), cursor];
  const format = cursor.name().toLowerCase();
  const { path, ...others } = cursor.accept('options') ? cursor.options() : ({} as Record<string, string>);
  cursor.expectEnd();
  const [option] = Object.keys(others);
  if (format !== 'parquet') throw unsupported(`USING ${format}`, { position });
  if (hasColumns) throw unsupported('a list of columns in a view with USING', { position });
  if (option !== undefined) throw unsupported(`the view option ${option}`, { position });
  if (path === undefined) throw new SqlError('42601', 'a view with USING needs the option path', { position });
  const query = `SELECT * FROM read_parquet(${quoteString(path)})`;
  return { query, edit: { start, end: (cursor.peek(-1) as Token).end, text: `AS ${query}` } };
}
