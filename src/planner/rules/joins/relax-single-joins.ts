import { isTrue } from '../../logical/expr.js';
import { hasOneRow, matchesAtMostOnce } from '../analysis/cardinality.js';
import { everywhere } from '../rule.js';

/** A join that cannot find a second match need not look for one, and one that always finds a match is inner. */
export const relaxSingleJoins = everywhere((plan) => {
  if (plan.kind !== 'join' || (plan.type !== 'single' && plan.type !== 'left')) return plan;
  if (isTrue(plan.condition) && hasOneRow(plan.right)) return { ...plan, type: 'inner' };
  return plan.type === 'single' && matchesAtMostOnce(plan) ? { ...plan, type: 'left' } : plan;
});
