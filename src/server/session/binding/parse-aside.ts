// A long text is parsed beside the driver's thread, which gets back only where its statements lie.
import type { Dialect } from '../../../catalog/dialect.js';
import { SqlError } from '../../../catalog/errors.js';
import { runAside } from '../../../exec/threads/aside.js';
import { type ParsedStatement, parseLoaded, parseSql } from '../../../planner/parser/parse.js';

/** About 50 ms of parsing. */
const LONG_TEXT = 32_768;

export const isLong = (text: string): boolean => text.length > LONG_TEXT;

interface Outline extends Pick<ParsedStatement, 'exitsTransaction' | 'opening' | 'dialect' | 'expects'> {
  readonly start: number;
  readonly end: number;
  /** The characters before it, as PostgreSQL counts them. */
  readonly shift: number;
}

/** A statement that is parsed again when it is bound, by itself, so that positions in it count from its own start. */
class Deferred implements ParsedStatement {
  readonly exitsTransaction: boolean;
  readonly opening: Dialect;
  readonly dialect: Dialect;
  readonly expects?: Dialect;
  readonly text: string;
  readonly shift: number;
  readonly start = 0;
  private parsed?: ParsedStatement;

  constructor(script: string, { start, end, shift, exitsTransaction, opening, dialect, expects }: Outline) {
    this.text = script.slice(start, end);
    this.shift = shift;
    this.exitsTransaction = exitsTransaction;
    this.opening = opening;
    this.dialect = dialect;
    this.expects = expects;
  }

  get syntax(): ParsedStatement['syntax'] {
    return (this.parsed ??= parseLoaded(this.text, this.opening)[0]).syntax;
  }
}

/** The thread that outlined a statement is most likely the one to bind it next. */
let lastParsed: ParsedStatement | undefined;

export async function parseAgain(text: string, opening: Dialect): Promise<ParsedStatement> {
  return lastParsed?.text === text && lastParsed.opening === opening ? lastParsed : (await parseSql(text, opening))[0];
}

/** Text in which the statement has the positions that it has now. */
export const ownText = ({ text, start }: ParsedStatement): string => ' '.repeat(start) + text;

export async function outline(script: string, session: Dialect): Promise<Outline[]> {
  const statements = await parseSql(script, session);
  lastParsed = statements[0]?.start === 0 ? statements[0] : undefined;
  let [counted, shift] = [0, 0];
  return statements.map(({ start, text, exitsTransaction, opening, dialect, expects }) => {
    for (; counted < start; shift++) counted += (script.codePointAt(counted) ?? 0) > 0xffff ? 2 : 1;
    return { start, end: start + text.length, shift, exitsTransaction, opening, dialect, expects };
  });
}

/** Text with no statement in it gives none. */
export async function parseScript(
  script: string,
  signal: AbortSignal,
  dialect: Dialect = 'postgres',
): Promise<ParsedStatement[]> {
  if (!isLong(script)) return parseSql(script, dialect);
  const outlined = runAside<Outline[]>(new URL(import.meta.url), outline.name, [script, dialect], { signal });
  // Parsing nothing loads the grammar on this thread too.
  const [outlines] = await Promise.all([outlined, parseSql('')]);
  return outlines.map((each) => new Deferred(script, each));
}

/** Makes an error's position count from the start of the text that the client sent. */
export function placedInScript(error: unknown, statement: ParsedStatement): unknown {
  if (!(statement instanceof Deferred && error instanceof SqlError) || error.details.position === undefined)
    return error;
  return new SqlError(error.code, error.message, {
    ...error.details,
    position: error.details.position + statement.shift,
  });
}
