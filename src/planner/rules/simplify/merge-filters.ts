import { filter } from '../../logical/tree.js';
import type { Rule } from '../rule.js';

/** Two stacked filters read the same rows, so one predicate serves. The lower comes first, as it may be a guard. */
export const mergeFilters: Rule = (plan) =>
  plan.kind === 'filter' && plan.input.kind === 'filter'
    ? filter(plan.input.input, [plan.input.predicate, plan.predicate])
    : plan;
