// What the readers of Spark's CREATE and ALTER statements share.
import { SqlError } from '../../../catalog/errors.js';
import { quoteName } from '../../../catalog/identifiers.js';
import type { Cursor } from '../cursor.js';
import { NESTED_TYPES, quoteString, type Token } from '../lexer.js';
import { MARKER_SCHEMA } from '../markers.js';
import { characterPosition, type Edit } from '../source.js';

/** The clauses that are taken out of a statement, since PostgreSQL's grammar has no place for them. */
export interface SparkClauses {
  format?: string;
  options?: Record<string, string>;
  properties?: Record<string, string>;
  location?: string;
  bucketing?: { readonly columns: string[]; readonly sortBy: string[]; readonly count: number };
  comment?: string;
  /** By place in a view's list of columns, or in PARTITIONED BY. */
  columnComments?: (string | undefined)[];
  /** Of a table. */
  orReplace?: true;
  /** Of a view. */
  ifNotExists?: true;
  /** Spark's LIKE, which copies the layout too. */
  isCopy?: true;
}

const OPENERS = new Set(['(', '[']);
const CLOSERS = new Set([')', ']']);

/** Follows the depth of brackets, those of `MAP<a, b>` included. */
export class Depth {
  private brackets = 0;
  private angles = 0;
  private previous = '';

  get isOutermost(): boolean {
    return this.brackets + this.angles === 0;
  }

  pass({ text }: Token): void {
    if (OPENERS.has(text)) this.brackets++;
    else if (CLOSERS.has(text)) this.brackets--;
    else if (text === '<' && NESTED_TYPES.has(this.previous)) this.angles++;
    else if (/^>+$/.test(text)) this.angles = Math.max(0, this.angles - text.length);
    this.previous = text;
  }
}

/** The clauses found so far, and the edits that leave a statement of PostgreSQL's. */
export class Definition {
  readonly clauses: SparkClauses = {};
  readonly edits: Edit[] = [];

  constructor(readonly cursor: Cursor) {}

  /** Replaces the tokens from the one at `first` to the last one read. */
  replaceFrom(first: number, text: string): void {
    const { tokens, index } = this.cursor;
    this.edits.push({ start: tokens[first].start, end: tokens[index - 1].end, text });
  }

  /** As `cursor.accept`, putting `text` in the place of what it takes. */
  swap(words: string, text: string): boolean {
    const first = this.cursor.index;
    const isThere = this.cursor.accept(...words.split(' '));
    if (isThere) this.replaceFrom(first, text);
    return isThere;
  }

  insert(at: number, text: string): void {
    this.edits.push({ start: at, end: at, text });
  }

  /** After the last token read. */
  append(text: string): void {
    this.insert((this.cursor.peek(-1) as Token).end, text);
  }

  /** Takes out the clause that `read` finds next, if any. */
  take(read: (cursor: Cursor) => SparkClauses | undefined): boolean {
    const first = this.cursor.index;
    const clause = read(this.cursor);
    if (!clause) return false;
    if (Object.keys(clause)[0] in this.clauses) {
      const { text, start } = this.cursor.tokens[first];
      const position = characterPosition(this.cursor.text, start);
      throw new SqlError('42601', `${text.toUpperCase()} is given twice`, { position });
    }
    Object.assign(this.clauses, clause);
    this.replaceFrom(first, ' ');
    return true;
  }

  /** Moves to the end of an item of a list, and gives its COMMENT, which is replaced by what `edit` makes of it. */
  skipItem(edit: (comment: string) => string): string | undefined {
    const { cursor } = this;
    const depth = new Depth();
    let found: string | undefined;
    while (!cursor.done && !(depth.isOutermost && (cursor.sees(',') || cursor.sees(')')))) {
      const first = cursor.index;
      const comment = depth.isOutermost ? readComment(cursor)?.comment : undefined;
      if (comment === undefined) depth.pass(cursor.take(() => true));
      else this.replaceFrom(first, edit((found = comment)));
    }
    return found;
  }

  /** From the name of a column that is being defined to its end. */
  skipColumn(): void {
    const { cursor } = this;
    if (cursor.done || cursor.sees(')') || cursor.sees(',')) return;
    const isConstraint = ['constraint', 'like', 'primary', 'unique', 'foreign', 'check'].some((word) =>
      cursor.sees(word),
    );
    if (isConstraint) return cursor.skipItem();
    cursor.index++;
    this.skipItem((comment) => ` CONSTRAINT ${quoteName(MARKER_SCHEMA)} CHECK (${quoteString(comment)})`);
  }
}

/** After REFERENCES, COLLATE or a dot, `comment` is a name; no string follows it there. */
export function readComment(cursor: Cursor): SparkClauses | undefined {
  const kind = cursor.peek(1)?.kind;
  return (kind === 'string' || kind === 'quoted') && cursor.accept('comment')
    ? { comment: cursor.string() }
    : undefined;
}
