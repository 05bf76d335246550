import { type Dialect, dialectMark, DIALECTS } from '../../catalog/dialect.js';
import type { Token } from './lexer.js';

const MARKS = new Map(DIALECTS.map((dialect) => [dialectMark(dialect), dialect]));
const SETS_DIALECT = /^set (?:session |local )?spark \. sql \. dialect (?:=|to) ['"`]?(\w+)['"`]?$/;
const MOST_TOKENS_OF_SET = 9;
const QUERY_WORDS = new Set(['select', 'values', 'insert', 'update', 'delete', 'merge', 'execute', 'return']);

/** The dialect that a statement chooses for those after it, where its text alone tells. */
export function dialectSetBy(tokens: readonly Token[]): Dialect | undefined {
  if (tokens.length > MOST_TOKENS_OF_SET) return undefined;
  const chosen = SETS_DIALECT.exec(tokens.map(({ text }) => text.toLowerCase()).join(' '))?.[1];
  return DIALECTS.find((dialect) => dialect === chosen);
}

/**
 * Tells the lexer which dialect it is in. A mark counts only where all that follows can be bound in one dialect: before
 * a statement, before the query of a CREATE or an EXPLAIN, and first in the parentheses of a DEFAULT.
 */
export class DialectTracker {
  current: Dialect;
  private statement: Token[] = [];
  private depth = 0;
  private isInQuery = false;
  private outsideDefault?: { readonly depth: number; readonly dialect: Dialect };

  constructor(private session: Dialect) {
    this.current = session;
  }

  passComment(text: string): void {
    const marked = MARKS.get(text);
    if (!marked || this.outsideDefault) return;
    const [first, beforeLast, last] = [0, -2, -1].map((place) => this.statement.at(place)?.text);
    const opensDefault = beforeLast === 'default' && last === '(';
    const opensQuery =
      this.depth === 0 && !this.isInQuery && (first === 'explain' || (first === 'create' && last === 'as'));
    if (opensDefault) this.outsideDefault = { depth: this.depth - 1, dialect: this.current };
    if (first === undefined || opensQuery || opensDefault) this.current = marked;
  }

  pass(token: Token): void {
    const { text } = token;
    if (text === ';') return this.endStatement();
    this.statement.push(token);
    if (token.kind === 'word') this.isInQuery ||= QUERY_WORDS.has(text);
    else if (text === '(') this.depth++;
    else if (text === ')' && --this.depth === this.outsideDefault?.depth) {
      this.current = this.outsideDefault.dialect;
      this.outsideDefault = undefined;
    }
  }

  private endStatement(): void {
    this.session = dialectSetBy(this.statement) ?? this.session;
    [this.statement, this.depth, this.isInQuery, this.outsideDefault] = [[], 0, false, undefined];
    this.current = this.session;
  }
}
