import type { Statement } from '../../../../planner/binder/statement.js';
import type { StatementContext } from '../action.js';

/**
 * An UPDATE, DELETE or MERGE that is a transaction by itself waits for the others of its kind on the table, rather than
 * conflict with them. None waits for an open BEGIN. Says whether the statement must be bound again, to what they left.
 */
export async function awaitTurn(
  statement: Statement,
  context: StatementContext,
  signal: AbortSignal,
): Promise<boolean> {
  const { block, transaction, catalog, settings } = context;
  const { transaction_isolation: isolation, lock_timeout: timeout } = settings.values;
  const isAlone = !block.isExplicit && !transaction.hasChanges;
  if (statement.kind !== 'editRows' || !isAlone || !isolation.startsWith('read')) return false;
  const { state } = transaction;
  const key = `rows of ${catalog.entry(statement.table).oid}`;
  await block.locks.take({ key, mode: 'EXCLUSIVE', scope: 'transaction' }, timeout, signal);
  transaction.startStatement(isolation);
  return transaction.state !== state;
}
