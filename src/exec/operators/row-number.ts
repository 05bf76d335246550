import type { RowNumber } from '../../planner/physical/plan.js';
import { BATCH_ROWS } from '../memory/layout.js';
import { type Operator, positionsOf } from './context.js';
import { RunFinder } from './runs.js';

export const rowNumber: Operator<RowNumber> = function* ({ input, partitionBy }, context) {
  const runs = new RunFinder(context, input.output, positionsOf(input.output, partitionBy));
  const numbers = { data: context.arena.allocate(8 * BATCH_ROWS), validity: 0 };
  let last = 0n;
  for (const batch of context.open(input)) {
    last = context.core.numberRows(runs.flagStarts(batch), batch.rows, last, numbers.data);
    yield { rows: batch.rows, vectors: [...batch.vectors, numbers] };
  }
};
