import type { Aggregate, AggregateCall, LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { mapChildren } from '../../logical/tree.js';
import { mayDependOnOrder, methodOf } from '../analysis/accumulators.js';
import { maxRows } from '../analysis/cardinality.js';
import { exprKey, uniqueBy } from '../analysis/expr-key.js';
import { exposeOrder } from '../analysis/order.js';
import type { Rule } from '../rule.js';

const followsInputOrder = (call: AggregateCall): boolean => mayDependOnOrder(call) && call.orderBy.length === 0;

/** `string_agg` over a sorted subquery is expected to follow it, but a shuffle keeps no order: the call must sort. */
function orderInCalls(plan: Aggregate): Aggregate {
  const takesOrder = (call: AggregateCall): boolean =>
    followsInputOrder(call) && methodOf(call) === 'body' && !call.distinct;
  if (!plan.calls.some(takesOrder)) return plan;
  const { plan: input, keys } = exposeOrder(plan.input);
  if (keys.length === 0 || keys.some(({ expr }) => isVolatile(expr))) return plan;
  return { ...plan, input, calls: plan.calls.map((call) => (takesOrder(call) ? { ...call, orderBy: keys } : call)) };
}

function seesInputOrder(plan: LogicalPlan, ownOrderMatters: boolean): boolean {
  switch (plan.kind) {
    case 'limit':
    case 'write':
    case 'shared':
      return true;
    case 'sort':
    case 'join':
      return false;
    case 'aggregate':
      return plan.calls.some(followsInputOrder);
    case 'window':
      return plan.orderBy.length === 0;
    case 'repartition':
      return ownOrderMatters && plan.method === 'coalesce';
    default:
      return ownOrderMatters;
  }
}

function drop(node: LogicalPlan, orderMatters: boolean): LogicalPlan {
  let plan = node.kind === 'aggregate' ? orderInCalls(node) : node;
  if (plan.kind === 'sort') {
    const keys = uniqueBy(plan.keys, ({ expr }) => exprKey(expr)).filter(({ expr }) => expr.kind !== 'literal');
    if (!orderMatters || keys.length === 0 || maxRows(plan.input) <= 1) return drop(plan.input, orderMatters);
    if (keys.length < plan.keys.length) plan = { ...plan, keys };
  }
  const inputOrderMatters = seesInputOrder(plan, orderMatters);
  return mapChildren(plan, (input) => drop(input, inputOrderMatters));
}

/** Drops the sorts whose order nothing sees, and the keys that decide nothing. */
export const dropNeedlessSorts: Rule = (plan) => drop(plan, true);
