// Spark's and Delta's statements that change tables. What PostgreSQL's grammar has no place for becomes an assignment,
// or an item of the column list, to a column in the markers' schema:
//
//   INSERT OVERWRITE t PARTITION (a = 1, b)    INSERT INTO t (m.overwrite, m.partition.a[1], m.partition.b)
//   UPDATE SET *                               UPDATE SET m.star = NULL
//   INSERT *                                   INSERT (m.star) VALUES (NULL)
//   OPTIMIZE t WHERE c                         UPDATE t SET m.optimize = NULL WHERE c
import type { ResTarget } from 'libpg-query';
import { MARKER_SCHEMA } from '../markers.js';
import type { Editor, Rewrite, Rewrites } from './editor.js';

type MarkedColumn = 'overwrite' | 'partition' | 'star' | 'optimize';

const marked = (column: MarkedColumn): string => `"${MARKER_SCHEMA}".${column}`;

export function markOf({ name, indirection: [first] = [] }: ResTarget): MarkedColumn | undefined {
  return name === MARKER_SCHEMA && first && 'String' in first ? (first.String.sval as MarkedColumn) : undefined;
}

function endOfName(editor: Editor, first: number): number {
  let last = first;
  while (editor.sees(last + 1, '.')) last += 2;
  return last;
}

const opensColumns = (editor: Editor, i: number): boolean => editor.sees(i, '(') && !editor.startsQuery(i);

/** Gives the index of the clause's closing parenthesis. */
function partitionClause(editor: Editor, word: number): number {
  editor.replace(word, word, '');
  for (const { first, last } of editor.items(word + 1)) {
    editor.prepend(first, `${marked('partition')}.`);
    const operator = editor.textAt(first + 1);
    if (first === last || !operator.startsWith('=')) continue;
    // `=-1` begins with one operator.
    editor.replace(first + 1, first + 1, `[${operator.slice(1)}`);
    editor.append(last, ']');
  }
  const close = editor.after(word + 1) - 1;
  if (opensColumns(editor, close + 1)) editor.replace(close, close + 1, ',');
  return close;
}

const insert: Rewrite = (editor, i) => {
  if (editor.sees(i - 1, 'then', 'insert', '*'))
    return editor.replace(i + 1, i + 1, `(${marked('star')}) VALUES (NULL)`);
  const overwrites = editor.sees(i + 1, 'overwrite');
  if (!overwrites && !editor.sees(i + 1, 'into')) return;
  const isDirectory = editor.sees(i + 2, 'directory') && !editor.startsQuery(i + 3) && !editor.sees(i + 3, '(');
  if (overwrites && (isDirectory || editor.sees(i + 2, 'local', 'directory')))
    editor.refuse(i, 'INSERT OVERWRITE DIRECTORY');
  const name = editor.sees(i + 2, 'table') ? i + 3 : i + 2;
  if (!editor.isNameAt(name)) return;
  const next = endOfName(editor, name) + 1;
  const hasPartition = editor.sees(next, 'partition', '(');
  const after = hasPartition ? partitionClause(editor, next) + 1 : next;
  for (const phrase of ['if not exists', 'by name', 'replace where']) {
    if (editor.sees(after, ...phrase.split(' '))) editor.refuse(after, `INSERT ... ${phrase.toUpperCase()}`);
  }
  if (!overwrites) return;
  editor.replace(i + 1, name - 1, 'INTO');
  if (hasPartition || opensColumns(editor, next))
    editor.append(hasPartition ? next + 1 : next, `${marked('overwrite')},`);
  else if (next - 1 in editor.tokens) editor.append(next - 1, `(${marked('overwrite')})`);
};

const updateStar: Rewrite = (editor, i) => {
  if (editor.sees(i - 1, 'then', 'update', 'set', '*')) editor.replace(i + 2, i + 2, `${marked('star')} = NULL`);
};

const optimize: Rewrite = (editor, i) => {
  const last = endOfName(editor, 1);
  if (i !== 0 || !editor.isNameAt(last)) return;
  const zorder = editor.tokens.findIndex((_, at) => editor.sees(at, 'zorder', 'by'));
  if (zorder >= 0) editor.refuse(zorder, 'ZORDER BY');
  if (last + 1 in editor.tokens && !editor.sees(last + 1, 'where')) return;
  editor.replace(0, 0, 'UPDATE');
  editor.append(last, `SET ${marked('optimize')} = NULL`);
};

export const SPARK_CHANGES: Rewrites = { insert, update: updateStar, optimize };
