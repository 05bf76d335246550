import { functionId } from '../../../catalog/functions/definition.js';
import { numericFor } from '../../../catalog/types/coercion.js';
import { FLOAT8, isFloat, MAX_NARROW_PRECISION, numeric } from '../../../catalog/types/type.js';
import { cast, type Column, type Expr, ref } from '../../logical/expr.js';
import type { Aggregate, AggregateCall, LogicalPlan, NamedExpr, Window } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { outputOf } from '../../logical/tree.js';
import type { WindowCall } from '../../logical/window.js';
import { methodOf } from '../analysis/accumulators.js';
import { aggregateCall, extend, named, select } from '../build.js';
import { everywhere } from '../rule.js';

/** The sum is NULL when the count is 0, so this never divides by zero. */
function quotient({ type }: Column, sum: Expr, count: Expr): Expr {
  const args =
    type.kind === 'numeric'
      ? [cast(sum, numericFor(sum.type)), cast(count, numeric(MAX_NARROW_PRECISION, 0))]
      : [sum, cast(count, FLOAT8)];
  const params = args.map((arg) => arg.type.kind).filter((kind) => kind !== 'unknown');
  return { kind: 'call', fn: functionId({ name: '/', params }), type, args };
}

/** Gathers what the split averages of one node need below it and above it. */
class Splitter {
  private readonly computed: NamedExpr[] = [];
  private readonly values = new Map<number, Expr>();

  split({ column, args, filter }: AggregateCall | WindowCall): AggregateCall[] {
    const arg = this.computeOnce(args[0]);
    const wanted = filter && this.computeOnce(filter);
    const sum = aggregateCall('sum', isFloat(arg.type) ? cast(arg, FLOAT8) : arg, wanted);
    const count = aggregateCall('count', arg, wanted);
    this.values.set(column.id, quotient(column, ref(sum.column), ref(count.column)));
    return [sum, count];
  }

  replace(plan: LogicalPlan, split: Aggregate | Window): LogicalPlan {
    if (this.values.size === 0) return plan;
    return select({ ...split, input: extend(split.input, this.computed) }, outputOf(plan), this.values);
  }

  private computeOnce(expr: Expr): Expr {
    if (!isVolatile(expr)) return expr;
    const item = named(expr, 'averaged');
    this.computed.push(item);
    return ref(item.column);
  }
}

function inAggregate(plan: Aggregate): LogicalPlan {
  if (!plan.calls.some((call) => methodOf(call) === 'average')) return plan;
  const splitter = new Splitter();
  const calls = plan.calls.flatMap((call) =>
    methodOf(call) === 'average' ? splitter.split(call).map((part) => ({ ...part, distinct: call.distinct })) : call,
  );
  return splitter.replace(plan, { ...plan, calls });
}

function inWindow(plan: Window): LogicalPlan {
  const splitter = new Splitter();
  const calls = plan.calls.flatMap((call): WindowCall | WindowCall[] => {
    if (typeof call.fn === 'string' || methodOf({ fn: call.fn.aggregate }) !== 'average') return call;
    const { frame } = call;
    return splitter
      .split(call)
      .map(({ column, fn, args, filter }) => ({ column, fn: { aggregate: fn }, args, filter, frame }));
  });
  return splitter.replace(plan, { ...plan, calls });
}

/** An average is a sum over a count, both of which can be merged and shared with other calls. */
export const splitAverages = everywhere((plan) =>
  plan.kind === 'aggregate' ? inAggregate(plan) : plan.kind === 'window' ? inWindow(plan) : plan,
);
