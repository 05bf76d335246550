import { INT8, isFloat } from '../../../catalog/types/type.js';
import { columnsIn, type Expr, literal, newColumn, ref, sameExpr } from '../../logical/expr.js';
import type { Aggregate, AggregateCall, Join, LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { outputIds, usesOnly } from '../../logical/scope.js';
import { outputOf, passThrough } from '../../logical/tree.js';
import { methodOf } from '../analysis/accumulators.js';
import { splitCondition } from '../analysis/comparisons.js';
import { isNullWith } from '../analysis/nullability.js';
import { coalesce, isPassThrough, select } from '../build.js';
import { countGroups, estimate } from '../estimate.js';
import { isHarmless } from '../pushdown/implications.js';
import { everywhere } from '../rule.js';
import { isMergeable, mergeOf } from './partial.js';

/** Grouping first must leave at most this share of the side's rows. */
const MAX_SHARE_LEFT = 0.2;
/** A join that drops most rows is itself the cheaper way to be rid of them. */
const MIN_SHARE_JOINED = 0.7;

function canRunOn(side: LogicalPlan, call: AggregateCall, join: Join): boolean {
  const ids = outputIds(side);
  if (!isMergeable(call) || call.filter || !call.args.every((arg) => usesOnly(arg, ids) && isHarmless(arg)))
    return false;
  return join.type === 'inner' || call.args.every((arg) => isNullWith(arg, ids));
}

/** Then the rows have to be grouped by these values anyway, and doing it first saves joining them one by one. */
function groupsByJoinKeys({ groups }: Aggregate, join: Join): boolean {
  const { keys } = splitCondition(join);
  const isGrouped = (key: Expr): boolean => groups.some(({ expr }) => sameExpr(expr, key));
  return keys.length > 0 && keys.every(({ left, right }) => isGrouped(left) || isGrouped(right));
}

function groupSide(plan: Aggregate, join: Join, which: 'left' | 'right'): LogicalPlan | undefined {
  const side = join[which];
  if (!plan.calls.every((call) => canRunOn(side, call, join))) return undefined;
  const usedAbove = [join.condition, ...plan.groups.map(({ expr }) => expr)];
  const keys = [...columnsIn(usedAbove).values()].filter(({ id }) => outputIds(side).has(id));
  // Equal floats and intervals can still be told apart, as 0 and -0 can.
  if (
    keys.length === 0 ||
    usedAbove.some(isVolatile) ||
    keys.some(({ type }) => isFloat(type) || type.kind === 'interval')
  )
    return undefined;

  const { rows } = estimate(side);
  const joined = estimate({ ...join, type: 'inner' }).rows;
  if (countGroups(keys, estimate(side)) > rows * MAX_SHARE_LEFT || joined < rows * MIN_SHARE_JOINED || rows === 0)
    return undefined;

  const partials = plan.calls.map((call) => ({ ...call, column: newColumn(call.column.name, call.column.type) }));
  const grouped: LogicalPlan = { kind: 'aggregate', input: side, groups: keys.map(passThrough), calls: partials };
  const values = new Map<number, Expr>();
  const calls = plan.calls.map((call, i) => {
    const partial = ref(partials[i].column);
    const countsPadding = join.type === 'left' && methodOf(call) === 'countRows';
    const { merge, value } = mergeOf(call, countsPadding ? coalesce(partial, literal(1n, INT8)) : partial);
    values.set(call.column.id, value);
    return merge;
  });
  return select({ ...plan, input: { ...join, [which]: grouped }, calls }, outputOf(plan), values);
}

/** Groups one side of a join by its keys first, where all calls read that side and few rows are then left to join. */
export const aggregateBeforeJoin = everywhere((plan) => {
  if (plan.kind !== 'aggregate' || plan.calls.length === 0) return plan;
  let { input } = plan;
  while (input.kind === 'project' && input.items.every(isPassThrough)) input = input.input;
  if (input.kind !== 'join' || (input.type !== 'inner' && input.type !== 'left')) return plan;
  if (input.left.kind === 'hint' || input.right.kind === 'hint' || !groupsByJoinKeys(plan, input)) return plan;
  return (
    groupSide(plan, input, 'right') ?? (input.type === 'inner' ? groupSide(plan, input, 'left') : undefined) ?? plan
  );
});
