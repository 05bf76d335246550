import { SqlError, unsupported } from '../../catalog/errors.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { MARKER_SCHEMA } from './markers.js';
import { characterPosition, type Edit } from './source.js';

/** Spark's clauses of CREATE TABLE, other than PARTITIONED BY, whose types need PostgreSQL's grammar. */
export interface StorageClauses {
  format?: string;
  options?: Record<string, string>;
  location?: string;
  bucketing?: { readonly columns: string[]; readonly sortBy: string[]; readonly count: number };
}

const REFUSED_CLAUSES = ['comment', 'tblproperties', 'stored as', 'row format', 'skewed by', 'cluster by', 'like'];

function readBucketing(cursor: Cursor): StorageClauses['bucketing'] {
  const columns = cursor.parenthesized(() => cursor.name());
  const sortColumn = (): string => {
    const name = cursor.name();
    cursor.refuseAny(['desc'], 'SORTED BY ... ');
    cursor.accept('asc');
    return name;
  };
  const sortBy = cursor.accept('sorted', 'by') ? cursor.parenthesized(sortColumn) : [];
  cursor.expect('into');
  const count = cursor.integer();
  cursor.expect('buckets');
  return { columns, sortBy, count };
}

function readStorageClause(cursor: Cursor): StorageClauses | undefined {
  if (cursor.accept('using')) return { format: cursor.name().toLowerCase() };
  if (cursor.accept('options')) return { options: cursor.options() };
  if (cursor.accept('location')) return { location: cursor.string() };
  if (cursor.accept('clustered', 'by')) return { bucketing: readBucketing(cursor) };
  cursor.refuseAny(REFUSED_CLAUSES, 'CREATE TABLE ... ');
  return undefined;
}

const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

function partitionEdits(cursor: Cursor): Edit[] {
  const { start } = cursor.peek() as Token;
  cursor.expect('partitioned', 'by');
  const keyword = { start, end: (cursor.peek(-1) as Token).end, text: 'WITH' };
  const columns = cursor.parenthesized(() => {
    cursor.name();
    const name = cursor.peek(-1) as Token;
    if (cursor.sees('(')) throw unsupported('an expression in PARTITIONED BY', { position: cursor.position });
    const prefix = insertion(name.start, `"${MARKER_SCHEMA}".`);
    if (cursor.sees(',') || cursor.sees(')')) return [prefix];
    cursor.skipItem();
    return [prefix, insertion(name.end, ' =')];
  });
  return [keyword, ...columns.flat()];
}

/** Reads Spark's clauses out of a CREATE TABLE, leaving PostgreSQL's. Other statements give undefined. */
export function readCreateTable(cursor: Cursor): { storage: StorageClauses; edits: Edit[] } | undefined {
  const edits: Edit[] = [];
  const removeFrom = (first: Token): number =>
    edits.push({ start: first.start, end: (cursor.peek(-1) as Token).end, text: ' ' });

  const isExternal = cursor.accept('create', 'external', 'table');
  if (isExternal) edits.push({ ...cursor.tokens[1], text: '' });
  else if (!cursor.accept('create', 'table')) return undefined;
  cursor.accept('if', 'not', 'exists');
  cursor.dottedName();
  const nameEnd = (cursor.peek(-1) as Token).end;
  const hasColumns = cursor.sees('(');
  if (hasColumns) cursor.parenthesized(() => cursor.skipItem());

  const storage: StorageClauses = {};
  const firstClause = cursor.index;
  for (let first = cursor.peek(); first; first = cursor.peek()) {
    if (cursor.sees('partitioned')) {
      edits.push(...partitionEdits(cursor));
      continue;
    }

    const clause = readStorageClause(cursor);
    if (!clause) break;
    if (Object.keys(clause)[0] in storage) {
      throw new SqlError('42601', `${first.text.toUpperCase()} is given twice`, {
        position: characterPosition(cursor.text, first.start),
      });
    }
    Object.assign(storage, clause);
    removeFrom(first);
  }
  if (isExternal && storage.location === undefined) throw new SqlError('42601', 'an external table needs a LOCATION');
  if (cursor.index > firstClause) {
    if (cursor.done && !hasColumns) edits.push(insertion(nameEnd, ' ()'));
    if (cursor.sees('select')) edits.push(insertion((cursor.peek() as Token).start, 'AS '));
  }
  return { storage, edits };
}
