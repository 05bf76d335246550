import { SqlError } from '../../catalog/errors.js';
import type { Token } from './lexer.js';

/** Well under what overflows the grammar's stack, from which it does not recover. */
const MAX_DEPTH = 1000;
/** A bracket may open a whole subquery, which takes several levels of the tree. */
const BRACKET_DEPTH = 4;

const OPENERS = new Set(['(', '[', 'case']);
const SEPARATORS = new Set([',', 'and', 'or', 'when', 'then', 'else']);
const QUERY_OPERATORS = new Set(['union', 'intersect', 'except', 'join']);
const WORD_OPERATORS = new Set('not is isnull notnull in between like ilike similar at collate operator'.split(' '));

class Bracket {
  private queryOperators = 0;
  private deepestItem = 0;
  private operators = 0;
  private deepestChild = 0;
  private openBetweens = 0;

  constructor(readonly opener: string) {}

  get depth(): number {
    return this.queryOperators + Math.max(this.deepestItem, this.operators + this.deepestChild);
  }

  addChild(child: Bracket): void {
    this.deepestChild = Math.max(this.deepestChild, child.depth + BRACKET_DEPTH);
  }

  add({ kind, text }: Token): void {
    if (text === 'between') this.openBetweens++;
    if (kind === 'operator') this.operators += text.length > 2 || /[-+]$/.test(text) ? text.length : 1;
    else if (WORD_OPERATORS.has(text)) this.operators++;
    else if (QUERY_OPERATORS.has(text)) this.queryOperators++;
    else if (text === 'and' && this.openBetweens > 0) this.openBetweens--;
    else if (SEPARATORS.has(text)) {
      this.deepestItem = Math.max(this.deepestItem, this.operators + this.deepestChild);
      this.operators = this.deepestChild = 0;
    }
  }
}

/** Bounds the depth of the syntax tree before it is built. Chains such as `1+1+1` nest; lists, AND and OR do not. */
export function checkNesting(tokens: readonly Token[]): void {
  const open = [new Bracket('')];
  const close = (): void => {
    const child = open.pop() as Bracket;
    open[open.length - 1].addChild(child);
  };
  for (const token of tokens) {
    const current = open[open.length - 1];
    if (OPENERS.has(token.text)) open.push(new Bracket(token.text));
    else if (token.text === 'end' && current.opener === 'case') close();
    else if ((token.text === ')' || token.text === ']') && open.length > 1) close();
    else current.add(token);
  }
  while (open.length > 1) close();
  if (open[0].depth > MAX_DEPTH) {
    throw new SqlError('54001', 'statement is nested too deeply', {
      hint: `The limit is ${MAX_DEPTH / BRACKET_DEPTH} levels of parentheses, or ${MAX_DEPTH} operators in one chain.`,
    });
  }
}
