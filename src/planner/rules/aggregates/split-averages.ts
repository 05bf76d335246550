import { functionId } from '../../../catalog/functions/definition.js';
import { numericFor } from '../../../catalog/types/coercion.js';
import { FLOAT8, isFloat, MAX_NARROW_PRECISION, numeric } from '../../../catalog/types/type.js';
import { cast, type Expr, ref } from '../../logical/expr.js';
import type { AggregateCall, NamedExpr } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { outputOf } from '../../logical/tree.js';
import { methodOf } from '../analysis/accumulators.js';
import { aggregateCall, extend, named, select } from '../build.js';
import { everywhere } from '../rule.js';

/** The sum is NULL when the count is 0, so this never divides by zero. */
function quotient({ column: { type } }: AggregateCall, sum: Expr, count: Expr): Expr {
  const args =
    type.kind === 'numeric'
      ? [cast(sum, numericFor(sum.type)), cast(count, numeric(MAX_NARROW_PRECISION, 0))]
      : [sum, cast(count, FLOAT8)];
  const params = args.map((arg) => arg.type.kind).filter((kind) => kind !== 'unknown');
  return { kind: 'call', fn: functionId({ name: '/', params }), type, args };
}

/** An average is a sum over a count, both of which can be merged and shared with other calls. */
export const splitAverages = everywhere((plan) => {
  if (plan.kind !== 'aggregate' || !plan.calls.some((call) => methodOf(call) === 'average')) return plan;
  const computed: NamedExpr[] = [];
  const computeOnce = (expr: Expr): Expr => {
    if (!isVolatile(expr)) return expr;
    const item = named(expr, 'averaged');
    computed.push(item);
    return ref(item.column);
  };

  const values = new Map<number, Expr>();
  const calls = plan.calls.flatMap((call) => {
    if (methodOf(call) !== 'average') return call;
    const arg = computeOnce(call.args[0]);
    const rows = { distinct: call.distinct, filter: call.filter && computeOnce(call.filter) };
    const sum = { ...aggregateCall('sum', isFloat(arg.type) ? cast(arg, FLOAT8) : arg), ...rows };
    const count = { ...aggregateCall('count', arg), ...rows };
    values.set(call.column.id, quotient(call, ref(sum.column), ref(count.column)));
    return [sum, count];
  });
  return select({ ...plan, input: extend(plan.input, computed), calls }, outputOf(plan), values);
});
