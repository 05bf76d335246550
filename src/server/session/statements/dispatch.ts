import type { Statement } from '../../../planner/binder/statement.js';
import type { Guard } from '../access/guard.js';
import { ACCESS_PERFORMERS } from './access/index.js';
import { type Action, command, forAnyone, type Performer, type Performers, type StatementContext } from './action.js';
import { ALTER_PERFORMERS } from './alter/index.js';
import { analyze } from './analyze.js';
import { CACHE_PERFORMERS } from './cache.js';
import { DEFINE_PERFORMERS } from './define/index.js';
import { explain } from './explain.js';
import { EXPORT_PERFORMERS } from './export.js';
import { MODIFY_PERFORMERS } from './modify/index.js';
import { namingJavascript } from './naming-javascript.js';
import { PORTAL_PERFORMERS } from './portals/index.js';
import { query } from './query.js';
import { SETTING_PERFORMERS } from './settings.js';
import { SHOW_PERFORMERS } from './show/index.js';
import { TRANSACTION_PERFORMERS } from './transactions.js';

const PERFORMERS: Performers<Statement> = {
  query: forAnyone(query),
  explain: { authorize: ({ statement }, guard) => authorize(statement, guard), action: explain },
  noticeOnly: forAnyone(({ tag }) => command(tag, () => undefined)),
  analyze,
  ...ACCESS_PERFORMERS,
  ...ALTER_PERFORMERS,
  ...CACHE_PERFORMERS,
  ...DEFINE_PERFORMERS,
  ...EXPORT_PERFORMERS,
  ...MODIFY_PERFORMERS,
  ...PORTAL_PERFORMERS,
  ...SETTING_PERFORMERS,
  ...SHOW_PERFORMERS,
  ...TRANSACTION_PERFORMERS,
};

const performerOf = ({ kind }: Statement): Performer<Statement> => PERFORMERS[kind];

export const authorize = (statement: Statement, guard: Guard): void =>
  performerOf(statement).authorize(statement, guard);

export const actionFor = (statement: Statement, context: StatementContext): Action =>
  namingJavascript(performerOf(statement).action(statement, context), context.catalog.called.values());

/** Tells the transaction what a bound statement reads. An INSERT names its target without reading it. */
export function noteQuery(statement: Statement, { catalog, transaction }: StatementContext): void {
  if (performerOf(statement).withoutSnapshot) return;
  const target = statement.kind === 'insert' ? catalog.found.indexOf(catalog.entry(statement.table).oid) : -1;
  transaction.noteQuery(catalog.found.filter((_, place) => place !== target));
}
