import type { Role } from '../../catalog/access/roles.js';
import { SqlError } from '../../catalog/errors.js';
import type { Environment } from '../../catalog/functions/definition.js';
import type { SessionFacilities } from '../../catalog/functions/session/facilities.js';
import { bindStatement } from '../../planner/binder/bind.js';
import type { Parameters } from '../../planner/binder/statement.js';
import type { ParsedStatement } from '../../planner/parser/parse.js';
import { withCachedViews } from './cached-views/copy-reader.js';
import { SessionCatalog } from './catalog-view.js';
import { Loads } from './loads.js';
import type { Action, StatementContext } from './statements/action.js';
import { actionFor, authorize, noteQuery } from './statements/dispatch.js';

/** The part of a statement's context that comes from its session. */
export interface SessionContext extends Omit<StatementContext, 'catalog' | 'environment' | 'notify'> {
  readonly login: Role;
  readonly database: string;
  readonly facilities: SessionFacilities;
}

export interface BoundAction {
  readonly action: Action;
  readonly context: StatementContext;
  readonly parameterOids: readonly number[];
}

function newContext(session: SessionContext, loads: Loads): StatementContext {
  const { services, transaction, settings, login, block } = session;
  const catalog = new SessionCatalog(services, transaction, settings, login, loads);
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
  };
  const notify = (message: string): void => session.report({ severity: 'NOTICE', code: '00000', message });
  return { ...session, catalog, environment, notify };
}

/** Resolves a statement's names, checks its privileges, and makes it ready to run. This is the only way to an action. */
export async function bindAction(
  parsed: ParsedStatement,
  parameters: Parameters | undefined,
  session: SessionContext,
  cancelled: AbortSignal,
): Promise<BoundAction> {
  const timeout = new AbortController();
  const limit = session.settings.values.statement_timeout;
  const timeOut = () => timeout.abort(new SqlError('57014', 'canceling statement due to statement timeout'));
  const timer = limit > 0 ? setTimeout(timeOut, limit) : undefined;
  const loads = new Loads(timer ? AbortSignal.any([cancelled, timeout.signal]) : cancelled);
  try {
    return await loads.settle(() => {
      const context = newContext(session, loads);
      const notices: string[] = [];
      const bound = bindStatement(parsed, { ...context, parameters, notify: (message) => notices.push(message) });
      authorize(bound, context.catalog.guard);
      noteQuery(bound, context);
      const action = withCachedViews(bound, context, actionFor);
      // A statement that is only described gives its notices later, when it is bound to run.
      if (!parameters || parameters.values) notices.forEach((message) => context.notify(message));
      return { action, context, parameterOids: bound.parameterOids };
    });
  } finally {
    clearTimeout(timer);
  }
}
