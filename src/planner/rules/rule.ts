import type { Environment } from '../../catalog/functions/definition.js';
import type { Settings } from '../../catalog/settings/settings.js';
import type { LogicalPlan } from '../logical/plan.js';
import { mapChildren } from '../logical/tree.js';

export interface RuleContext {
  readonly settings: Settings;
  readonly environment: Environment;
}

/**
 * Gives a plan with the same rows and the same output columns, in order. One that `simplify` repeats must give the very
 * same object if it has nothing to do.
 */
export type Rule = (plan: LogicalPlan, context: RuleContext) => LogicalPlan;

/** Applies a rule about one node to every node, from the leaves up. */
export const everywhere =
  (rule: Rule): Rule =>
  (root, context) => {
    const visit = (plan: LogicalPlan): LogicalPlan => rule(mapChildren(plan, visit), context);
    return visit(root);
  };
