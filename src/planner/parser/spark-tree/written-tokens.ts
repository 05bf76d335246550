import { quoteName } from '../../../catalog/identifiers.js';
import { type Token, tokenizeEdited } from '../lexer.js';

/** The tokens that the grammar was given, for what its tree forgets: letter case, parentheses and synonyms. */
export class WrittenTokens {
  private readonly tokens: readonly Token[];
  private readonly depths: number[] = [];
  private readonly byLocation = new Map<number, number>();

  constructor(private readonly sql: string) {
    this.tokens = tokenizeEdited(sql);
    let [bytes, counted, depth] = [0, 0, 0];
    for (const [i, { start, text }] of this.tokens.entries()) {
      bytes += Buffer.byteLength(sql.slice(counted, start));
      counted = start;
      this.byLocation.set(bytes, i);
      if (text === ')' || text === ']') depth--;
      this.depths.push(depth);
      if (text === '(' || text === '[') depth++;
    }
  }

  /** NaN where no token begins, which the other methods take for no token. */
  indexAt(location = 0): number {
    return this.byLocation.get(location) ?? NaN;
  }

  textAt(i: number): string | undefined {
    return this.tokens[i]?.text;
  }

  depthAt(i: number): number {
    return this.depths[i];
  }

  /** The name in the case that this token gives it, if it is that name. */
  spelling(i: number, name: string): string | undefined {
    const token = this.tokens[i];
    if (token?.kind === 'word' && token.text === name) return this.sql.slice(token.start, token.end);
    return token?.kind === 'quoted' && token.text === quoteName(name) ? name : undefined;
  }

  /** The tokens from `first` up to the next comma or closing bracket, without those in brackets. */
  itemFrom(first: number): number[] {
    const item: number[] = [];
    for (let i = first; this.depths[i] >= this.depths[first]; i++) {
      if (this.depths[i] > this.depths[first]) continue;
      if (this.tokens[i].text === ',' || (i > first && this.tokens[i].text === 'select')) break;
      item.push(i);
    }
    return item;
  }

  /** The spellings of a list of names in parentheses. */
  spellingsOfList(names: readonly string[]): readonly string[] {
    const fits = (open: number): boolean =>
      this.textAt(open + 2 * names.length) === ')' && names.every((name, n) => this.spelling(open + 1 + 2 * n, name));
    const open = this.tokens.findIndex(({ text }, i) => text === '(' && fits(i));
    return open < 0 ? names : names.map((name, n) => this.spelling(open + 1 + 2 * n, name) ?? name);
  }

  get last(): number {
    return this.tokens.findLastIndex(({ text }) => text !== ';');
  }
}
