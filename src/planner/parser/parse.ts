import { hasSqlDetails, loadModule, type Node, type ParseResult, parseSync } from 'libpg-query';
import { type Dialect, storedAs } from '../../catalog/dialect.js';
import { SqlError } from '../../catalog/errors.js';
import { type Command, readCommand } from './commands.js';
import { readViewOfFiles } from './create-view.js';
import { Cursor } from './cursor.js';
import type { SparkClauses } from './definitions/clauses.js';
import { readDefinition } from './definitions/index.js';
import { dialectSetBy } from './dialect-tracker.js';
import { type FunctionCommand, readFunctionCommand } from './function-commands.js';
import { isName, nameOf, type Token, tokenize, tokenizeEdited } from './lexer.js';
import { checkNesting } from './nesting.js';
import { queryEdits, type Reading } from './rewrites/index.js';
import { restoreOperators } from './rewrites/operators.js';
import { type Edit, EditedSource } from './source.js';
import { respellings, respellSparkTokens } from './spark-tokens.js';
import { amendSparkTree } from './spark-tree/index.js';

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
  /** What `text` begins in. */
  readonly opening: Dialect;
  /** What it is bound in. It differs from `opening` where a mark stands before the query of a CREATE or an EXPLAIN. */
  readonly dialect: Dialect;
  /** For a later statement of a script, what the session's dialect was expected to be by then. */
  readonly expects?: Dialect;
  readonly syntax: Command<SyntaxTree> | FunctionCommand | { readonly kind: 'postgres'; readonly tree: SyntaxTree };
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

const dialectOf = (tokens: readonly Token[]): Dialect => tokens[tokens.length - 1].dialect;

const covers = (outer: Edit, inner: Edit): boolean =>
  outer.start <= inner.start && inner.end <= outer.end && outer.start < outer.end;

function parseAs(reading: Reading, text: string, tokens: readonly Token[], end: number): SyntaxTree {
  const significant = withoutHints(tokens);
  const view = readViewOfFiles(new Cursor(text, significant));
  const definition = view ? undefined : readDefinition(new Cursor(text, significant), reading);
  const clauses = view ? [view.edit] : (definition?.edits ?? []);
  const { edits, notices } = queryEdits(text, tokens, reading);
  const kept = edits.filter((edit) => !clauses.some((clause) => covers(clause, edit)));
  const all = [...kept, ...clauses];
  const source = new EditedSource(text, tokens[0].start, end, [...all, ...respellings(tokens, all)]);
  // Spark's operators and accessors nest only once they are rewritten.
  if (reading === 'spark') checkNesting(tokenizeEdited(source.sql));
  try {
    const { stmts = [] }: ParseResult = parseSync(source.sql);
    // Were the grammar to split the text where the lexer did not, a statement would be lost.
    if (stmts.length !== 1) throw new SqlError('42601', 'syntax error: cannot tell where the statement ends');
    const node = restoreOperators(stmts[0].stmt as Node, source.standIns);
    if (dialectOf(tokens) === 'spark') amendSparkTree(node, source.sql);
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

/** The other dialect's syntax is tried only on what is rejected without it, so it never takes a meaning away. */
function parseTree(text: string, tokens: readonly Token[], end: number): SyntaxTree {
  checkNesting(tokens);
  const dialect = dialectOf(tokens);
  try {
    return parseAs(dialect, text, tokens, end);
  } catch (first) {
    const reached = syntaxErrorPosition(first);
    if (reached === undefined) throw first;
    try {
      return parseAs(dialect === 'spark' ? 'postgres' : 'spark', text, tokens, end);
    } catch (second) {
      // The reading that got further is the one that was meant.
      throw (syntaxErrorPosition(second) ?? Infinity) > reached ? second : first;
    }
  }
}

/** `end` is past the semicolon, if there is one, so that the grammar can name it in an error. */
function parseStatement(text: string, written: readonly Token[], end: number): ParsedStatement {
  const tokens = respellSparkTokens(text, written);
  const significant = withoutHints(tokens);
  const command = readCommand(new Cursor(text, significant));
  const syntax = (): ParsedStatement['syntax'] => {
    if (!command)
      return (
        readFunctionCommand(new Cursor(text, significant)) ?? { kind: 'postgres', tree: parseTree(text, tokens, end) }
      );
    const treeOf = ([first]: Token[]): SyntaxTree => parseTree(text, tokens.slice(tokens.indexOf(first)), end);
    if (command.kind === 'describeQuery') return { ...command, query: treeOf(command.query) };
    return command.kind === 'cacheTable' ? { ...command, query: command.query && treeOf(command.query) } : command;
  };
  return {
    text: text.slice(tokens[0].start, tokens[tokens.length - 1].end),
    start: tokens[0].start,
    exitsTransaction: TRANSACTION_EXITS.has(significant[0].text),
    opening: tokens[0].dialect,
    dialect: dialectOf(tokens),
    syntax: syntax(),
  };
}

/** For text that the binder meets, such as a view's. `parseSql` has loaded the grammar by then. */
export function parseLoaded(text: string, dialect: Dialect = 'postgres'): ParsedStatement[] {
  if (text.includes('\0')) throw new SqlError('22021', 'invalid byte sequence for encoding "UTF8": 0x00');
  const statements: ParsedStatement[] = [];
  let tokens: Token[] = [];
  let session = dialect;
  const finish = (end: number): void => {
    if (tokens.some(({ kind }) => kind !== 'hint')) {
      const statement = parseStatement(text, tokens, end);
      const reliesOnSession = statements.length > 0 && statement.opening === session && !statement.exitsTransaction;
      statements.push(reliesOnSession ? { ...statement, expects: session } : statement);
    }
    session = dialectSetBy(tokens) ?? session;
    tokens = [];
  };
  for (const token of tokenize(text, dialect)) {
    if (token.text === ';') finish(token.end);
    else tokens.push(token);
  }
  finish(text.length);
  return statements;
}

/** Text with no statement in it gives none. */
export async function parseSql(text: string, dialect?: Dialect): Promise<ParsedStatement[]> {
  await loadModule();
  return parseLoaded(text, dialect);
}

export const tokensOf = ({ text, opening }: ParsedStatement): Token[] => tokenize(text, opening);

/** The names that may match without regard to case: all but those in double quotes. */
export const caselessNames = (parsed: ParsedStatement): Set<string> =>
  new Set(
    tokensOf(parsed)
      .filter((token) => isName(token) && token.kind !== 'quoted')
      .map(nameOf),
  );

/** The text of the query in a CREATE VIEW, as it is stored. */
export function viewQueryText(parsed: ParsedStatement): string {
  const { text } = parsed;
  const tokens = tokensOf(parsed);
  const view = readViewOfFiles(new Cursor(text, withoutHints(tokens)));
  if (view) return view.query;
  const as = tokens.findIndex((token, i) => token.text === 'as' && tokens[i - 1].text !== '.');
  return storedAs(parsed.dialect, text.slice(tokens[as + 1].start));
}
