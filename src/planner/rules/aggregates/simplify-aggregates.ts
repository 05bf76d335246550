import { type Column, type Expr, isTrue, ref } from '../../logical/expr.js';
import type { AggregateCall, LogicalPlan } from '../../logical/plan.js';
import { canFail, isVolatile } from '../../logical/properties.js';
import { outputOf } from '../../logical/tree.js';
import { mayDependOnOrder, methodOf } from '../analysis/accumulators.js';
import { exprKey } from '../analysis/expr-key.js';
import { mayBeNull } from '../analysis/nullability.js';
import { isPassThrough, select } from '../build.js';
import { everywhere } from '../rule.js';

/** The call without the clauses that cannot change its result. */
function plainest(call: AggregateCall, input: LogicalPlan): AggregateCall {
  const method = methodOf(call);
  const distinct = call.distinct && method !== 'min' && method !== 'max' && method !== 'first';
  const filter = call.filter && isTrue(call.filter) ? undefined : call.filter;
  const plain = { ...call, distinct, filter, orderBy: mayDependOnOrder(call) ? call.orderBy : [] };
  const [arg] = call.args;
  const countsRows = method === 'count' && !distinct && !mayBeNull(arg, input) && !canFail(arg) && !isVolatile(arg);
  return countsRows ? { ...plain, fn: 'count()', args: [] } : plain;
}

const callKey = ({ fn, args, distinct, filter, orderBy }: AggregateCall): string =>
  JSON.stringify([
    fn,
    args.map(exprKey),
    distinct,
    filter && exprKey(filter),
    orderBy.map((key) => ({ ...key, expr: exprKey(key.expr) })),
  ]);

/** Computes equal calls and equal group keys once, and drops the keys that are constant. */
export const simplifyAggregates = everywhere((plan) => {
  if (plan.kind !== 'aggregate') return plan;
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
