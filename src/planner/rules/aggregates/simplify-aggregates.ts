import { type Column, type Expr, isTrue, ref } from '../../logical/expr.js';
import type { Aggregate, AggregateCall, LogicalPlan } from '../../logical/plan.js';
import { isHarmless } from '../../logical/properties.js';
import { nodesOf, outputOf } from '../../logical/tree.js';
import { mayDependOnOrder, methodOf } from '../analysis/accumulators.js';
import { isUniqueOn } from '../analysis/cardinality.js';
import { callKey, exprKey } from '../analysis/expr-key.js';
import { mayBeNull } from '../analysis/nullability.js';
import { isPassThrough, projectIfNeeded, select } from '../build.js';
import { everywhere } from '../rule.js';

/** The call without the clauses that cannot change its result. */
function plainest(call: AggregateCall, input: LogicalPlan): AggregateCall {
  const method = methodOf(call);
  const distinct = call.distinct && method !== 'min' && method !== 'max' && method !== 'first';
  const filter = call.filter && isTrue(call.filter) ? undefined : call.filter;
  const orderBy = call.orderBy.length === 0 || mayDependOnOrder(call) ? call.orderBy : [];
  const [arg] = call.args;
  const countsRows = method === 'count' && !distinct && !mayBeNull(arg, input) && isHarmless(arg);
  const { column, fn, args } = call;
  return { column, fn: countsRows ? 'count()' : fn, args: countsRows ? [] : args, distinct, orderBy, filter };
}

/** As in Spark, only an earlier grouping counts: grouping a `range` is how people ask for a shuffle. */
function isNeedlessDistinct({ input, groups, calls }: Aggregate): boolean {
  const ids = groups.flatMap(({ expr }) => (expr.kind === 'column' ? expr.id : []));
  return (
    calls.length === 0 &&
    groups.length > 0 &&
    isUniqueOn(input, ids) &&
    nodesOf(input).some(({ kind }) => kind === 'aggregate')
  );
}

/** Computes equal calls and equal group keys once, and drops constant keys and a DISTINCT of rows that are so already. */
export const simplifyAggregates = everywhere((plan) => {
  if (plan.kind !== 'aggregate') return plan;
  if (isNeedlessDistinct(plan)) return projectIfNeeded(plan.input, plan.groups);
  const values = new Map<number, Expr>();
  const firsts = new Map<string, Column>();
  const isFirst = (key: string, column: Column): boolean => {
    const first = firsts.get(key);
    if (first) values.set(column.id, ref(first));
    else firsts.set(key, column);
    return !first;
  };

  // With no keys at all there would be a row even for no input.
  const allConstant = plan.groups.every(({ expr }) => expr.kind === 'literal');
  const groups = plan.groups.filter(({ column, expr }, index) => {
    // A column that is passed on cannot be defined anew from an equal one.
    if (isPassThrough({ column, expr })) return isFirst(`passed ${column.id}`, column);
    if (expr.kind !== 'literal' || (allConstant && index === 0)) return isFirst(exprKey(expr), column);
    values.set(column.id, expr);
    return false;
  });
  const calls = plan.calls
    .map((call) => plainest(call, plan.input))
    .filter((call) => isFirst(callKey(call), call.column));
  return select({ ...plan, groups, calls }, outputOf(plan), values);
});
