import { isFloat } from '../../../catalog/types/type.js';
import type { AggregateCall, LogicalPlan } from '../../logical/plan.js';
import { canFail, isVolatile } from '../../logical/properties.js';
import { childrenOf, exprsOf } from '../../logical/tree.js';
import type { WindowCall } from '../../logical/window.js';
import { mayDependOnOrder, methodOf, sumsMoments } from './accumulators.js';

/** A sum of floats depends on the order of its terms. */
function variesWithOrder(call: Pick<AggregateCall, 'fn' | 'column'>): boolean {
  const [method, { type }] = [methodOf(call), call.column];
  return mayDependOnOrder(call) || sumsMoments(method, type) || (isFloat(type) && ['sum', 'average'].includes(method));
}

/** Whether the result could change with the order in which peers arrive. */
export function tellsPeersApart({ fn, frame: { unit, start, end }, column }: WindowCall): boolean {
  if (typeof fn === 'string') return !['rank', 'dense_rank', 'percent_rank', 'cume_dist'].includes(fn);
  const countsRows = unit === 'rows' && (start.kind !== 'unbounded' || end.kind !== 'unbounded');
  return countsRows || variesWithOrder({ fn: fn.aggregate, column });
}

/** Whether two copies of the plan are sure to give the same rows. */
export function isRepeatable(plan: LogicalPlan): boolean {
  if (plan.kind === 'shared' && plan.required) return true;
  if (plan.kind === 'limit' && (plan.count < Infinity || plan.offset > 0)) return false;
  if (plan.kind === 'window' && plan.calls.some(tellsPeersApart)) return false;
  if (plan.kind === 'aggregate' && plan.calls.some(variesWithOrder)) return false;
  return !exprsOf(plan).some(isVolatile) && childrenOf(plan).every(isRepeatable);
}

/** A recursion that never ends counts as a failure. */
function failsItself(plan: LogicalPlan): boolean {
  if (plan.kind === 'window') return plan.calls.some(({ fn }) => fn === 'ntile' || fn === 'nth_value');
  return plan.kind === 'generate' || plan.kind === 'recursive' || (plan.kind === 'join' && plan.type === 'single');
}

export const planCanFail = (plan: LogicalPlan): boolean =>
  failsItself(plan) || exprsOf(plan).some(canFail) || childrenOf(plan).some(planCanFail);
