import { SqlError, unsupported } from '../../../catalog/errors.js';
import { quoteName } from '../../../catalog/identifiers.js';
import type { Cursor } from '../cursor.js';
import type { Token } from '../lexer.js';
import { MARKER_SCHEMA } from '../markers.js';
import { type Definition, readComment, type SparkClauses } from './clauses.js';

const REFUSED_CLAUSES = ['stored as', 'row format', 'skewed by', 'cluster by'];

function readBucketing(cursor: Cursor): SparkClauses['bucketing'] {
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

function readClause(cursor: Cursor): SparkClauses | undefined {
  if (cursor.accept('using')) return { format: cursor.dottedName().join('.').toLowerCase() };
  if (cursor.accept('options')) return { options: cursor.options() };
  if (cursor.accept('tblproperties')) return { properties: cursor.options() };
  if (cursor.accept('location')) return { location: cursor.string() };
  if (cursor.accept('clustered', 'by')) return { bucketing: readBucketing(cursor) };
  cursor.refuseAny(REFUSED_CLAUSES, 'CREATE TABLE ... ');
  return readComment(cursor);
}

function readPartitioning(definition: Definition): boolean {
  const { cursor } = definition;
  if (!definition.swap('partitioned by', 'WITH')) return false;
  definition.clauses.columnComments = cursor.parenthesized(() => {
    cursor.name();
    if (cursor.sees('(')) throw unsupported('an expression in PARTITIONED BY', { position: cursor.position });
    definition.insert((cursor.peek(-1) as Token).start, `${quoteName(MARKER_SCHEMA)}.`);
    if (!cursor.sees(',') && !cursor.sees(')')) definition.append(' =');
    return definition.skipItem(() => ' ');
  });
  return true;
}

/** Whether the table's name is followed by something that gives its columns. */
function readColumns(definition: Definition): boolean {
  const { cursor } = definition;
  if (definition.swap('like', '(LIKE')) {
    cursor.dottedName();
    definition.append(' INCLUDING ALL)');
    return (definition.clauses.isCopy = true);
  }
  if (!cursor.sees('(')) return false;
  cursor.parenthesized(() => definition.skipColumn());
  return true;
}

/** From the name on. */
export function readCreateTable(definition: Definition, isExternal: boolean): void {
  const { cursor, clauses } = definition;
  cursor.accept('if', 'not', 'exists');
  cursor.dottedName();
  const nameEnd = (cursor.peek(-1) as Token).end;
  const hasColumns = readColumns(definition);

  const firstClause = cursor.index;
  while (readPartitioning(definition) || definition.take(readClause));
  if (isExternal && clauses.location === undefined) throw new SqlError('42601', 'an external table needs a LOCATION');
  if (cursor.index === firstClause) return;
  if (cursor.done && !hasColumns) definition.insert(nameEnd, ' ()');
  if (cursor.sees('select') || cursor.sees('(')) definition.insert((cursor.peek() as Token).start, 'AS ');
}
