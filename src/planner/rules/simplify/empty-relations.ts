import { FALSE, isTrue } from '../../logical/expr.js';
import type { Join, LogicalPlan } from '../../logical/plan.js';
import { outputIds } from '../../logical/scope.js';
import { outputOf } from '../../logical/tree.js';
import { emptyRelation, nullOf, select } from '../build.js';
import type { Rule } from '../rule.js';
import { isFalse } from './boolean.js';

const isEmpty = (plan: LogicalPlan): boolean => plan.kind === 'values' && plan.rows.length === 0;

/** The join's output when no row of this side finds a match. */
function unmatched(join: Join, side: LogicalPlan): LogicalPlan {
  const missing = outputOf(join).filter(({ id }) => !outputIds(side).has(id));
  const values = new Map(missing.map(({ id, type }) => [id, id === join.mark?.id ? FALSE : nullOf(type)]));
  return select(side, outputOf(join), values);
}

function withoutEmptySide(join: Join): LogicalPlan {
  const { type, left, right, condition } = join;
  if (!isEmpty(left) && !isEmpty(right) && !isFalse(condition)) return join;
  const keepsLeft = type !== 'inner' && type !== 'semi' && type !== 'right' && !isEmpty(left);
  const keepsRight = (type === 'right' || type === 'full') && !isEmpty(right);
  if (keepsLeft) return keepsRight ? join : unmatched(join, left);
  return keepsRight ? unmatched(join, right) : emptyRelation(outputOf(join));
}

function givesNothing(plan: LogicalPlan): boolean {
  switch (plan.kind) {
    case 'range':
      return plan.count <= 0n;
    case 'filter':
      return isFalse(plan.predicate) || isEmpty(plan.input);
    case 'limit':
      return plan.count === 0 || isEmpty(plan.input);
    case 'aggregate':
      return plan.groups.length > 0 && isEmpty(plan.input);
    case 'union':
      return plan.inputs.every(isEmpty);
    case 'write':
      return false;
    default:
      return 'input' in plan && isEmpty(plan.input);
  }
}

export const propagateEmptyRelations: Rule = (plan) => {
  if (givesNothing(plan)) return emptyRelation(outputOf(plan));
  if (plan.kind === 'join') return withoutEmptySide(plan);
  if (plan.kind === 'filter' && isTrue(plan.predicate)) return plan.input;
  if (plan.kind !== 'union' || !plan.inputs.some(isEmpty)) return plan;
  return { ...plan, inputs: plan.inputs.filter((input) => !isEmpty(input)) };
};
