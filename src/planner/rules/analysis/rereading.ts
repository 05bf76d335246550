import { someExpr } from '../../logical/expr.js';
import type { Aggregate, LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { estimate } from '../estimate.js';
import type { JoinBlock } from './join-block.js';

/** A filter that keeps less than this share of the rows is most of the work. */
const MIN_SHARE_KEPT = 0.25;

/** Storing a group and reading it twice costs about as much as scanning this many rows. */
const ROWS_PER_GROUP = 10;

/** Whether keeping the groups for a second reader is cheaper than making them again from the block. */
export const isWorthStoring = (grouped: Aggregate, { scans }: JoinBlock): boolean =>
  estimate(grouped).rows * ROWS_PER_GROUP <= scans.reduce((rows, scan) => rows + estimate(scan).rows, 0);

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
