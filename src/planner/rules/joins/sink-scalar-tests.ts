import { columnsIn, isTrue } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { outputIds } from '../../logical/scope.js';
import { outputOf } from '../../logical/tree.js';
import { isPassThrough, select } from '../build.js';
import { everywhere } from '../rule.js';

/** Wraps the lowest input of the joins that has all these columns. Undefined if that is the plan itself. */
function wrapInput(
  plan: LogicalPlan,
  ids: readonly number[],
  wrap: (input: LogicalPlan) => LogicalPlan,
): LogicalPlan | undefined {
  if (plan.kind === 'project') return plan.items.every(isPassThrough) ? wrapInput(plan.input, ids, wrap) : undefined;
  if (plan.kind !== 'join' || plan.type === 'full') return undefined;
  const sides = plan.type === 'inner' ? (['left', 'right'] as const) : (['left'] as const);
  const side = sides.find((name) => plan[name].kind !== 'hint' && ids.every((id) => outputIds(plan[name]).has(id)));
  return side && { ...plan, [side]: wrapInput(plan[side], ids, wrap) ?? wrap(plan[side]) };
}

/**
 * Takes a test against an uncorrelated scalar subquery down to the relation it tests, as PostgreSQL does. The
 * subquery's join has to go along, as it may yet find a second row and so cannot be ordered like the others.
 */
export const sinkScalarTests = everywhere((plan) => {
  if (plan.kind !== 'filter' || isVolatile(plan.predicate)) return plan;
  const scalar = plan.input;
  if (scalar.kind !== 'join' || scalar.type !== 'single' || !isTrue(scalar.condition)) return plan;
  const tested = [...columnsIn([plan.predicate]).keys()].filter((id) => !outputIds(scalar.right).has(id));
  const sunk = wrapInput(scalar.left, tested, (left) => ({ ...plan, input: { ...scalar, left } }));
  return sunk ? select(sunk, outputOf(plan)) : plan;
});
