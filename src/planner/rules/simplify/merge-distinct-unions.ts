import type { Aggregate, LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { project } from '../../logical/tree.js';
import type { Rule } from '../rule.js';

const isDistinct = (plan: LogicalPlan): plan is Aggregate =>
  plan.kind === 'aggregate' &&
  plan.calls.length === 0 &&
  plan.groups.length > 0 &&
  !plan.groups.some(({ expr }) => isVolatile(expr));

const withDuplicates = (plan: LogicalPlan): LogicalPlan =>
  isDistinct(plan) && plan.input.kind === 'union' ? project(plan.input, plan.groups) : plan;

/** In `a UNION b UNION c`, only the last step needs to remove duplicates, so a chain is one shuffle and not many. */
export const mergeDistinctUnions: Rule = (plan) => {
  if (!isDistinct(plan) || plan.input.kind !== 'union') return plan;
  const before = plan.input.inputs;
  const inputs = before.map(withDuplicates);
  return inputs.every((input, i) => input === before[i]) ? plan : { ...plan, input: { ...plan.input, inputs } };
};
