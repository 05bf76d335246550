import { SqlError, unsupported } from '../../catalog/errors.js';
import { quoteName } from '../../catalog/identifiers.js';
import type { Cursor } from './cursor.js';
import { quoteString, type Token } from './lexer.js';
import type { Edit } from './source.js';

/** Reads `CREATE TEMPORARY VIEW v USING csv OPTIONS (path '...')` as a query. Other statements give undefined. */
export function readViewOfFiles(cursor: Cursor): { query: string; edit: Edit } | undefined {
  if (!cursor.accept('create')) return undefined;
  cursor.accept('or', 'replace');
  cursor.accept('global');
  if (!cursor.acceptAny('temporary', 'temp') || !cursor.accept('view')) return undefined;
  cursor.dottedName();
  const first = cursor.peek();
  const hasColumns = cursor.sees('(');
  if (hasColumns) cursor.parenthesized(() => cursor.skipItem());
  if (!first || !cursor.sees('using')) return undefined;
  const schema = hasColumns ? cursor.text.slice(first.end, (cursor.peek(-1) as Token).start) : undefined;

  const [, { position }] = [cursor.take(() => true), cursor];
  const format = cursor.name().toLowerCase();
  const { path, ...others }: Partial<Record<string, string>> = cursor.accept('options') ? cursor.options() : {};
  cursor.expectEnd();
  if (!/^[a-z]+$/.test(format)) throw unsupported(`USING ${format}`, { position });
  if (path === undefined && format !== 'jdbc') {
    throw new SqlError('42601', 'a view with USING needs the option path', { position });
  }
  // Secrets are hidden in a view's text by the names before them.
  const options = Object.entries({ schema, ...others }).flatMap(([name, value]) =>
    value === undefined ? [] : `${quoteName(name)} => ${quoteString(value)}`,
  );
  const query = `SELECT * FROM read_${format}(${[...(path === undefined ? [] : [quoteString(path)]), ...options].join(', ')})`;
  return { query, edit: { start: first.start, end: (cursor.peek(-1) as Token).end, text: `AS ${query}` } };
}
