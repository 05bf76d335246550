import type { Stripes } from '../executor/task-spec.js';
import { sliceBatch, type VectorType } from '../memory/batch.js';
import type { Batches } from './context.js';

function* striped(batches: Batches, types: readonly VectorType[], { rows, tasks, turn }: Stripes): Batches {
  // Where the next stripe of this task starts, counted from the batch in hand.
  let start = turn * rows;
  for (const batch of batches) {
    for (; start < batch.rows; start += tasks * rows) {
      yield sliceBatch(batch, types, Math.max(0, start), Math.min(batch.rows, start + rows));
      if (start + rows > batch.rows) break;
    }
    start -= batch.rows;
  }
}

/** This task's share of an input that several tasks read. */
export const ownStripes = (batches: Batches, types: readonly VectorType[], stripes?: Stripes): Batches =>
  stripes ? striped(batches, types, stripes) : batches;
