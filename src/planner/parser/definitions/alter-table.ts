import { unsupported } from '../../../catalog/errors.js';
import { quoteName } from '../../../catalog/identifiers.js';
import type { Cursor } from '../cursor.js';
import { isName, quoteString } from '../lexer.js';
import { MARKER_SCHEMA } from '../markers.js';
import { type Definition, readComment } from './clauses.js';

const REFUSED_ACTIONS = [
  'add partition',
  'add if not exists partition',
  'drop partition',
  'drop if exists partition',
  'partition',
  'recover partitions',
  'replace columns',
  'cluster by',
  ...['location', 'serde', 'serdeproperties', 'fileformat'].map((what) => `set ${what}`),
];

const marked = (name: string): string => `${quoteName(MARKER_SCHEMA)}.${quoteName(name)}`;

function refusePlacement(cursor: Cursor): void {
  const word = cursor.peek(-1)?.text === 'first' ? 'FIRST' : cursor.peek(-2)?.text === 'after' ? 'AFTER' : undefined;
  if (word) throw unsupported(`placing a column with ${word}`, { position: cursor.position });
}

/** Spark's one action on a list of columns becomes an action for each. */
function readList(definition: Definition, action: string, item: () => void): void {
  const isEnclosed = definition.swap('(', ' ');
  do item();
  while (definition.swap(',', `, ${action} `));
  if (isEnclosed && !definition.swap(')', ' ')) throw definition.cursor.syntaxError();
}

function readAdd(definition: Definition): void {
  const { cursor } = definition;
  const column = (): void => {
    cursor.accept('if', 'not', 'exists');
    const first = cursor.index;
    definition.skipColumn();
    if (cursor.index - first > 2) refusePlacement(cursor);
  };
  const isList = definition.swap('columns', 'COLUMN ') || (cursor.accept('column') && cursor.sees('('));
  if (isList) readList(definition, 'ADD COLUMN', column);
  else column();
}

function readDrop(definition: Definition): void {
  const { cursor } = definition;
  const isPlural = definition.swap('columns', 'COLUMN ');
  if (!isPlural && !cursor.accept('column')) return;
  const action = cursor.accept('if', 'exists') ? 'DROP COLUMN IF EXISTS' : 'DROP COLUMN';
  if (isPlural || cursor.sees('(')) readList(definition, action, () => cursor.name());
}

function readAlterColumn(definition: Definition): void {
  const { cursor } = definition;
  cursor.accept('column');
  cursor.name();
  if (cursor.sees('.')) throw unsupported('altering a field of a struct', { position: cursor.position });
  cursor.refuseAny(['first', 'after'], 'placing a column with ');
  const first = cursor.index;
  const comment = readComment(cursor)?.comment;
  if (comment !== undefined) definition.replaceFrom(first, `SET (${marked('comment')} = ${quoteString(comment)})`);
}

/** Spark takes CHANGE for ALTER. Hive's `CHANGE old new type` is another thing. */
function readChange(definition: Definition): void {
  const { cursor } = definition;
  readAlterColumn(definition);
  const next = cursor.peek();
  if (!next || !isName(next) || ['type', 'set', 'drop'].includes(next.text)) return;
  throw unsupported('ALTER TABLE ... CHANGE with a new name and type', {
    position: cursor.position,
    hint: 'Use RENAME COLUMN, and ALTER COLUMN with TYPE or COMMENT.',
  });
}

function readProperties(definition: Definition): void {
  const { cursor } = definition;
  const first = cursor.index;
  if (cursor.accept('set', 'tblproperties')) {
    const entries = Object.entries(cursor.options()).map(([key, text]) => `${marked(key)} = ${quoteString(text)}`);
    definition.replaceFrom(first, `SET (${entries.join(', ')})`);
  } else if (cursor.accept('unset', 'tblproperties')) {
    cursor.accept('if', 'exists');
    const keys = cursor.parenthesized(() => (cursor.peek()?.kind === 'string' ? cursor.string() : cursor.name()));
    definition.replaceFrom(first, `RESET (${keys.map((key) => marked(key.toLowerCase())).join(', ')})`);
  }
}

/** From the name on, in a statement that PostgreSQL's grammar has rejected. */
export function readAlterTable(definition: Definition): void {
  const { cursor } = definition;
  cursor.accept('if', 'exists');
  cursor.accept('only');
  cursor.dottedName();
  do {
    cursor.refuseAny(REFUSED_ACTIONS, 'ALTER TABLE ... ');
    if (cursor.accept('add')) readAdd(definition);
    else if (cursor.accept('drop')) readDrop(definition);
    else if (cursor.accept('alter')) readAlterColumn(definition);
    else if (definition.swap('change', 'ALTER')) readChange(definition);
    else readProperties(definition);
    cursor.skipItem();
  } while (cursor.accept(','));
}
