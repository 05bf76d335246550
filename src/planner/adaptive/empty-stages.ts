// For dropping what an empty input makes needless, so that stages which have not started never do.
import { emptyRelation, isFinished } from '../physical/nodes.js';
import type { PhysicalPlan, Unary } from '../physical/plan.js';

export const isEmpty = (plan: PhysicalPlan): boolean =>
  plan.kind === 'values' ? plan.rows.length === 0 : isFinished(plan) && plan.estimate.rows === 0;

export const emptyIfInputIs = (plan: Extract<PhysicalPlan, Unary<string>>): PhysicalPlan =>
  isEmpty(plan.input) ? emptyRelation(plan.output) : plan;
