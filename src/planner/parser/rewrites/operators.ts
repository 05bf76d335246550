import type { A_Expr, Node } from 'libpg-query';
import { type Editor, type Rewrite, type Rewrites, wordSet } from './editor.js';

/** After these, the word before was an alias. */
const AFTER_ALIASES = wordSet(', ) from where join on using group order limit union left right inner cross full');

/** PostgreSQL has none of these operators. */
export const symbolOperator: Rewrite = (editor, i) => {
  const text = editor.textAt(i);
  if (text === '<=>') editor.replace(i, i, 'IS NOT DISTINCT FROM');
  else if (/^==[-+]*$/.test(text)) editor.replace(i, i, text.slice(1));
  else if (text === '!' && editor.expectsOperand(i) && i + 1 in editor.tokens) editor.replace(i, i, 'NOT');
};

function isInfix(editor: Editor, first: number, last: number): boolean {
  const next = editor.textAt(last + 1);
  const operandFollows = next !== '' && (!AFTER_ALIASES.has(next) || editor.sees(last + 2, '('));
  return !editor.expectsOperand(first) && !['as', 'join'].includes(editor.textAt(first - 1)) && operandFollows;
}

const integerDivision: Rewrite = (editor, i) => {
  if (isInfix(editor, i, i)) editor.replace(i, i, '%', 'DIV');
};

const regexMatch: Rewrite = (editor, i) => {
  const first = editor.sees(i - 1, 'not') ? i - 1 : i;
  if (isInfix(editor, first, i)) editor.replace(first, i, first < i ? 'NOT LIKE' : 'LIKE', 'RLIKE');
};

export const SPARK_OPERATORS: Rewrites = { div: integerDivision, 'rlike regexp': regexMatch };

function restored(standIn: A_Expr, operator: string): Node {
  const { name = [], location } = standIn;
  const kind = standIn.kind === 'AEXPR_LIKE' ? 'AEXPR_OP' : standIn.kind;
  const node: Node = { A_Expr: { ...standIn, kind, name: [{ String: { sval: operator } }] } };
  const isNegated = name.some((part) => 'String' in part && part.String.sval === '!~~');
  return isNegated ? { BoolExpr: { boolop: 'NOT_EXPR', args: [node], location } } : node;
}

/** Puts Spark's operators where PostgreSQL's stood in for them, as the grammar takes no word for an operator. */
export function restoreOperators(tree: Node, standIns: ReadonlyMap<number, string>): Node {
  const restore = (syntax: unknown): unknown => {
    if (typeof syntax !== 'object' || syntax === null) return syntax;
    if (Array.isArray(syntax)) return syntax.map(restore);
    const copy: Record<string, unknown> = {};
    for (const [key, value] of Object.entries(syntax)) copy[key] = restore(value);
    const standIn = copy.A_Expr as A_Expr | undefined;
    const operator = standIn && standIns.get(standIn.location ?? 0);
    return operator ? restored(standIn, operator) : copy;
  };
  return standIns.size > 0 ? (restore(tree) as Node) : tree;
}
