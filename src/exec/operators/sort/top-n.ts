import type { TopN } from '../../../planner/physical/plan.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { KeyList } from '../../memory/key-list.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { RowStore } from '../../memory/row-store.js';
import { type Operator, rowKeys } from '../context.js';
import { sortedBatches } from './in-memory.js';

/** Keeps the best rows so far, and from time to time drops all but `count`. The last of those then bars worse rows. */
export const topN: Operator<TopN> = function* ({ input, output, keys: order, count }, context) {
  if (count === 0) return;
  const keys = rowKeys(output, order);
  const [batchKeys, keptKeys] = [new KeyList(context, output, keys), new KeyList(context, output, keys)];
  const selection = allocateRowList(context);
  let [kept, spare] = [new RowStore(context, output), new RowStore(context, output)];
  let hasBar = false;
  for (const { vectors, rows } of context.open(input)) {
    const better = hasBar
      ? context.core.selectBefore(batchKeys.over(vectors), rows, keptKeys.over(kept.vectors), count - 1, selection)
      : rows;
    if (better > 0) kept.append(vectors, better, hasBar ? selection : 0);
    if (kept.rows < count + Math.max(count, BATCH_ROWS / 4)) continue;
    for (const best of sortedBatches(context, kept, keys, count)) spare.append(best.vectors, best.rows);
    [kept, spare] = [spare, kept];
    spare.clear();
    hasBar = true;
  }
  yield* sortedBatches(context, kept, keys, count);
};
