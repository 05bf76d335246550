import type * as Logical from '../logical/plan.js';
import { exprsOfCall } from '../logical/window.js';
import { isCount, methodOf } from '../rules/analysis/accumulators.js';
import { callIsNullable } from '../rules/analysis/nullability.js';
import { also, type Context, type Needed, withKeys, withOrder } from './create.js';
import { above, canBeNull, field, fieldOf } from './nodes.js';
import type { Accumulation, PhysicalPlan, Size } from './plan.js';

export function createAggregate(plan: Logical.Aggregate, estimate: Size, context: Context): PhysicalPlan {
  const used = plan.calls.flatMap((call) => [
    ...call.args,
    ...(call.filter ? [call.filter] : []),
    ...call.orderBy.map(({ expr }) => expr),
  ]);
  const input = withKeys(plan.input, also([], used), plan.groups, context);
  const groups = plan.groups.map(({ column }) => column);
  const bodies = plan.calls.filter((call) => methodOf(call) === 'body');
  const accumulations = plan.calls.flatMap((call): Accumulation[] => {
    const accumulator = methodOf(call);
    if (accumulator === 'body') return [];
    if (accumulator === 'average' || call.distinct) throw new Error(`${call.fn} was not decomposed`);
    const { column, args, filter } = call;
    const mayLackValues =
      groups.length === 0 || filter !== undefined || args.some((arg) => canBeNull(arg, input.output));
    return [{ column: field(column, mayLackValues && !isCount(call)), accumulator, arg: args[0], filter }];
  });
  const output = [
    ...groups.map((column) => fieldOf(input.output, column)),
    ...accumulations.map(({ column }) => column),
    ...bodies.map(({ column }) => field(column, true)),
  ];
  return { ...above(input), kind: 'aggregate', phase: 'whole', output, estimate, groups, accumulations, bodies };
}

export function createWindow(plan: Logical.Window, needed: Needed, estimate: Size, context: Context): PhysicalPlan {
  const { calls } = plan;
  const partitionKeys = plan.partitionBy.map((expr) => ({ expr, descending: false, nullsFirst: true }));
  const carried = also(needed, calls.flatMap(exprsOfCall));
  const { input, keys } = withOrder(plan.input, carried, [...partitionKeys, ...plan.orderBy], context);
  const partitionBy = keys.slice(0, partitionKeys.length).map(({ column }) => column);
  const passed = input.output.filter(({ id }) => needed.has(id));
  const output = [...passed, ...calls.map((call) => field(call.column, callIsNullable(call)))];
  return {
    ...above(input),
    kind: 'window',
    output,
    estimate,
    partitionBy,
    orderBy: keys.slice(partitionKeys.length),
    calls,
  };
}
