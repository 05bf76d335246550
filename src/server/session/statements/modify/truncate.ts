import { isEmpty, partsOf } from '../../../../catalog/changes/row-changes.js';
import type { ManagedTable } from '../../../../catalog/state.js';
import type { Transaction } from '../../../../catalog/changes/transaction.js';
import { type Action, change, type StatementContext, type StatementOf } from '../action.js';
import { emptying, rowCountOf, tableToRewrite } from './target.js';

/** `user` is for the history, which a temporary table lacks. */
export function truncate({ oid }: ManagedTable, transaction: Transaction, user = ''): void {
  const table = transaction.state.relations.get(oid);
  if (table?.kind !== 'managed' || isEmpty(partsOf(table))) return;
  transaction.apply(emptying(table, 'TRUNCATE', user, rowCountOf(table)));
}

export function truncateTables({ tables: names }: StatementOf<'truncate'>, context: StatementContext): Action {
  const tables = names.map((name) => tableToRewrite(name, 'TRUNCATE of', context));
  return change('TRUNCATE TABLE', context, () =>
    tables.forEach((table) => truncate(table, context.transaction, context.environment.user)),
  );
}
