import { SqlError, unsupported } from '../../catalog/errors.js';
import { isName, nameOf, type Token, unquote } from './lexer.js';
import { characterPosition } from './source.js';

/** Reads one statement's tokens, for the small grammars that PostgreSQL's does not cover. */
export class Cursor {
  index = 0;

  constructor(
    readonly text: string,
    readonly tokens: readonly Token[],
  ) {}

  get done(): boolean {
    return this.index >= this.tokens.length;
  }

  get position(): number {
    return characterPosition(this.text, this.peek()?.start ?? this.tokens.at(-1)?.end ?? 0);
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.index + ahead];
  }

  rest(): Token[] {
    const rest = this.tokens.slice(this.index);
    this.index = this.tokens.length;
    return rest;
  }

  sees(...texts: string[]): boolean {
    return texts.every((text, i) => this.peek(i)?.text === text);
  }

  accept(...texts: string[]): boolean {
    const seen = this.sees(...texts);
    if (seen) this.index += texts.length;
    return seen;
  }

  acceptAny(...choices: string[]): boolean {
    return choices.some((choice) => this.accept(choice));
  }

  expect(...texts: string[]): void {
    for (const text of texts) if (!this.accept(text)) throw this.syntaxError();
  }

  expectEnd(): void {
    if (!this.done) throw this.syntaxError();
  }

  take(test: (token: Token) => boolean): Token {
    const token = this.peek();
    if (!token || !test(token)) throw this.syntaxError();
    this.index++;
    return token;
  }

  name(): string {
    return nameOf(this.take((token) => isName(token) && nameOf(token) !== ''));
  }

  dottedName(): string[] {
    return this.separated('.', () => this.name());
  }

  /** Spark takes either quote. */
  string(): string {
    return unquote(this.take(({ kind, text }) => kind === 'quoted' || (kind === 'string' && text[0] === "'")));
  }

  integer(): number {
    return Number(this.take(({ text }) => /^\d+$/.test(text)).text);
  }

  separated<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  parenthesized<Item>(item: () => Item): Item[] {
    this.expect('(');
    const items = this.separated(',', item);
    this.expect(')');
    return items;
  }

  /** Moves to the next comma or closing parenthesis of this depth. */
  skipItem(): void {
    for (let depth = 0; !this.done && (depth > 0 || !(this.sees(',') || this.sees(')'))); this.index++) {
      depth += this.sees('(') ? 1 : this.sees(')') ? -1 : 0;
    }
  }

  /** `(key 'value', a.b = 1, ...)`, with keys in lower case. */
  options(): Record<string, string> {
    const entries = this.parenthesized(() => {
      const key = this.peek()?.kind === 'string' ? this.string() : this.dottedName().join('.');
      this.accept('=');
      const isBare = ['word', 'number'].includes(this.peek()?.kind ?? '');
      return [key.toLowerCase(), isBare ? this.take(() => true).text : this.string()] as const;
    });
    return Object.fromEntries(entries);
  }

  /** Refuses the first of these phrases that comes next. */
  refuseAny(phrases: readonly string[], prefix = ''): void {
    const phrase = phrases.find((words) => this.sees(...words.split(' ')));
    if (phrase) throw unsupported(prefix + phrase.toUpperCase(), { position: this.position });
  }

  syntaxError(): SqlError {
    const token = this.peek();
    const place = token ? `at or near "${this.text.slice(token.start, token.end)}"` : 'at end of input';
    return new SqlError('42601', `syntax error ${place}`, { position: this.position });
  }
}
