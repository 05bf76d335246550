import { SqlError } from '../../../../catalog/errors.js';
import { type ManagedTable, tablesIn } from '../../../../catalog/state.js';
import type { Vacuum } from '../../../../planner/binder/statements/modify/index.js';
import { type Action, command, listing, type StatementContext, textColumns } from '../action.js';
import { analyze } from '../analyze.js';
import { compact } from './optimize.js';
import { managedTable } from './target.js';

const DEFAULT_RETAINED_HOURS = 7 * 24;

/** The version that was current when the retained time began. Undefined if there is none before it to give up. */
function oldestKept(table: ManagedTable, hours: number, { services }: StatementContext): number | undefined {
  const history = services.catalog.history.of(table);
  const since = hours === 0 ? Infinity : Date.now() - hours * 3_600_000;
  const kept = history.find(({ committedAt }) => committedAt <= since);
  return kept === history.at(-1) ? undefined : kept?.version;
}

function tablesOf({ tables, analyze: analyzes }: Vacuum, context: StatementContext): ManagedTable[] {
  const { catalog, transaction } = context;
  if (tables.length === 0) {
    const owned = tablesIn(transaction.state).filter((table) => catalog.guard.rights.owns(table));
    return owned.filter((table) => table.kind === 'managed');
  }
  // VACUUM ANALYZE still has a use for an external table.
  const named = tables.filter(({ name }) => !analyzes || catalog.entry(name).kind === 'managed');
  return [...new Set(named.map(({ name }) => managedTable(name, 'VACUUM of', context)))];
}

/** The files go once no transaction that began before the commit is left. */
export function vacuum(statement: Vacuum, context: StatementContext): Action {
  const { retainHours = DEFAULT_RETAINED_HOURS } = statement;
  const { block, transaction, services } = context;
  const tables = tablesOf(statement, context);
  if (statement.full) for (const { oid } of tables) transaction.noteRewrite(oid);
  const expiring = () =>
    tables.flatMap((table) => {
      const oldest = oldestKept(table, retainHours, context);
      return oldest === undefined ? [] : [{ kind: 'expire', table, oldest } as const];
    });
  if (statement.dryRun) {
    const paths = () => expiring().flatMap(({ table, oldest }) => services.catalog.history.filesBefore(table, oldest));
    return listing(textColumns('path'), context, () => paths().map((path) => [path]));
  }
  return command('VACUUM', async (signal) => {
    if (block.isExplicit) throw new SqlError('25001', 'VACUUM cannot run inside a transaction block');
    block.checkWritable('VACUUM');
    for (const table of statement.full ? tables : []) await compact(table, context, signal);
    for (const change of expiring()) transaction.apply(change);
    if (statement.analyze)
      await analyze.action({ kind: 'analyze', tables: statement.tables }, context).run(signal).next();
  });
}
