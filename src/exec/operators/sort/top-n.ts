import type { TopN } from '../../../planner/physical/plan.js';
import type { Batch } from '../../memory/batch.js';
import { type Batches, type Operator, rowKeys } from '../context.js';
import { barGuide } from './bar-guide.js';
import { BestRows } from './best-rows.js';
import { sortExternally } from './external.js';

/** With less room than this for the wanted rows, nearly every batch would prune them. */
const HEADROOM = 1.25;

function* chained(...streams: Batches[]): Generator<Batch> {
  for (const stream of streams) yield* stream;
}

function* firstRows(batches: Batches, count: number): Generator<Batch> {
  for (const { rows, vectors } of batches) {
    yield { rows: Math.min(rows, count), vectors };
    if ((count -= rows) <= 0) return;
  }
}

/** If the wanted rows alone outgrow the memory, they and the rest of the input go to a sort, which can spill. */
export const topN: Operator<TopN> = function* (plan, context) {
  const { input, output, count } = plan;
  if (count === 0) return;
  const keys = rowKeys(output, plan.keys);
  const best = new BestRows(context, output, keys, count);
  const lacksRoom = (factor: number): boolean =>
    context.isOverBudget(factor * best.bytes) || context.isForcedToSpill(best.rows);
  const unread = context.guiding(barGuide(plan, best, context)).open(input);
  for (const batch of unread) {
    best.add(batch);
    if (!lacksRoom(1)) continue;
    if (best.rows > count) best.prune();
    if (lacksRoom(HEADROOM))
      return yield* firstRows(sortExternally(context, chained(best.handOver(), unread), output, keys), count);
  }
  yield* best.batches();
};
