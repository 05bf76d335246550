import type { Sort } from '../../../planner/physical/plan.js';
import { RowStore } from '../../memory/row-store.js';
import { type Batches, type Operator, rowKeys } from '../context.js';
import { Spill } from '../spill.js';
import { SORT_BYTES_PER_ROW, sortedBatches } from './in-memory.js';
import { mergeStreams } from './merge.js';

const MAX_RUNS_MERGED = 64;

/** An external sort: what does not fit is written as sorted runs, which are then merged. */
export const sort: Operator<Sort> = function* ({ input, output, keys: order }, context) {
  const keys = rowKeys(output, order);
  const held = context.child();
  const store = new RowStore(held, output);
  let runs: Spill[] = [];
  let batchBytes = 0;
  const spill = (batches: Batches): Spill => {
    const run = new Spill(context, output).addAll(batches);
    run.finish();
    return run;
  };
  const spillStore = (): void => {
    batchBytes = Math.max(batchBytes, (store.bytes / store.rows) * store.rowsPerBatch);
    runs.push(spill(sortedBatches(context, store, keys)));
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
      keys,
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
