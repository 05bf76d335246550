import { handedTo } from '../../../../catalog/access/grants.js';
import type { RelationPatch } from '../../../../catalog/changes/definition-changes.js';
import { SqlError } from '../../../../catalog/errors.js';
import { type CatalogRelation, withDependents, withoutAbsent } from '../../../../catalog/state.js';
import type { FormatOptions } from '../../../../catalog/tables/table.js';
import { viewsUsing } from '../../../../catalog/views/sources.js';
import type { AlterRelation } from '../../../../planner/binder/statements/alter/table.js';
import { isNull, or, ref } from '../../../../planner/logical/expr.js';
import type { LogicalPlan } from '../../../../planner/logical/plan.js';
import { filter, outputOf } from '../../../../planner/logical/tree.js';
import { change, type Performer, runPlan, type StatementContext } from '../action.js';
import { checkCascade } from '../define/drop.js';
import { rewriteTable } from '../modify/rewrite-table.js';
import { codecOf } from '../write.js';
import { identifyOldSources } from './old-views.js';

async function checkNoNulls(rows: LogicalPlan, table: string, context: StatementContext, signal: AbortSignal) {
  const columns = outputOf(rows);
  const input = filter(rows, [or(columns.map((column) => isNull(ref(column))))]);
  for await (const chunk of runPlan({ kind: 'limit', input, offset: 0, count: 1 }, context, signal)) {
    const [row] = chunk.toRows();
    if (!row) continue;
    throw new SqlError(
      '23502',
      `column "${columns[row.indexOf(null)].name}" of relation "${table}" contains null values`,
    );
  }
}

function dropViewsOfColumns({ drops = [] }: AlterRelation, table: CatalogRelation, context: StatementContext): void {
  const { transaction, catalog } = context;
  for (const { column, cascade } of drops) {
    const views = withDependents(transaction.state, viewsUsing(transaction.state, table, column.id));
    checkCascade([`column ${column.name} of ${catalog.titleOf(table)}`], views, cascade, context);
    for (const relation of views) transaction.apply({ kind: 'dropRelation', relation });
  }
}

function patchOf(
  { patch, owner, options }: AlterRelation,
  relation: CatalogRelation,
  { catalog }: StatementContext,
): RelationPatch {
  const handed = owner === undefined ? patch : { ...patch, ...handedTo(catalog.guard.role(owner).oid, relation) };
  if (!options || relation.kind !== 'managed') return handed;
  const merged = withoutAbsent({ ...relation.options, ...options }) as FormatOptions;
  codecOf(merged);
  return { ...handed, options: merged };
}

export const alterRelation: Performer<AlterRelation> = {
  authorize({ name, patch, owner }, guard) {
    guard.requireOwner(name);
    if (patch.schema !== undefined || patch.name !== undefined) {
      guard.requireCreate({ schema: patch.schema ?? name.schema, name: patch.name ?? name.name });
    }
    if (owner !== undefined) guard.requireCreate(name, guard.requireMemberOf(owner).oid);
  },
  action(statement, context) {
    const { name, unproven, rewrite } = statement;
    const { catalog, transaction } = context;
    // As the binder saw it, so that whatever changes before a portal is run counts as a conflict.
    const relation = catalog.entry(name);
    return change(statement.tag, context, async (signal) => {
      identifyOldSources(transaction);
      const patch = patchOf(statement, relation, context);
      dropViewsOfColumns(statement, relation, context);
      if (unproven) await checkNoNulls(unproven, name.name, context, signal);
      if (rewrite && relation.kind === 'managed') await rewriteTable(relation, patch, rewrite, context, signal);
      else transaction.apply({ kind: 'alterRelation', relation, patch });
    });
  },
};
