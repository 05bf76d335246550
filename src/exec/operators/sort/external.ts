import type { Batch, VectorType } from '../../memory/batch.js';
import type { RowKey } from '../../memory/key-list.js';
import { RowStore } from '../../memory/row-store.js';
import type { Batches, OperatorContext } from '../context.js';
import { Spill } from '../spill.js';
import { SORT_BYTES_PER_ROW, sortedBatches } from './in-memory.js';
import { mergeStreams } from './merge.js';

const MAX_RUNS_MERGED = 64;

/** What does not fit is written as sorted runs, which are then merged. */
export function* sortExternally(
  context: OperatorContext,
  input: Batches,
  types: readonly VectorType[],
  keys: readonly RowKey[],
  expectedRows = 0,
): Generator<Batch> {
  const held = context.child();
  const store = new RowStore(held, types);
  // Runs can be merged only by an order that comparisons agree with.
  const runKeys = keys.map((key) => ({ ...key, grouped: false }));
  store.reserve(expectedRows);
  let runs: Spill[] = [];
  let batchBytes = 0;
  const spill = (batches: Batches): Spill => {
    const run = new Spill(context, types).addAll(batches);
    run.finish();
    return run;
  };
  const spillStore = (): void => {
    batchBytes = Math.max(batchBytes, (store.bytes / store.rows) * store.rowsPerBatch);
    runs.push(spill(sortedBatches(context, store, runKeys)));
    store.clear();
  };

  for (const { vectors, rows } of input) {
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
      types,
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
}
