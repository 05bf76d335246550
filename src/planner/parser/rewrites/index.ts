import { quoteName } from '../../../catalog/identifiers.js';
import { type Token, unquote } from '../lexer.js';
import type { Edit } from '../source.js';
import { accessorsOfCall } from './accessors.js';
import { CALLS, SPARK_CALLS } from './calls.js';
import { SPARK_CHANGES } from './changes.js';
import { CLAUSES, SPARK_CLAUSES, trackClause } from './clauses.js';
import { Editor, type Rewrite, type Rewrites } from './editor.js';
import { FROM_ITEMS, SPARK_FROM_ITEMS } from './from-items.js';
import { LAMBDAS } from './lambdas.js';
import { LITERALS, numberSuffix, SPARK_LITERALS } from './literals.js';
import { SPARK_OPERATORS, symbolOperator } from './operators.js';
import { TIME_TRAVEL } from './time-travel.js';
import { markNestedTypes } from './types.js';

/**
 * `postgres` rewrites only what PostgreSQL is sure to reject, by its grammar or for lack of such a name. `spark` adds
 * what could also be read PostgreSQL's way, for a statement that its grammar has rejected or that is in Spark's dialect.
 */
export type Reading = 'postgres' | 'spark';

function byWord(...tables: Rewrites[]): Map<string, Rewrite[]> {
  const found = new Map<string, Rewrite[]>();
  for (const [words, rewrite] of tables.flatMap((table) => Object.entries(table))) {
    for (const word of words.split(' ')) found.set(word, [...(found.get(word) ?? []), rewrite]);
  }
  return found;
}

const SURE = [CLAUSES, FROM_ITEMS, CALLS, LAMBDAS, LITERALS];
const REWRITES = {
  postgres: byWord(...SURE),
  spark: byWord(
    TIME_TRAVEL,
    SPARK_CHANGES,
    SPARK_CLAUSES,
    SPARK_FROM_ITEMS,
    SPARK_CALLS,
    SPARK_LITERALS,
    SPARK_OPERATORS,
    ...SURE,
  ),
};

function editorFor(text: string, all: readonly Token[]): Editor {
  const tokens: Token[] = [];
  const hints = new Map<number, string>();
  const notices: string[] = [];
  for (const token of all) {
    const previous = tokens.length - 1;
    if (token.kind !== 'hint') tokens.push(token);
    else if (tokens[previous]?.text !== 'select') notices.push('a hint has no effect unless it follows SELECT');
    else hints.set(previous, `${hints.get(previous) ?? ''} ${token.text.slice(3, -2)}`);
  }
  const editor = new Editor(text, tokens, hints);
  for (const notice of notices) editor.notices.push(notice);
  return editor;
}

/** The edits that turn Spark's query syntax into PostgreSQL's, as markers.ts lays out. */
export function queryEdits(
  text: string,
  tokens: readonly Token[],
  reading: Reading,
): { edits: Edit[]; notices: string[] } {
  const editor = editorFor(text, tokens);
  // First, as the commas in them divide no arguments.
  markNestedTypes(editor);
  for (const [i, token] of editor.tokens.entries()) {
    trackClause(editor, i);
    if (editor.isReplaced(i)) continue;
    if (token.kind === 'backticked') editor.replace(i, i, quoteName(unquote(token)));
    if (editor.textAt(i - 1) === '.') continue;
    if (token.kind === 'operator') symbolOperator(editor, i);
    if (token.kind === 'number' && reading === 'spark') numberSuffix(editor, i);
    if (token.kind !== 'word') continue;
    if (reading === 'spark') accessorsOfCall(editor, i);
    for (const rewrite of REWRITES[reading].get(token.text) ?? []) if (!editor.isReplaced(i)) rewrite(editor, i);
  }
  return { edits: editor.edits(), notices: editor.notices };
}
