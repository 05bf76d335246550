import { EVERY_PARTITION, isEmpty, NO_PARTS, partsOf } from '../../../../catalog/row-changes.js';
import type { ManagedTable } from '../../../../catalog/state.js';
import type { Transaction } from '../../../../catalog/transaction.js';
import { type Action, change, type StatementContext, type StatementOf } from '../action.js';
import { countRows } from '../write.js';
import { tableToRewrite } from './target.js';

/** `user` is for the history, which a temporary table lacks. */
export function truncate({ oid }: ManagedTable, { transaction }: { transaction: Transaction }, user = ''): void {
  const table = transaction.state.relations.get(oid);
  if (table?.kind !== 'managed' || isEmpty(partsOf(table))) return;
  transaction.apply({
    ...{
      kind: 'changeRows',
      table,
      operation: 'TRUNCATE',
      user,
      rows: countRows(table.files) + (table.held?.rows ?? 0),
    },
    ...{ added: NO_PARTS, removed: partsOf(table), emptied: EVERY_PARTITION },
  });
}

export function truncateTables({ tables: names }: StatementOf<'truncate'>, context: StatementContext): Action {
  const tables = names.map((name) => tableToRewrite(name, 'TRUNCATE of', context));
  return change('TRUNCATE TABLE', context, () =>
    tables.forEach((table) => truncate(table, context, context.environment.user)),
  );
}
