import type { Join, LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { outputIds, usesAny } from '../../logical/scope.js';
import { outputOf, transformUp } from '../../logical/tree.js';
import { select, underSelections } from '../build.js';
import { estimate } from '../estimate.js';

/** The inner join's rows, with the left joins at the top of one of its sides taken above it. */
function raised(inner: Join, side: 'left' | 'right'): LogicalPlan {
  const outer = underSelections(inner[side]);
  if (outer.kind !== 'join' || outer.type !== 'left' || outer.left.kind === 'hint') return inner;
  if (isVolatile(outer.condition) || usesAny(inner.condition, outputIds(outer.right))) return inner;
  const lowered = { ...inner, [side]: outer.left };
  return estimate(lowered).rows <= estimate(outer.left).rows ? { ...outer, left: raised(lowered, side) } : inner;
}

/** A left join removes no row, so an inner join that adds none, and does not read its right side, goes first. */
export const postponeOuterJoins = (root: LogicalPlan): LogicalPlan =>
  transformUp(root, (plan) => {
    if (plan.kind !== 'join' || plan.type !== 'inner' || isVolatile(plan.condition)) return plan;
    const byLeft = raised(plan, 'left');
    const moved = byLeft === plan ? raised(plan, 'right') : byLeft;
    return moved === plan ? plan : select(moved, outputOf(plan));
  });
