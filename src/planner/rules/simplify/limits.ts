import type { Limit, LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { isFence, mapChildren } from '../../logical/tree.js';
import { maxRows } from '../analysis/cardinality.js';
import { everywhere, type Rule } from '../rule.js';

function push(limit: Limit): LogicalPlan {
  const { input, count, offset } = limit;
  // With no count it saves no work, and OFFSET 0 is written to hold things in place.
  if (count === Infinity) return limit;
  switch (input.kind) {
    case 'limit': {
      const remaining = Math.max(0, input.count - offset);
      return push({ ...input, count: Math.min(count, remaining), offset: input.offset + offset });
    }
    case 'project':
      if (input.items.some(({ expr }) => isVolatile(expr))) return limit;
      return { ...input, input: push({ ...limit, input: input.input }) };
    case 'union': {
      const enough = count + offset;
      const cut = (branch: LogicalPlan): LogicalPlan =>
        maxRows(branch) > enough ? push({ kind: 'limit', input: branch, count: enough, offset: 0 }) : branch;
      return mapChildren<LogicalPlan>(limit, (union) => mapChildren(union, cut));
    }
    default:
      return limit;
  }
}

/** Merges stacked limits, and moves them through projections and into the branches of unions. */
export const pushLimits: Rule = (plan) => (plan.kind === 'limit' ? push(plan) : plan);

/** Once predicates have moved and joins are in order, a fence has no more to do. */
export const dropFences = everywhere((plan) => (plan.kind === 'limit' && isFence(plan) ? plan.input : plan));
