import type { Join, LogicalPlan } from '../../logical/plan.js';
import { outputOf } from '../../logical/tree.js';
import { select } from '../build.js';
import type { Rule } from '../rule.js';

/** The left join that keeps the rows of this join's right side. */
export const keepingRight = (join: Join): LogicalPlan =>
  select({ ...join, type: 'left', left: join.right, right: join.left }, outputOf(join));

/** Spares every later step the mirror image of its left-join case. */
export const flipRightJoins: Rule = (plan) =>
  plan.kind === 'join' && plan.type === 'right' ? keepingRight(plan) : plan;
