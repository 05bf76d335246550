import { Settled } from '../../logical/memoize.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { mapChildren } from '../../logical/tree.js';
import { flipRightJoins } from '../joins/flip-right-joins.js';
import type { Rule } from '../rule.js';
import { propagateEmptyRelations } from './empty-relations.js';
import { simplifyExpressions } from './expressions.js';
import { foldValues } from './fold-values.js';
import { pushLimits } from './limits.js';
import { mergeDistinctUnions } from './merge-distinct-unions.js';
import { mergeFilters } from './merge-filters.js';
import { mergeProjections } from './merge-projections.js';
import { mergeUnions } from './merge-unions.js';

/** Each is about one node, and none may undo what another does. */
const RULES: readonly Rule[] = [
  flipRightJoins,
  mergeFilters,
  mergeProjections,
  simplifyExpressions,
  propagateEmptyRelations,
  foldValues,
  mergeDistinctUnions,
  mergeUnions,
  pushLimits,
];

const simplified = new Settled<LogicalPlan>();

/** Applies these rules, from the leaves up, until none has anything to do. A part that is known to be so is skipped. */
export const simplify: Rule = (root, context) => {
  function visit(node: LogicalPlan): LogicalPlan {
    let plan = node;
    while (!simplified.has(plan)) {
      const before = (plan = mapChildren(plan, visit));
      for (let i = 0; i < RULES.length && plan === before; i++) plan = RULES[i](plan, context);
      if (plan === before) return simplified.add(plan);
    }
    return plan;
  }
  return visit(root);
};
