import type { RelationPatch } from '../../../../catalog/changes/definition-changes.js';
import type { ManagedTable } from '../../../../catalog/state.js';
import type { LogicalPlan } from '../../../../planner/logical/plan.js';
import type { StatementContext } from '../action.js';
import { countRows, writeFiles, writerFor } from '../write.js';
import { changeRows, emptying, latestOf } from './target.js';

/**
 * Alters a table and replaces its rows with those of `plan`, which has the new columns. It conflicts with every
 * concurrent write. Earlier versions keep the columns that they had.
 */
export async function rewriteTable(
  table: ManagedTable,
  patch: RelationPatch,
  plan: LogicalPlan,
  context: StatementContext,
  signal: AbortSignal,
): Promise<void> {
  const { transaction, environment } = context;
  const operation = 'ALTER TABLE';
  transaction.noteRewrite(table.oid);
  const files = await writeFiles({ ...table, ...patch }, plan, writerFor(context, signal));
  transaction.apply(emptying(table, operation, environment.user));
  transaction.apply({ kind: 'alterRelation', relation: table, patch });
  changeRows(latestOf(table, context), { operation, added: { files, batches: [] }, rows: countRows(files) }, context);
}
