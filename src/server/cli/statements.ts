import { tokenize } from '../../planner/parser/lexer.js';

export interface Statement {
  readonly sql: string;
  /** Of its first character in the script, counted from 1. */
  readonly line: number;
}

/** The statements that end in a semicolon, and the one that follows them unended, if any. */
export function splitScript(script: string): { ended: Statement[]; unended?: Statement } {
  const ended: Statement[] = [];
  let start: number | undefined;
  let line = 1;
  let counted = 0;
  const statement = (from: number, to: number): Statement => {
    for (; counted < from; counted++) if (script[counted] === '\n') line++;
    return { sql: script.slice(from, to), line };
  };
  for (const token of tokenize(script)) {
    if (token.kind !== 'punctuation' || token.text !== ';') start ??= token.start;
    else if (start !== undefined) {
      ended.push(statement(start, token.start));
      start = undefined;
    }
  }
  return { ended, unended: start === undefined ? undefined : statement(start, script.length) };
}
