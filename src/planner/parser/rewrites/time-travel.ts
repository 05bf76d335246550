// `t VERSION AS OF 3` becomes `m.version_as_of(t, 3)`, and `t TIMESTAMP AS OF x` becomes `m.timestamp_as_of(t, x)`.
// After delta.`path`, the clause becomes an argument of read_delta.
import type { FuncCall } from 'libpg-query';
import { quoteString, unquote } from '../lexer.js';
import { MARKER_SCHEMA } from '../markers.js';
import { type Editor, type Rewrite, type Rewrites, type Span, wordSet } from './editor.js';
import { AFTER_ITEMS } from './from-items.js';
import { INTERVAL_UNIT } from './literals.js';

type Unit = 'version' | 'timestamp';

const WHOLE_VALUES = wordSet('current_timestamp current_date localtimestamp null');
const ENDS = wordSet(') , as returning when');

export function travelUnitOf({ funcname = [] }: FuncCall): Unit | undefined {
  const [schema, name] = funcname.map((part) => ('String' in part ? part.String.sval : undefined));
  return schema === MARKER_SCHEMA ? (/^(version|timestamp)_as_of$/.exec(name ?? '')?.[1] as Unit) : undefined;
}

/** The index after an expression that an alias may follow with no AS. */
function endOfValue(editor: Editor, first: number): number {
  let isWhole = false;
  let inInterval = false;
  for (let i = first; ; i = editor.after(i)) {
    const text = editor.textAt(i);
    if (text === '' || ENDS.has(text) || AFTER_ITEMS.has(text)) return i;
    const isUnit = inInterval && INTERVAL_UNIT.test(text);
    if (isWhole && editor.isNameAt(i) && !isUnit && !editor.sees(i, 'at', 'time')) return i;
    inInterval ||= text === 'interval';
    isWhole = editor.isNameAt(i)
      ? isUnit || WHOLE_VALUES.has(text) || editor.sees(i - 1, '::')
      : editor.kindAt(i) !== 'operator' && text !== '::';
  }
}

const UNITS: Partial<Record<string, Unit>> = {
  version: 'version',
  system_version: 'version',
  timestamp: 'timestamp',
  system_time: 'timestamp',
};

/** The clause that begins at `start`, if one does: its unit, and the span of its value. */
function clauseAt(editor: Editor, start: number): (Span & { unit: Unit }) | undefined {
  const word = editor.sees(start, 'for') ? start + 1 : start;
  const unit = Object.hasOwn(UNITS, editor.textAt(word)) ? UNITS[editor.textAt(word)] : undefined;
  if (!unit || !editor.sees(word + 1, 'as', 'of')) return undefined;
  const [first, end] = [word + 3, endOfValue(editor, word + 3)];
  return end > first ? { unit, first, last: end - 1 } : undefined;
}

const tableAsOf: Rewrite = (editor, start) => {
  const clause = clauseAt(editor, start);
  let name = start - 1;
  while (editor.sees(name - 1, '.')) name -= 2;
  if (!clause || !editor.isNameAt(name)) return;
  editor.replace(start, clause.first - 1, ',');
  editor.wrap({ first: name, last: clause.last }, `"${MARKER_SCHEMA}".${clause.unit}_as_of(`, ')');
};

const deltaAsOf: Rewrite = (editor, i) => {
  const clause = editor.sees(i + 1, '.') && editor.kindAt(i + 2) === 'backticked' && clauseAt(editor, i + 3);
  if (!clause) return;
  const path = quoteString(unquote(editor.tokens[i + 2]));
  editor.replace(i, clause.first - 1, `read_delta(${path}, ${clause.unit}AsOf =>`);
  editor.append(clause.last, ')');
};

export const TIME_TRAVEL: Rewrites = {
  [['for', ...Object.keys(UNITS)].join(' ')]: tableAsOf,
  delta: deltaAsOf,
};
