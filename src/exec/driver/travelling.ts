import type { Environment } from '../../catalog/functions/definition.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';

/** As much of the environment as the executors need for this plan. */
export function environmentFor(_plan: PhysicalPlan, { catalog, session, ...plain }: Environment): Environment {
  return plain;
}
