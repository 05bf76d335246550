import { columnsIn } from '../../logical/expr.js';
import type { LogicalPlan, SortKey } from '../../logical/plan.js';
import { outputIds } from '../../logical/scope.js';
import { passThrough } from '../../logical/tree.js';
import { withItems } from '../build.js';

export interface Ordered {
  readonly plan: LogicalPlan;
  /** None if the rows come in no known order. */
  readonly keys: readonly SortKey[];
}

/** The order that a plan's rows come in, and the plan widened to give the columns that this order needs. */
export function exposeOrder(plan: LogicalPlan): Ordered {
  if (plan.kind === 'sort' && plan.global) return { plan, keys: plan.keys };
  if (plan.kind !== 'project' && plan.kind !== 'filter' && plan.kind !== 'limit') return { plan, keys: [] };
  const { plan: input, keys } = exposeOrder(plan.input);
  if (keys.length === 0) return { plan, keys };
  if (plan.kind !== 'project') return { plan: { ...plan, input }, keys };
  const needed = [...columnsIn(keys.map(({ expr }) => expr)).values()].filter(({ id }) => outputIds(input).has(id));
  return { plan: { ...plan, input, items: withItems(plan.items, needed.map(passThrough)) }, keys };
}
