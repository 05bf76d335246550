import type { TopN } from '../../../planner/physical/plan.js';
import { type Operator, rowKeys } from '../context.js';
import { barGuide } from './bar-guide.js';
import { BestRows } from './best-rows.js';

export const topN: Operator<TopN> = function* (plan, context) {
  const { input, output, keys, count } = plan;
  if (count === 0) return;
  const best = new BestRows(context, output, rowKeys(output, keys), count);
  for (const batch of context.guiding(barGuide(plan, best, context)).open(input)) best.add(batch);
  yield* best.batches();
};
