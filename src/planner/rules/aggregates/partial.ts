import { INT8 } from '../../../catalog/types/type.js';
import { cast, type Expr, literal, ref } from '../../logical/expr.js';
import type { AggregateCall } from '../../logical/plan.js';
import { isCount, methodOf } from '../analysis/accumulators.js';
import { aggregateCall, coalesce } from '../build.js';

/** Whether results for parts of a group can be merged into the result for the whole. */
export const isMergeable = (call: AggregateCall): boolean =>
  !call.distinct && call.orderBy.length === 0 && methodOf(call) !== 'body' && methodOf(call) !== 'average';

/** The call that merges partial results of a mergeable call, and the expression over it that gives the whole result. */
export function mergeOf(call: AggregateCall, partial: Expr): { merge: AggregateCall; value: Expr } {
  const method = methodOf(call);
  const merge = aggregateCall(
    method === 'min' || method === 'max' ? method : method === 'first' ? 'any_value' : 'sum',
    partial,
  );
  const value = cast(ref(merge.column), call.column.type);
  return { merge, value: isCount(call) ? coalesce(value, literal(0n, INT8)) : value };
}
