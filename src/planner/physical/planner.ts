import type { Notify } from '../../catalog/errors.js';
import type { Environment } from '../../catalog/functions/definition.js';
import type { LogicalPlan } from '../logical/plan.js';
import { transformUp } from '../logical/tree.js';
import { optimize } from '../rules/optimize.js';
import { createPhysicalPlan } from './create.js';
import { ignoredHints, strayHints } from './joins/hints.js';
import { selectJoin } from './joins/selection.js';
import type { PlanningContext } from './nodes.js';
import type { PhysicalPlan } from './plan.js';
import { ensureRequirements } from './requirements.js';

/** From a bound plan to the first plan that can run. */
export function planQuery(
  bound: LogicalPlan,
  context: PlanningContext & { environment: Environment; notify: Notify },
): PhysicalPlan {
  const optimized = optimize(bound, context);
  for (const message of strayHints(optimized)) context.notify(message);
  const operators = createPhysicalPlan(optimized, context.settings, context.environment);
  const selected = transformUp(operators, (node) => {
    if (node.kind !== 'join') return node;
    for (const message of ignoredHints(node, context)) context.notify(message);
    return selectJoin(node, context);
  });
  return ensureRequirements(selected, context.settings);
}
