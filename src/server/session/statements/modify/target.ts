import { unsupported } from '../../../../catalog/errors.js';
import {
  EVERY_PARTITION,
  isEmpty,
  NO_PARTS,
  partsOf,
  type RowChange,
} from '../../../../catalog/changes/row-changes.js';
import type { ManagedTable } from '../../../../catalog/state.js';
import type { RelationName } from '../../../../planner/binder/statement.js';
import type { StatementContext } from '../action.js';
import { countRows } from '../write.js';

/** `action` is as in `INSERT into`. */
export function managedTable(name: RelationName, action: string, { catalog }: StatementContext): ManagedTable {
  const entry = catalog.entry(name);
  if (entry.kind === 'managed') return entry;
  throw unsupported(`${action} the external table "${entry.name}"`, {
    hint: 'Copy it into a managed table with CREATE TABLE ... AS.',
  });
}

/** For a statement that will remove some of the rows that it sees now. */
export function tableToRewrite(name: RelationName, action: string, context: StatementContext): ManagedTable {
  const table = managedTable(name, action, context);
  context.transaction.noteRewrite(table.oid);
  return table;
}

/** The table with the changes that the transaction has made since `table` was found. */
export const latestOf = (table: ManagedTable, { transaction }: StatementContext): ManagedTable =>
  (transaction.state.relations.get(table.oid) as ManagedTable | undefined) ?? table;

type Edit = Pick<RowChange, 'operation'> & Partial<Pick<RowChange, 'added' | 'removed' | 'emptied' | 'rows'>>;

/** One that adds and removes nothing makes no version. */
export function changeRows(table: ManagedTable, edit: Edit, { transaction, environment }: StatementContext): void {
  const { added = NO_PARTS, removed = NO_PARTS, rows = 0 } = edit;
  if (isEmpty(added) && isEmpty(removed)) return;
  transaction.apply({ ...edit, kind: 'changeRows', table, added, removed, rows, user: environment.user });
}

/** Held rows count too. */
export const rowCountOf = ({ files, held }: ManagedTable): number => countRows(files) + (held?.rows ?? 0);

/** Removes every row, and so conflicts with every concurrent write. */
export const emptying = (
  table: ManagedTable,
  operation: RowChange['operation'],
  user: string,
  rows = 0,
): RowChange => ({
  kind: 'changeRows',
  table,
  operation,
  user,
  rows,
  added: NO_PARTS,
  removed: partsOf(table),
  emptied: EVERY_PARTITION,
});
