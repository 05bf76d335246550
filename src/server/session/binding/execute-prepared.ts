// EXECUTE is run as the prepared statement itself, so that it is planned and checked as that would be.
import type { ExecuteStmt, Node } from 'libpg-query';
import { markedAs } from '../../../catalog/dialect.js';
import { SqlError, unsupported } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import { castContext, caster } from '../../../catalog/types/casts.js';
import { bareTypeName, typeFromOid } from '../../../catalog/types/names.js';
import { textFormatter } from '../../../catalog/types/text.js';
import { type SqlType, TEXT } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import type { Parameters } from '../../../planner/binder/statement.js';
import { fieldsOf } from '../../../planner/binder/syntax.js';
import { isName, nameOf, tokenize } from '../../../planner/parser/lexer.js';
import type { ParsedStatement } from '../../../planner/parser/parse.js';
import { Execution } from '../portals/execution.js';
import { preparedNamed, type PreparedStatement } from '../prepared.js';
import type { BoundAction } from './bind-action.js';
import { isLong, parseScript } from './parse-aside.js';

interface ExecuteCall {
  readonly sent: ParsedStatement;
  readonly name: string;
  /** The text of the EXPLAIN or CREATE TABLE that it stands in, before and after it. */
  readonly around?: { readonly before: string; readonly call: string; readonly after: string };
}

interface Binder {
  readonly prepared: ReadonlyMap<string, PreparedStatement>;
  readonly signal: AbortSignal;
  bind(statement: ParsedStatement, parameters?: Parameters): Promise<BoundAction>;
}

/** Enough of a text to hold the word EXECUTE and a name. */
const HEAD_CHARACTERS = 1000;

const executeWithin = (node: Node | undefined): ExecuteStmt | undefined =>
  node &&
  (fieldsOf(node, 'ExecuteStmt') ??
    executeWithin((fieldsOf(node, 'ExplainStmt') ?? fieldsOf(node, 'CreateTableAsStmt'))?.query));

/** Undefined for a statement that has no EXECUTE. The syntax of a long text is not at hand on this thread. */
export function executeIn(sent: ParsedStatement): ExecuteCall | undefined {
  const { text } = sent;
  const isAlone = /^execute\b/i.test(text);
  if (isLong(text)) {
    const name = isAlone ? tokenize(text.slice(0, HEAD_CHARACTERS), sent.opening).at(1) : undefined;
    return name && { sent, name: nameOf(name) };
  }
  const { syntax } = sent;
  const name = syntax.kind === 'postgres' ? executeWithin(syntax.tree.node)?.name : undefined;
  if (name === undefined) return undefined;
  if (isAlone) return { sent, name };
  const tokens = tokenize(text, sent.opening);
  const isCall = (i: number): boolean =>
    tokens[i - 1]?.text === 'execute' && isName(tokens[i]) && nameOf(tokens[i]).startsWith(name);
  const start = tokens[tokens.findIndex((_, i) => isCall(i)) - 1]?.start ?? 0;
  const end = tokens.findLast((token, i) => token.text === 'with' && /^(no|data)$/.test(tokens[i + 1]?.text))?.start;
  const around = { before: text.slice(0, start), call: text.slice(start, end), after: text.slice(end ?? text.length) };
  return { sent, name, around };
}

/** A number stays as it is for a `numeric`, since its text has the digits that the parameter is to have. */
function argumentText(
  value: Value,
  from: SqlType,
  to: SqlType,
  place: number,
  environment: Environment,
): string | null {
  const context = from.kind === 'unknown' || from.kind === to.kind ? 'implicit' : castContext(from, to);
  if (context === undefined || context === 'explicit') {
    const types = `of type ${bareTypeName(from)} cannot be coerced to the expected type ${bareTypeName(to)}`;
    throw new SqlError('42804', `parameter $${place + 1} ${types}`, {
      hint: 'You will need to rewrite or cast the expression.',
    });
  }
  if (value === null) return null;
  if (from.kind === 'unknown' || from.kind === to.kind || (to.kind === 'numeric' && context === 'implicit')) {
    return textFormatter(from, environment)(value);
  }
  const cast = caster(from, to, 'assignment', environment)(value);
  return cast === null ? null : textFormatter(to, environment)(cast);
}

async function argumentTexts({ action, context }: BoundAction, name: string, oids: readonly number[]) {
  const { columns = [] } = action;
  // As in PostgreSQL, a statement with no parameters ignores its arguments.
  if (oids.length === 0) return [];
  if (columns.length !== oids.length) {
    throw new SqlError('42601', `wrong number of parameters for prepared statement "${name}"`, {
      detail: `Expected ${oids.length} parameters but got ${columns.length}.`,
    });
  }
  let row: Value[] = [];
  for await (const chunk of new Execution(action, context, {})) [row] = chunk.toRows();
  return row.map((value, i) =>
    argumentText(value, columns[i].type, typeFromOid(oids[i]) ?? TEXT, i, context.environment),
  );
}

/** For an error whose position is in a text that the client has not just sent. */
export function throwWithoutPosition(thrown: unknown): never {
  const error = SqlError.from(thrown);
  if (error.details.position === undefined) throw error;
  throw new SqlError(error.code, error.message, { ...error.details, position: undefined });
}

export async function bindExecute(
  { sent, name, around }: ExecuteCall,
  parameters: Parameters | undefined,
  { prepared, bind, signal }: Binder,
): Promise<BoundAction> {
  const { statement, parameterOids: oids } = preparedNamed(prepared, name);
  if (!statement || statement.exitsTransaction || executeIn(statement))
    throw unsupported('EXECUTE of this kind of statement');
  const bindText = async (text: string, given?: Parameters): Promise<BoundAction> =>
    bind((await parseScript(text, signal, sent.opening))[0], given);

  const args = await (around ? bindText(around.call, parameters).catch(throwWithoutPosition) : bind(sent, parameters));
  const isOnlyDescribed = parameters !== undefined && parameters.values === undefined;
  const given = { oids, values: isOnlyDescribed ? undefined : await argumentTexts(args, name, oids) };
  const bound = around
    ? bindText(`${around.before}${markedAs(statement.opening, statement.text)}\n${around.after}`, given)
    : bind(statement, given);
  return { ...(await bound.catch(throwWithoutPosition)), parameterOids: args.parameterOids };
}
