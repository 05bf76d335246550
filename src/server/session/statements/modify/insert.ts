import {
  EVERY_PARTITION,
  partitionSet,
  type PartitionSet,
  type Parts,
  partsIn,
  partsOf,
} from '../../../../catalog/changes/row-changes.js';
import type { ManagedTable } from '../../../../catalog/state.js';
import type { Insert } from '../../../../planner/binder/statements/modify/index.js';
import type { LogicalPlan } from '../../../../planner/logical/plan.js';
import { outputOf } from '../../../../planner/logical/tree.js';
import { type Action, runPlan, type StatementContext } from '../action.js';
import { valuesPlan } from '../plan-parts.js';
import { countRows, type Runner, writeFiles, writerFor } from '../write.js';
import { flushIfDue } from './flush.js';
import { mayHold, rowsOfPlan, storeRows } from './holding.js';
import { mostRows, sliceColumns } from './plans.js';
import { Staging } from './staging.js';
import { changeRows, managedTable, tableToRewrite } from './target.js';

/** Without the columns of RETURNING. */
export const rowsToInsert = (plan: LogicalPlan, { columns }: ManagedTable): LogicalPlan =>
  sliceColumns(plan, 0, columns.length);

function overwritten(
  fixed: NonNullable<Insert['overwrite']>,
  { files, batches }: Parts,
  { layout }: ManagedTable,
  { settings }: StatementContext,
): PartitionSet {
  const isDynamic = settings.values['spark.sql.sources.partitionOverwriteMode'] === 'dynamic';
  if (isDynamic && fixed.length < layout.partitionBy.length) {
    return partitionSet(
      [...layout.partitionBy.keys()],
      [...files, ...batches].map((part) => part.partitionValues),
    );
  }
  if (fixed.length === 0) return EVERY_PARTITION;
  return partitionSet(
    fixed.map(({ place }) => place),
    [fixed.map(({ value }) => value)],
  );
}

export function insert({ plan, overwrite, ...statement }: Insert, context: StatementContext, run?: Runner): Action {
  const table = (overwrite ? tableToRewrite : managedTable)(statement.table, 'INSERT into', context);
  const width = table.columns.length;
  const returned = outputOf(plan).slice(width);

  function publish(added: Parts, rows: number): string {
    if (overwrite) {
      const emptied = overwritten(overwrite, added, table, context);
      const removed = partsIn(partsOf(table), emptied);
      changeRows(table, { operation: 'INSERT OVERWRITE', added, removed, emptied, rows }, context);
    } else changeRows(table, { operation: 'INSERT', added, rows }, context);
    return `INSERT 0 ${rows}`;
  }

  async function* throughDriver(signal: AbortSignal): ReturnType<Action['run']> {
    const rows = await rowsOfPlan(plan, context, signal);
    const stored = returned.length > 0 ? rows.map((row) => row.slice(0, width)) : rows;
    const tag = publish(await storeRows(stored, table, context, signal), rows.length);
    await flushIfDue(table, context, signal);
    if (returned.length === 0) return tag;
    const returnedRows = rows.map((row) => row.slice(width));
    yield* runPlan(valuesPlan(returned, returnedRows), context, signal);
    return tag;
  }

  async function write(input: LogicalPlan, signal: AbortSignal, runner?: Runner): Promise<string> {
    const files = await writeFiles(table, input, writerFor(context, signal, runner));
    return publish({ files, batches: [] }, countRows(files));
  }

  return {
    columns: returned.length > 0 ? returned : undefined,
    async *run(signal) {
      context.block.checkWritable('INSERT');
      if (!run && mayHold(mostRows(plan), context)) return yield* throughDriver(signal);
      if (returned.length === 0) return await write(plan, signal, run);
      const staging = new Staging(table, plan, writerFor(context, signal, run));
      try {
        await staging.add(plan);
        const tag = await write(rowsToInsert(staging.scan(), table), signal);
        yield* runPlan(sliceColumns(staging.scan(), width), context, signal);
        return tag;
      } finally {
        staging.close();
      }
    },
  };
}
