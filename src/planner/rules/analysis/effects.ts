import { isFloat } from '../../../catalog/types/type.js';
import type { AggregateCall, LogicalPlan } from '../../logical/plan.js';
import { canFail, isVolatile } from '../../logical/properties.js';
import { childrenOf, exprsOf } from '../../logical/tree.js';
import { mayDependOnOrder, methodOf } from './accumulators.js';

/** A sum of floats depends on the order of its terms. */
const variesWithOrder = (call: AggregateCall): boolean =>
  mayDependOnOrder(call) || (isFloat(call.column.type) && ['sum', 'average'].includes(methodOf(call)));

/** Whether two copies of the plan are sure to give the same rows. */
export function isRepeatable(plan: LogicalPlan): boolean {
  if (plan.kind === 'shared' && plan.required) return true;
  if (plan.kind === 'rowNumber' || (plan.kind === 'limit' && (plan.count < Infinity || plan.offset > 0))) return false;
  if (plan.kind === 'aggregate' && plan.calls.some(variesWithOrder)) return false;
  return !exprsOf(plan).some(isVolatile) && childrenOf(plan).every(isRepeatable);
}

export const planCanFail = (plan: LogicalPlan): boolean =>
  (plan.kind === 'join' && plan.type === 'single') || exprsOf(plan).some(canFail) || childrenOf(plan).some(planCanFail);
