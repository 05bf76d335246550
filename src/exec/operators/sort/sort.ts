import { widthOf } from '../../../catalog/types/storage.js';
import { total } from '../../../planner/adaptive/partition-sizes.js';
import type { PhysicalPlan, Sort } from '../../../planner/physical/plan.js';
import { RowStore } from '../../memory/row-store.js';
import { type Batches, type Operator, type OperatorContext, rowKeys } from '../context.js';
import { Spill } from '../spill.js';
import { SORT_BYTES_PER_ROW, sortedBatches } from './in-memory.js';
import { mergeStreams } from './merge.js';

const MAX_RUNS_MERGED = 64;

const RESERVE_MARGIN = 1.05;

/** About how many rows to make room for at once, which saves growing. Only a finished stage's size is known. */
function expectedRows(input: PhysicalPlan, context: OperatorContext): number {
  if (input.kind !== 'stageRead' || input.estimate.bytes === 0) return 0;
  const bytes = total(context.inputOf(input.node, 'blocks').segments.map(({ start, end }) => end - start));
  let rows = (RESERVE_MARGIN * bytes * input.estimate.rows) / input.estimate.bytes;
  const rowBytes = total(input.output.map(({ type }) => widthOf(type) + 1));
  while (context.isOverBudget(rows * rowBytes)) rows /= 2;
  return Math.ceil(rows);
}

/** An external sort: what does not fit is written as sorted runs, which are then merged. */
export const sort: Operator<Sort> = function* ({ input, output, keys: order }, context) {
  const keys = rowKeys(output, order);
  const held = context.child();
  const store = new RowStore(held, output);
  // Runs can be merged only by an order that comparisons agree with.
  const runKeys = keys.map((key) => ({ ...key, grouped: false }));
  store.reserve(expectedRows(input, context));
  let runs: Spill[] = [];
  let batchBytes = 0;
  const spill = (batches: Batches): Spill => {
    const run = new Spill(context, output).addAll(batches);
    run.finish();
    return run;
  };
  const spillStore = (): void => {
    batchBytes = Math.max(batchBytes, (store.bytes / store.rows) * store.rowsPerBatch);
    runs.push(spill(sortedBatches(context, store, runKeys)));
    store.clear();
  };

  for (const { vectors, rows } of context.open(input)) {
    store.append(vectors, rows);
    if (context.isOverBudget(store.bytes + store.rows * SORT_BYTES_PER_ROW) || context.isForcedToSpill(store.rows))
      spillStore();
  }
  if (runs.length === 0) return yield* sortedBatches(context, store, keys);
  if (store.rows > 0) spillStore();
  held.arena.release();

  const merge = (some: Spill[]): Batches =>
    mergeStreams(
      context,
      some.map((run) => run.read()),
      output,
      runKeys,
    );
  let width = MAX_RUNS_MERGED;
  while (width > 2 && context.isOverBudget(2 * width * batchBytes)) width /= 2;
  while (runs.length > width) {
    const before = runs;
    runs = Array.from({ length: Math.ceil(before.length / width) }, (_, i) =>
      spill(merge(before.slice(i * width, (i + 1) * width))),
    );
  }
  yield* merge(runs);
};
