import type { Environment } from '../../catalog/functions/definition.js';
import { slimImage } from '../../catalog/system/slim-image.js';
import { needsCatalog } from '../../planner/logical/catalog-use.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';

/** What another thread or process may be given: no session, and the catalog without files or secrets. */
export function portable({ catalog, session, ...plain }: Environment): Environment {
  return catalog ? { ...plain, catalog: slimImage(catalog) } : plain;
}

/** As much of the environment as the executors need for this plan. */
export const environmentFor = (plan: PhysicalPlan, environment: Environment): Environment =>
  portable(needsCatalog(plan) ? environment : { ...environment, catalog: undefined });
