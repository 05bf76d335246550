// Only one copy of a shared result runs. The others are kept out of the plan, which is gone through after every stage.
import { transformUp } from '../logical/tree.js';
import { emptyRelation } from '../physical/nodes.js';
import type { Exchange, PhysicalPlan } from '../physical/plan.js';

export function setAside(copy: Exchange): Exchange {
  if (copy.inputSetAside) return copy;
  const { input } = copy;
  return { ...copy, input: { ...emptyRelation(input.output), estimate: input.estimate }, inputSetAside: input };
}

/** A copy has to run after all if the one that it waited for has been dropped. */
export const restored = (plan: PhysicalPlan): PhysicalPlan =>
  plan.kind === 'exchange' && plan.inputSetAside
    ? { ...plan, input: plan.inputSetAside, inputSetAside: undefined }
    : plan;

export const withAllCopies = (plan: PhysicalPlan): PhysicalPlan => transformUp(plan, restored);
