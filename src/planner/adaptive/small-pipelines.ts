// Rows that one task would send to a shuffle are together already. If they are few, that task can do the next step too.
import type { Settings } from '../../catalog/settings/settings.js';
import { transformUp } from '../logical/tree.js';
import { traitsOf } from '../physical/definition.js';
import { isEnforced } from '../physical/nodes.js';
import type { PhysicalPlan, Unary } from '../physical/plan.js';

/** For more rows than this, sharing out the next step repays a stage. */
export const MAX_ROWS_IN_ONE_TASK = 2 ** 17;

/** The same operators as one task, if their sizes are known to be small. `isProbed` holds below a broadcast join. */
export const asOneTask = (plan: PhysicalPlan, settings: Settings, isProbed = false): PhysicalPlan | undefined =>
  plan.estimate.rows > MAX_ROWS_IN_ONE_TASK ? undefined : traitsOf(plan).asOneTask(plan, settings, isProbed);

/** For an operator that is one task if its input is. */
export function overOneTask(
  plan: Extract<PhysicalPlan, Unary<string>>,
  settings: Settings,
  isProbed: boolean,
): PhysicalPlan | undefined {
  const input = asOneTask(plan.input, settings, isProbed);
  return input && { ...plan, input };
}

function withoutShuffle(plan: PhysicalPlan, settings: Settings): PhysicalPlan | undefined {
  if (plan.kind === 'sort' && plan.enforced) return withoutShuffle(plan.input, settings);
  if (plan.kind !== 'exchange' || !plan.enforced) return undefined;
  return withoutShuffle(plan.input, settings) ?? asOneTask(plan.input, settings);
}

/** Takes out the exchanges that small stages have made needless. What it changes needs `ensureRequirements` again. */
export const joinSmallPipelines = (root: PhysicalPlan, settings: Settings): PhysicalPlan =>
  transformUp(root, (plan) => {
    if (plan.kind === 'join') return (isEnforced(plan[plan.build]) && asOneTask(plan, settings)) || plan;
    // A write's shuffle decides its files, and an exchange's is the business of the operator above.
    if (!('input' in plan) || plan.kind === 'write' || plan.kind === 'exchange') return plan;
    const input = withoutShuffle(plan.input, settings);
    return input ? { ...plan, input } : plan;
  });
