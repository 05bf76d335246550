import { SqlError } from '../../catalog/errors.js';
import { Cursor } from './cursor.js';
import { tokenize } from './lexer.js';

export interface WrittenHint {
  /** In upper case. */
  readonly name: string;
  /** Counts, and dotted names. */
  readonly args: readonly (number | readonly string[])[];
}

/** Undefined when the text is not a list of hints. That is no error, since PostgreSQL takes it for a comment. */
export function parseHints(text: string): WrittenHint[] | undefined {
  const cursor = new Cursor(text, tokenize(text));
  const argument = (): number | string[] => (cursor.peek()?.kind === 'number' ? cursor.integer() : cursor.dottedName());
  const hints: WrittenHint[] = [];
  try {
    while (!cursor.done) {
      const name = cursor.name().toUpperCase();
      hints.push({ name, args: !cursor.accept('(', ')') && cursor.sees('(') ? cursor.parenthesized(argument) : [] });
      cursor.accept(',');
    }
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
  return hints;
}
