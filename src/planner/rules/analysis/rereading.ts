import { someExpr } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { estimate } from '../estimate.js';

/** A filter that keeps less than this share of the rows is most of the work. */
const MIN_SHARE_KEPT = 0.25;

/** Whether a second copy of the plan gives the same rows, at little more cost than that of the columns that it reads. */
export function isCheapToReread(plan: LogicalPlan): boolean {
  switch (plan.kind) {
    case 'scan':
      return (plan.table.format?.name ?? 'parquet') === 'parquet';
    case 'project':
      return !plan.items.some(({ expr }) => isVolatile(expr)) && isCheapToReread(plan.input);
    case 'filter':
      return (
        !someExpr(plan.predicate, ({ kind }) => kind === 'call') &&
        isCheapToReread(plan.input) &&
        estimate(plan).rows >= MIN_SHARE_KEPT * estimate(plan.input).rows
      );
    default:
      return false;
  }
}
