import { widthOf } from '../../../catalog/types/storage.js';
import { total } from '../../../planner/adaptive/partition-sizes.js';
import type { PhysicalPlan, Sort } from '../../../planner/physical/plan.js';
import { type Operator, type OperatorContext, rowKeys } from '../context.js';
import { sortExternally } from './external.js';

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

export const sort: Operator<Sort> = function* ({ input, output, keys }, context) {
  yield* sortExternally(context, context.open(input), output, rowKeys(output, keys), expectedRows(input, context));
};
