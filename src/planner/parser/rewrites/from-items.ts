import { FORMATS } from '../../../catalog/tables/formats.js';
import { quoteName } from '../../../catalog/identifiers.js';
import { nameOf, quoteString, unquote } from '../lexer.js';
import { type Marker, markerName } from '../markers.js';
import { type Editor, type Rewrite, type Rewrites, type Span, wordSet } from './editor.js';

/** After these, SEMI or ANTI is the name of a table or an alias. */
const BEFORE_NAMES = wordSet('as . from join , (');
/** The words that may follow an item of FROM, and so are not its alias. */
export const AFTER_ITEMS = wordSet(
  `where group having window order limit offset fetch union intersect except minus join inner left right full cross
   natural semi anti on using lateral distribute sort cluster tablesample pivot unpivot with`,
);

const isAlias = (editor: Editor, i: number): boolean =>
  editor.isNameAt(i) && editor.textAt(i) !== 'as' && !AFTER_ITEMS.has(editor.textAt(i));

/** The index of the name in the `[AS] name` that may begin here. */
function aliasAt(editor: Editor, i: number): number | undefined {
  if (editor.textAt(i) === 'as') return editor.isNameAt(i + 1) ? i + 1 : undefined;
  return isAlias(editor, i) ? i : undefined;
}

const semiJoin: Rewrite = (editor, i) => {
  if (!editor.sees(i + 1, 'join') || BEFORE_NAMES.has(editor.textAt(i - 1))) return;
  const left = editor.textAt(i - 1) === 'left' ? '' : 'LEFT ';
  editor.replace(i, i + 1, `${left}JOIN ${markerName(editor.textAt(i) as Marker)} CROSS JOIN`);
};

const PATH_FORMATS = [...FORMATS].filter(([, format]) => !format.hasNoShorthand).map(([name]) => name);

const fileByFormat: Rewrite = (editor, i) => {
  if (!editor.sees(i + 1, '.') || editor.kindAt(i + 2) !== 'backticked' || !editor.startsFromItem(i)) return;
  editor.replace(i, i + 2, `read_${editor.textAt(i)}(${quoteString(unquote(editor.tokens[i + 2]))})`);
};

function parenthesizedRows(editor: Editor, first: number): Span[] {
  const rows: Span[] = [];
  for (let i = first; editor.sees(i, '(') && !editor.startsQuery(i); i = editor.after(i) + 1) {
    rows.push({ first: i, last: editor.after(i) - 1 });
    if (!editor.sees(editor.after(i), ',')) break;
  }
  return rows;
}

/** As in `VALUES 1, 2 AS t(c)`. */
function bareRows(editor: Editor, start: number): Span[] {
  const followsValue = (i: number): boolean =>
    editor.sees(i - 1, ')') ||
    (['number', 'string'].includes(editor.kindAt(i - 1) ?? '') && !editor.touchesNext(i - 1));
  const endsItem = (i: number): boolean =>
    ['', ')', 'as'].includes(editor.textAt(i)) || AFTER_ITEMS.has(editor.textAt(i));
  const endsRows = (i: number): boolean =>
    endsItem(i) ||
    (i > start &&
      editor.isNameAt(i) &&
      (editor.sees(i + 1, '(') ? !editor.expectsOperand(i) : followsValue(i) && endsItem(i + 1)));
  const rows: Span[] = [];
  for (let first = start, i = start; ; i = editor.after(i)) {
    if (!endsRows(i) && !editor.sees(i, ',')) continue;
    if (i === first) return [];
    rows.push({ first, last: i - 1 });
    if (endsRows(i)) return rows;
    first = i + 1;
  }
}

/** `FROM VALUES (1), (2) AS t(c)`, whose columns are otherwise named col1, col2 and so on. */
const inlineTable: Rewrite = (editor, i) => {
  if (!editor.startsFromItem(i) || editor.textAt(i - 1) === '(') return;
  const isBare = !editor.sees(i + 1, '(');
  const rows = isBare ? bareRows(editor, i + 1) : parenthesizedRows(editor, i + 1);
  if (rows.length === 0) return;
  const { last } = rows[rows.length - 1];
  const names = `(${(isBare ? [0] : editor.items(i + 1)).map((_, n) => `col${n + 1}`).join(', ')})`;
  const alias = aliasAt(editor, last + 1);
  editor.wrap({ first: i, last }, '(', alias === undefined ? `) AS "values ${i}" ${names}` : ')');
  if (alias !== undefined && !editor.sees(alias + 1, '(')) editor.append(alias, names);
  if (isBare) for (const row of rows) editor.wrap(row, '(', ')');
};

/** `LATERAL VIEW [OUTER] f(...) [t] [[AS] a, b]` */
const lateralView: Rewrite = (editor, i) => {
  const isOuter = editor.sees(i + 2, 'outer');
  const name = i + (isOuter ? 3 : 2);
  if (!editor.sees(i + 1, 'view') || !editor.isNameAt(name) || !editor.sees(name + 1, '(')) return;
  const close = editor.after(name + 1) - 1;
  const table = isAlias(editor, close + 1) ? close + 1 : close;
  const first = aliasAt(editor, table + 1);
  let last = first ?? table;
  while (first !== undefined && editor.sees(last + 1, ',') && editor.isNameAt(last + 2)) last += 2;

  editor.replace(i, name - 1, `${isOuter ? 'LEFT' : 'CROSS'} JOIN LATERAL`);
  if (isOuter) editor.append(last, 'ON true');
  if (table === close) editor.append(close, `"lateral view ${i}"`);
  if (first === undefined) return;
  const columns = editor.tokens.slice(first, last + 1).filter((_, n) => n % 2 === 0);
  editor.replace(table + 1, last, `(${columns.map((column) => quoteName(nameOf(column))).join(', ')})`);
};

function samplingMethod(editor: Editor, open: number): string | undefined {
  const close = editor.after(open) - 1;
  if (editor.sees(open + 1, 'bucket') && editor.sees(open + 3, 'out', 'of') && close === open + 6) {
    editor.replace(open + 1, open + 1, '100.0 *');
    editor.replace(open + 3, open + 4, '/');
    return 'BERNOULLI';
  }
  const unit = editor.textAt(close - 1);
  if (unit !== 'percent' && unit !== 'rows') return undefined;
  editor.replace(close - 1, close - 1, '');
  return unit === 'percent' ? 'BERNOULLI' : 'SYSTEM_ROWS';
}

/** Spark names no method, and puts the alias after the sample. */
const tableSample: Rewrite = (editor, i) => {
  if (!editor.sees(i + 1, '(')) return;
  editor.append(i, samplingMethod(editor, i + 1) ?? editor.refuse(i, 'this form of TABLESAMPLE'));
  let next = editor.after(i + 1);
  if (editor.sees(next, 'repeatable', '(')) next = editor.after(next + 1);
  const alias = aliasAt(editor, next);
  if (alias === undefined) return;
  editor.prepend(i, `AS ${quoteName(nameOf(editor.tokens[alias]))}`);
  editor.replace(next, alias, '');
};

const refusePivot: Rewrite = (editor, i) => {
  if (editor.holds(i + 1, 'for')) editor.refuse(i, editor.textAt(i).toUpperCase());
};

export const FROM_ITEMS: Rewrites = {
  'semi anti': semiJoin,
  [PATH_FORMATS.join(' ')]: fileByFormat,
};

export const SPARK_FROM_ITEMS: Rewrites = {
  values: inlineTable,
  lateral: lateralView,
  tablesample: tableSample,
  'pivot unpivot': refusePivot,
};
