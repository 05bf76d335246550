import type { LogicalPlan } from '../../logical/plan.js';
import { childrenOf, transformUp } from '../../logical/tree.js';
import type { Rule } from '../rule.js';

/** Only one copy of a shared plan runs, so the uses inside it count once. */
function countUses(plan: LogicalPlan, uses: Map<string, number>): Map<string, number> {
  if (plan.kind === 'shared') {
    const earlier = uses.get(plan.key) ?? 0;
    uses.set(plan.key, earlier + 1);
    if (earlier > 0) return uses;
  }
  for (const child of childrenOf(plan)) countUses(child, uses);
  return uses;
}

/** Reading it again costs no more than reading a stored copy. */
const isCheap = (plan: LogicalPlan): boolean =>
  plan.kind === 'filter' || plan.kind === 'project' ? isCheap(plan.input) : childrenOf(plan).length === 0;

/** Drops the `shared` nodes that save nothing, as they bar other rules. */
export const inlineShared: Rule = (plan, { settings }) => {
  const uses = countUses(plan, new Map());
  if (uses.size === 0) return plan;
  return transformUp(plan, (node) => {
    if (node.kind !== 'shared' || node.required) return node;
    const saves = settings['spark.sql.exchange.reuse'] && uses.get(node.key) !== 1 && !isCheap(node.input);
    return saves ? node : node.input;
  });
};
