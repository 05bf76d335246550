import { unsupported } from '../../../catalog/errors.js';
import { isName, nameOf, type Token } from '../lexer.js';
import { characterPosition, type Edit } from '../source.js';

/** Tokens from `first` to `last`, both included. */
export interface Span {
  readonly first: number;
  readonly last: number;
}

/** What is known between a pair of parentheses. */
interface Group {
  inFromClause?: boolean;
  distributed?: boolean;
  /** The index of the BY in GROUP BY. */
  groupBy?: number;
}

/** Looks at the token at an index, and edits what begins there. */
export type Rewrite = (editor: Editor, i: number) => void;

/** Rewrites, each after the words that can begin it. */
export type Rewrites = Readonly<Record<string, Rewrite>>;

export const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

const QUERY_STARTS = wordSet('select with values table');
const BEFORE_OPERANDS = wordSet(
  `( [ , select distinct all where having on by and or not case when then else between like ilike rlike regexp div
   from for in placing limit offset`,
);

/** Collects edits by token. Constructs are met outside in, and what is added around them nests accordingly. */
export class Editor {
  readonly notices: string[] = [];
  readonly groups: Group[] = [{}];
  private readonly closers = new Map<number, number>();
  private readonly prefixes = new Map<number, string>();
  private readonly suffixes = new Map<number, string>();
  private readonly replacements = new Map<number, Edit>();
  private readonly replaced = new Set<number>();

  constructor(
    readonly text: string,
    readonly tokens: readonly Token[],
    /** The text of the hints after each SELECT. */
    readonly hints: ReadonlyMap<number, string>,
  ) {
    const open: number[] = [];
    for (const [i, { text }] of tokens.entries()) {
      if (text === '(' || text === '[') open.push(i);
      const opener = text === ')' || text === ']' ? open.pop() : undefined;
      if (opener !== undefined) this.closers.set(opener, i);
    }
  }

  get group(): Group {
    return this.groups[this.groups.length - 1];
  }

  textAt(i: number): string {
    return this.tokens[i]?.text ?? '';
  }

  kindAt(i: number): Token['kind'] | undefined {
    return this.tokens[i]?.kind;
  }

  sees(i: number, ...texts: string[]): boolean {
    return texts.every((text, ahead) => this.textAt(i + ahead) === text);
  }

  isNameAt(i: number): boolean {
    return i in this.tokens && isName(this.tokens[i]);
  }

  /** Whether the next token follows with no space between. */
  touchesNext(i: number): boolean {
    return this.tokens[i].end === this.tokens[i + 1]?.start;
  }

  written(first: number, last: number): string {
    return this.text.slice(this.tokens[first].start, this.tokens[last].end);
  }

  /** A name that a statement gives to something: in Spark's dialect it keeps its case. */
  givenName(i: number): string {
    const token = this.tokens[i];
    return token.kind === 'word' && token.dialect === 'spark' ? this.written(i, i) : nameOf(token);
  }

  /** The index after a token, or after the brackets that it opens. */
  after(i: number): number {
    return (this.closers.get(i) ?? i) + 1;
  }

  /** The tokens directly between a pair of parentheses; none if `open` does not open a pair. */
  inside(open: number): number[] {
    const close = this.textAt(open) === '(' ? (this.closers.get(open) ?? open) : open;
    const indexes: number[] = [];
    for (let i = open + 1; i < close; i = this.after(i)) indexes.push(i);
    return indexes;
  }

  holds(open: number, text: string): boolean {
    return this.inside(open).some((i) => this.textAt(i) === text);
  }

  /** What commas divide between a pair of parentheses. A list with an empty item gives none. */
  items(open: number): Span[] {
    const inside = this.inside(open);
    if (inside.length === 0) return [];
    const commas = inside.filter((i) => this.textAt(i) === ',' && !this.replaced.has(i));
    const bounds = [open, ...commas, this.after(open) - 1];
    const items = bounds.slice(1).map((bound, n) => ({ first: bounds[n] + 1, last: bound - 1 }));
    return items.every(({ first, last }) => first <= last) ? items : [];
  }

  startsQuery(i: number): boolean {
    let first = i;
    while (this.textAt(first) === '(') first++;
    return QUERY_STARTS.has(this.textAt(first));
  }

  startsFromItem(i: number): boolean {
    return this.group.inFromClause === true && ['from', 'join', ',', '('].includes(this.textAt(i - 1));
  }

  /** Whether an expression, and not an operator, an alias or a type, is due at this place. */
  expectsOperand(i: number): boolean {
    const previous = this.textAt(i - 1);
    return this.kindAt(i - 1) === 'operator' ? previous !== '::' : BEFORE_OPERANDS.has(previous);
  }

  isReplaced(i: number): boolean {
    return this.replaced.has(i);
  }

  replace(first: number, last: number, text: string, standsFor?: string): void {
    // Malformed text can make two rewrites claim one token. The grammar then reports it.
    for (let i = first; i <= last; i++) if (this.replaced.has(i)) return;
    for (let i = first; i <= last; i++) this.replaced.add(i);
    const [{ start }, { end }] = [this.tokens[first], this.tokens[last]];
    this.replacements.set(first, { start, end, text: ` ${text} `, standsFor });
  }

  prepend(i: number, text: string): void {
    this.prefixes.set(i, `${this.prefixes.get(i) ?? ''} ${text} `);
  }

  append(i: number, text: string): void {
    this.suffixes.set(i, ` ${text} ${this.suffixes.get(i) ?? ''}`);
  }

  wrap({ first, last }: Span, before: string, after: string): void {
    this.prepend(first, before);
    this.append(last, after);
  }

  refuse(i: number, what: string): never {
    throw unsupported(what, { position: characterPosition(this.text, this.tokens[i].start) });
  }

  edits(): Edit[] {
    const edits: Edit[] = [];
    const insert = (at: number, text: string | undefined): void => {
      if (text !== undefined && at >= (edits.at(-1)?.end ?? 0)) edits.push({ start: at, end: at, text });
    };
    for (const [i, { start, end }] of this.tokens.entries()) {
      insert(start, this.prefixes.get(i));
      const replacement = this.replacements.get(i);
      if (replacement) edits.push(replacement);
      insert(end, this.suffixes.get(i));
    }
    return edits;
  }
}
