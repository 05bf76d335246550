import { setImmediate } from 'node:timers/promises';
import type { Role } from '../../../catalog/access/roles.js';
import type { Notify } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import { bindStatement } from '../../../planner/binder/bind.js';
import type { Parameters } from '../../../planner/binder/statement.js';
import type { ParsedStatement } from '../../../planner/parser/parse.js';
import { withinSlice } from '../../../planner/time-slice.js';
import { withCachedViews } from '../cached-views/view-copy-reader.js';
import type { Action, StatementContext } from '../statements/action.js';
import { actionFor, authorize, noteQuery } from '../statements/dispatch.js';
import { awaitTurn } from '../statements/modify/turns.js';
import { statementTimer } from '../timers.js';
import { bindAside, type Bound } from './bind-aside.js';
import { Loads } from './loads.js';
import { isLong, placedInScript } from './parse-aside.js';
import { SessionCatalog } from './session-catalog.js';

/** The part of a statement's context that comes from its session. */
export interface SessionContext extends Omit<StatementContext, 'catalog' | 'environment' | 'notify'> {
  readonly login: Role;
  readonly database: string;
  readonly uploadPath?: string;
}

export interface BoundAction {
  readonly action: Action;
  readonly context: StatementContext;
  readonly parameterOids: readonly number[];
}

/** An array of this many bytes takes long to read. */
const LONG_PARAMETER = 2 ** 20;

function newContext(session: SessionContext, loads: Loads): StatementContext {
  const { settings, login, block } = session;
  const catalog = new SessionCatalog(session, loads);
  const environment: Environment = {
    timeZone: settings.values.TimeZone,
    now: block.startedAt,
    user: catalog.guard.roleName,
    sessionUser: login.name,
    database: session.database,
    schema: catalog.currentSchema ?? null,
    searchPath: catalog.searchPath,
    catalog: catalog.image,
    session: session.facilities,
    connection: session.facilities.connection,
  };
  const notify: Notify = (message, severity) =>
    session.report({ severity: severity ?? 'NOTICE', code: severity ? '01000' : '00000', message });
  return { ...session, catalog, environment, notify };
}

/** Binds on the driver's thread while that is quick, and otherwise beside it. Each attempt has a fresh context. */
async function bindInTurn(
  parsed: ParsedStatement,
  parameters: Parameters | undefined,
  session: SessionContext,
  loads: Loads,
  signal: AbortSignal,
): Promise<Bound & { context: StatementContext }> {
  const bindHere = () => {
    const context = newContext(session, loads);
    const notices: string[] = [];
    const statement = bindStatement(parsed, { ...context, parameters, notify: (message) => notices.push(message) });
    return { context, statement, notices };
  };
  const isLarge = isLong(parsed.text) || parameters?.values?.some((value) => (value?.length ?? 0) > LONG_PARAMETER);
  const slice = isLarge ? 0 : session.settings.values['spark.driver.planningSlice'];
  const started = performance.now();
  const bound = await loads.settle(() => withinSlice(slice, bindHere));
  // Planning is about to take a slice of its own.
  if (performance.now() - started > slice / 4) await setImmediate();
  if (bound) return bound;
  const context = newContext(session, loads);
  return { context, ...(await bindAside(parsed, parameters, context, signal)) };
}

/** Resolves a statement's names, checks its privileges, and makes it ready to run. This is the only way to an action. */
export async function bindAction(
  parsed: ParsedStatement,
  parameters: Parameters | undefined,
  session: SessionContext,
  cancelled: AbortSignal,
): Promise<BoundAction> {
  const timeout = new AbortController();
  const timer = statementTimer(session.settings.values, (reason) => timeout.abort(reason));
  const signal = timer ? AbortSignal.any([cancelled, timeout.signal]) : cancelled;
  const loads = new Loads(signal);
  try {
    const bind = async () => {
      const bound = await bindInTurn(parsed, parameters, session, loads, signal);
      authorize(bound.statement, bound.context.catalog.guard);
      return bound;
    };
    const willRun = !parameters || parameters.values !== undefined;
    const first = await bind();
    const isStale = willRun && (await awaitTurn(first.statement, first.context, signal));
    const { context, statement, notices } = isStale ? await bind() : first;
    noteQuery(statement, context);
    const action = await loads.settle(() => withCachedViews(statement, context, actionFor));
    // A statement that is only described gives its notices later, when it is bound to run.
    if (willRun) notices.forEach((message) => context.notify(message));
    else loads.end();
    return { action, context, parameterOids: statement.parameterOids };
  } catch (error) {
    loads.end();
    throw placedInScript(error, parsed);
  } finally {
    clearTimeout(timer);
  }
}
