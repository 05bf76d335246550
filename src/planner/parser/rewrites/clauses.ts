import { quoteString } from '../lexer.js';
import { type Marker, markerName } from '../markers.js';
import { type Rewrite, type Rewrites, wordSet } from './editor.js';

const AFTER_FROM_CLAUSE = wordSet('select where group having window order by limit');

/** Keeps the editor's groups in step with the tokens. */
export const trackClause: Rewrite = (editor, i) => {
  const [previous, text] = [editor.textAt(i - 1), editor.textAt(i)];
  if (text === '(') editor.groups.push({ inFromClause: editor.startsFromItem(i) });
  if (text === ')' && editor.groups.length > 1) editor.groups.pop();
  if (previous === '.') return;
  const { group } = editor;
  if (text === 'from' && previous !== 'distinct') group.inFromClause = true;
  if (AFTER_FROM_CLAUSE.has(text)) group.inFromClause = false;
  if (text === 'values' && (previous === '(' || !editor.startsFromItem(i))) group.inFromClause = false;
  if (text === 'by' && previous === 'group') group.groupBy = i;
};

const hints: Rewrite = (editor, select) => {
  const text = editor.hints.get(select);
  if (text === undefined) return;
  const quantifier = ['distinct', 'all'].includes(editor.textAt(select + 1)) ? select + 1 : select;
  const last = editor.sees(quantifier + 1, 'on', '(') ? editor.after(quantifier + 2) - 1 : quantifier;
  const target = `${markerName('hints')}(${quoteString(text)})`;
  editor.append(last, ['from', ')', ''].includes(editor.textAt(last + 1)) ? target : `${target},`);
};

const partitioning: Rewrite = (editor, i) => {
  if (!editor.sees(i + 1, 'by')) return;
  const word = editor.textAt(i) as Marker;
  const lead = word === 'sort' && editor.group.distributed ? ',' : 'ORDER BY';
  editor.group.distributed = word === 'distribute';
  editor.replace(i, i + 1, `${lead} ${markerName(word)}(),`);
};

const insertIntoTable: Rewrite = (editor, i) => {
  if (editor.sees(i - 2, 'insert', 'into')) editor.replace(i, i, '');
};

const minus: Rewrite = (editor, i) => {
  const next = ['all', 'distinct'].includes(editor.textAt(i + 1)) ? i + 2 : i + 1;
  if (editor.startsQuery(next)) editor.replace(i, i, 'EXCEPT');
};

const withRollup: Rewrite = (editor, i) => {
  const { groupBy } = editor.group;
  const kind = editor.textAt(i + 1);
  if (groupBy === undefined || (kind !== 'rollup' && kind !== 'cube')) return;
  editor.append(groupBy, `${kind} (`);
  editor.replace(i, i + 1, ')');
};

const refuseByAll: Rewrite = (editor, i) => {
  const endsClause = ['', ')', 'having', 'order', 'limit', 'asc', 'desc', 'union'].includes(editor.textAt(i + 3));
  if (editor.sees(i + 1, 'by', 'all') && endsClause) editor.refuse(i, `${editor.textAt(i).toUpperCase()} BY ALL`);
};

const refuseStarExcept: Rewrite = (editor, i) => {
  if (editor.sees(i - 1, '*', 'except', '(') && !editor.startsQuery(i + 1)) editor.refuse(i, 'SELECT * EXCEPT');
};

/** PostgreSQL's lexer joins these two words for SQL/JSON, and its grammar then lacks them among COPY's options. */
const formatJson: Rewrite = (editor, i) => {
  if (['(', ','].includes(editor.textAt(i - 1)) && editor.sees(i + 1, 'json')) editor.replace(i, i, '"format"');
};

export const CLAUSES: Rewrites = {
  format: formatJson,
  select: hints,
  'distribute sort cluster': partitioning,
  table: insertIntoTable,
};

export const SPARK_CLAUSES: Rewrites = {
  minus,
  with: withRollup,
  'group order': refuseByAll,
  except: refuseStarExcept,
};
