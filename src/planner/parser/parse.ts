import { hasSqlDetails, loadModule, type Node, type ParseResult, parseSync } from 'libpg-query';
import { SqlError } from '../../catalog/errors.js';
import { type Command, readCommand } from './commands.js';
import { readViewOfFiles } from './create-view.js';
import { Cursor } from './cursor.js';
import type { SparkClauses } from './definitions/clauses.js';
import { readDefinition } from './definitions/index.js';
import { isName, nameOf, type Token, tokenize } from './lexer.js';
import { checkNesting } from './nesting.js';
import { type Dialect, queryEdits } from './rewrites/index.js';
import { restoreOperators } from './rewrites/operators.js';
import { type Edit, EditedSource } from './source.js';

export interface SyntaxTree {
  readonly node: Node;
  /** As the user wrote it, before any edit. */
  readonly text: string;
  readonly source: EditedSource;
  readonly notices: readonly string[];
  readonly clauses: SparkClauses;
}

export interface ParsedStatement {
  /** The statement as the user wrote it. */
  readonly text: string;
  /** Where `text` begins in the script. */
  readonly start: number;
  /** COMMIT, ROLLBACK or ROLLBACK TO: what a failed transaction still accepts. */
  readonly exitsTransaction: boolean;
  readonly syntax: Command<SyntaxTree> | { readonly kind: 'postgres'; readonly tree: SyntaxTree };
}

const TRANSACTION_EXITS = new Set(['commit', 'end', 'rollback', 'abort']);

function grammarError(error: unknown, source: EditedSource): unknown {
  if (!hasSqlDetails(error)) return error;
  const { position, replaced } = source.traceError(error.sqlDetails.cursorPosition);
  const [written] = tokenize(replaced ?? '');
  const message =
    replaced && written && error.message.startsWith('syntax error')
      ? `syntax error at or near "${replaced.slice(written.start, written.end)}"`
      : error.message;
  const isRefusal = /^[^"]*not (yet |longer )?(implemented|supported)/.test(message) && !message.includes('syntax');
  return new SqlError(isRefusal ? '0A000' : '42601', message, { position });
}

const withoutHints = (tokens: readonly Token[]): Token[] => tokens.filter(({ kind }) => kind !== 'hint');

const covers = (outer: Edit, inner: Edit): boolean =>
  outer.start <= inner.start && inner.end <= outer.end && outer.start < outer.end;

function parseAs(dialect: Dialect, text: string, tokens: readonly Token[], end: number): SyntaxTree {
  const significant = withoutHints(tokens);
  const view = readViewOfFiles(new Cursor(text, significant));
  const definition = view ? undefined : readDefinition(new Cursor(text, significant), dialect);
  const clauses = view ? [view.edit] : (definition?.edits ?? []);
  const { edits, notices } = queryEdits(text, tokens, dialect);
  const kept = edits.filter((edit) => !clauses.some((clause) => covers(clause, edit)));
  const source = new EditedSource(text, tokens[0].start, end, [...kept, ...clauses]);
  // Spark's operators and accessors nest only once they are rewritten.
  if (dialect === 'spark') checkNesting(tokenize(source.sql));
  try {
    const { stmts = [] }: ParseResult = parseSync(source.sql);
    // Were the grammar to split the text where the lexer did not, a statement would be lost.
    if (stmts.length !== 1) throw new SqlError('42601', 'syntax error: cannot tell where the statement ends');
    const node = restoreOperators(stmts[0].stmt as Node, source.standIns);
    return {
      node,
      text: text.slice(tokens[0].start, tokens[tokens.length - 1].end),
      source,
      notices,
      clauses: definition?.clauses ?? {},
    };
  } catch (error) {
    throw grammarError(error, source);
  }
}

const syntaxErrorPosition = (error: unknown): number | undefined =>
  error instanceof SqlError && error.code === '42601' ? error.details.position : undefined;

/** Spark's syntax is tried only on what PostgreSQL's grammar rejects, so it never takes a meaning away. */
function parseTree(text: string, tokens: readonly Token[], end: number): SyntaxTree {
  checkNesting(tokens);
  try {
    return parseAs('postgres', text, tokens, end);
  } catch (first) {
    const reached = syntaxErrorPosition(first);
    if (reached === undefined) throw first;
    try {
      return parseAs('spark', text, tokens, end);
    } catch (second) {
      // The reading that got further is the one that was meant.
      throw (syntaxErrorPosition(second) ?? Infinity) > reached ? second : first;
    }
  }
}

/** `end` is past the semicolon, if there is one, so that the grammar can name it in an error. */
function parseStatement(text: string, tokens: readonly Token[], end: number): ParsedStatement {
  const significant = withoutHints(tokens);
  const command = readCommand(new Cursor(text, significant));
  const syntax = (): ParsedStatement['syntax'] => {
    if (!command) return { kind: 'postgres', tree: parseTree(text, tokens, end) };
    const treeOf = ([first]: Token[]): SyntaxTree => parseTree(text, tokens.slice(tokens.indexOf(first)), end);
    if (command.kind === 'describeQuery') return { ...command, query: treeOf(command.query) };
    return command.kind === 'cacheTable' ? { ...command, query: command.query && treeOf(command.query) } : command;
  };
  return {
    text: text.slice(tokens[0].start, tokens[tokens.length - 1].end),
    start: tokens[0].start,
    exitsTransaction: TRANSACTION_EXITS.has(significant[0].text),
    syntax: syntax(),
  };
}

/** For text that the binder meets, such as a view's. `parseSql` has loaded the grammar by then. */
export function parseLoaded(text: string): ParsedStatement[] {
  if (text.includes('\0')) throw new SqlError('22021', 'invalid byte sequence for encoding "UTF8": 0x00');
  const statements: ParsedStatement[] = [];
  let tokens: Token[] = [];
  const finish = (end: number): void => {
    if (tokens.some(({ kind }) => kind !== 'hint')) statements.push(parseStatement(text, tokens, end));
    tokens = [];
  };
  for (const token of tokenize(text)) {
    if (token.text === ';') finish(token.end);
    else tokens.push(token);
  }
  finish(text.length);
  return statements;
}

/** Text with no statement in it gives none. */
export async function parseSql(text: string): Promise<ParsedStatement[]> {
  await loadModule();
  return parseLoaded(text);
}

/** The names that may match without regard to case: all but those in double quotes. */
export const caselessNames = ({ text }: ParsedStatement): Set<string> =>
  new Set(
    tokenize(text)
      .filter((token) => isName(token) && token.kind !== 'quoted')
      .map(nameOf),
  );

/** The text of the query in a CREATE VIEW. */
export function viewQueryText({ text }: ParsedStatement): string {
  const tokens = tokenize(text);
  const view = readViewOfFiles(new Cursor(text, withoutHints(tokens)));
  if (view) return view.query;
  const as = tokens.findIndex((token, i) => token.text === 'as' && tokens[i - 1].text !== '.');
  return text.slice(tokens[as + 1].start);
}
