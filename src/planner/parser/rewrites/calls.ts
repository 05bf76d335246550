import { quoteName } from '../../../catalog/identifiers.js';
import { quoteString } from '../lexer.js';
import { markerName } from '../markers.js';
import { type Editor, type Rewrite, type Rewrites, type Span, wordSet } from './editor.js';

const TIME_UNITS = wordSet('year quarter month week day dayofyear hour minute second millisecond microsecond');
/** The types that Spark's cast functions give, for those whose names PostgreSQL reserves. */
const CAST_FUNCTIONS: Readonly<Record<string, string>> = {
  int: 'int4',
  bigint: 'int8',
  smallint: 'int2',
  float: 'float4',
  decimal: 'numeric(10, 0)',
  boolean: 'bool',
  timestamp: 'timestamptz',
  time: 'time',
};

const tryCast: Rewrite = (editor, i) => {
  if (!editor.sees(i + 1, '(')) return;
  editor.replace(i, i, `${markerName('try_cast')}(CAST`);
  editor.append(editor.after(i + 1) - 1, ')');
};

/** As in `datediff(DAY, a, b)`. */
const bareTimeUnit: Rewrite = (editor, i) => {
  const unit = editor.textAt(i + 2);
  if (!TIME_UNITS.has(unit) || !editor.sees(i + 3, ',') || !editor.expectsOperand(i)) return;
  if (editor.items(i + 1).length === 3) editor.replace(i + 2, i + 2, quoteString(unit));
};

const countDistinctRows: Rewrite = (editor, i) => {
  if (!editor.sees(i + 2, 'distinct') || editor.items(i + 1).length < 2 || editor.holds(i + 1, 'order')) return;
  editor.append(i + 2, 'struct_or_null(');
  editor.prepend(editor.after(i + 1) - 1, ')');
};

/** Whether the word begins a call, and not a type such as the one in `char(3) 'abc'`. */
function isCalled(editor: Editor, i: number): boolean {
  if (!editor.sees(i + 1, '(') || !editor.expectsOperand(i)) return false;
  const next = editor.after(i + 1);
  return editor.kindAt(next) !== 'string' && !editor.sees(next + 1, 'time', 'zone');
}

const renamed =
  (name: string | undefined, applies: (editor: Editor, open: number) => boolean = () => true): Rewrite =>
  (editor, i) => {
    if (isCalled(editor, i) && applies(editor, i + 1)) editor.replace(i, i, name ?? quoteName(editor.textAt(i)));
  };

const hasCommas = (editor: Editor, open: number): boolean => editor.holds(open, ',');

/** `ARRAY(query)` stays PostgreSQL's. */
const holdsElements = (editor: Editor, open: number): boolean =>
  !editor.startsQuery(open + 1) || (editor.sees(open + 1, '(') && editor.sees(editor.after(open + 1), ','));

const castFunction: Rewrite = (editor, i) => {
  if (!isCalled(editor, i) || editor.items(i + 1).length !== 1) return;
  editor.replace(i, i, 'CAST');
  editor.prepend(editor.after(i + 1) - 1, `AS ${CAST_FUNCTIONS[editor.textAt(i)]}`);
};

/** The aggregate of that name, or `LIKE ANY ('a%', 'b%')`. */
const quantifier: Rewrite = (editor, i) => {
  const previous = editor.textAt(i - 1);
  if (previous === 'like' || previous === 'ilike') {
    if (!hasCommas(editor, i + 1) || editor.startsQuery(i + 1)) return;
    editor.append(i + 1, 'ARRAY[');
    editor.prepend(editor.after(i + 1) - 1, ']');
  } else if (!editor.sees(i, 'all') && editor.kindAt(i - 1) !== 'operator' && isCalled(editor, i)) {
    editor.replace(i, i, 'bool_or');
  }
};

function isColumn(editor: Editor, { first, last }: Span): boolean {
  for (let i = first; i <= last; i += 2)
    if (!editor.isNameAt(i) || (i < last && !editor.sees(i + 1, '.'))) return false;
  return !['null', 'true', 'false'].includes(editor.textAt(last));
}

/** `struct(a + 1 AS b, c)` */
const structWithAliases: Rewrite = (editor, i) => {
  if (!editor.holds(i + 1, 'as')) return;
  editor.replace(i, i, 'named_struct');
  for (const [n, field] of editor.items(i + 1).entries()) {
    const hasAlias = editor.sees(field.last - 1, 'as') && editor.isNameAt(field.last);
    const name = hasAlias || isColumn(editor, field) ? editor.givenName(field.last) : `col${n + 1}`;
    editor.prepend(field.first, `${quoteString(name)},`);
    if (hasAlias) editor.replace(field.last - 1, field.last, '');
  }
};

/** It may stand after the arguments, or after their closing parenthesis. */
const nullTreatment: Rewrite = (editor, i) => {
  const [inside, outside] = [editor.after(i + 1) - 3, editor.after(i + 1)];
  const treats = (at: number): boolean => editor.sees(at, 'ignore', 'nulls') || editor.sees(at, 'respect', 'nulls');
  const at = [inside, outside].find(treats);
  const [value] = editor.items(i + 1);
  if (at === undefined || !value) return;
  editor.replace(at, at + 1, '');
  if (editor.sees(at, 'ignore')) editor.wrap(value, `${markerName('ignore_nulls')}(`, ')');
};

/** `posexplode(a) AS (place, item)` */
const columnAliases: Rewrite = (editor, i) => {
  const as = editor.after(i + 1);
  const aliases = isCalled(editor, i) && editor.sees(as, 'as', '(') ? editor.items(as + 1) : [];
  if (aliases.length === 0 || !aliases.every(({ first, last }) => first === last && editor.isNameAt(first))) return;
  const names = aliases.map(({ first }) => quoteString(editor.givenName(first)));
  editor.prepend(i, `${markerName('columns')}(`);
  editor.replace(as, editor.after(as + 1) - 1, `, ${names.join(', ')})`);
};

export const CALLS: Rewrites = {
  try_cast: tryCast,
  count: countDistinctRows,
  'dateadd date_add timestampadd datediff date_diff timestampdiff': bareTimeUnit,
};

export const SPARK_CALLS: Rewrites = {
  [Object.keys(CAST_FUNCTIONS).join(' ')]: castFunction,
  'current_date current_time current_timestamp localtimestamp current_user session_user user current_catalog': renamed(
    undefined,
    (editor, open) => editor.sees(open + 1, ')'),
  ),
  array: renamed(undefined, holdsElements),
  char: renamed(undefined),
  position: renamed('locate', hasCommas),
  substr: renamed('substring', (editor, open) => editor.holds(open, 'from') && !hasCommas(editor, open)),
  'any some all': quantifier,
  struct: structWithAliases,
  'explode explode_outer posexplode posexplode_outer inline inline_outer stack json_tuple': columnAliases,
  'first last first_value last_value nth_value lag lead any_value collect_list collect_set array_agg': nullTreatment,
};
