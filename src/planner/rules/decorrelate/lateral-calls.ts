import { isTrue } from '../../logical/expr.js';
import type { Join, LogicalPlan } from '../../logical/plan.js';
import { filter, outputOf, passThrough } from '../../logical/tree.js';
import { withItems } from '../build.js';

const isOneBareRow = (plan: LogicalPlan): boolean =>
  plan.kind === 'values' && plan.rows.length === 1 && plan.columns.length === 0;

/** The plan for each row of `left`, if it is made from one bare row by steps that each take a row at a time. */
function overEachRow(plan: LogicalPlan, left: LogicalPlan): LogicalPlan | undefined {
  if (isOneBareRow(plan)) return left;
  if (plan.kind !== 'generate' && plan.kind !== 'filter' && plan.kind !== 'project') return undefined;
  const input = overEachRow(plan.input, left);
  if (!input || plan.kind !== 'project') return input && { ...plan, input };
  return { ...plan, input, items: withItems(outputOf(left).map(passThrough), plan.items) };
}

/** Whether it is one call, whose columns are at most renamed. A padded row then has NULL in all of them. */
function isPlainCall(plan: LogicalPlan): boolean {
  if (plan.kind === 'generate') return isOneBareRow(plan.input);
  if (plan.kind !== 'project') return false;
  const own = outputOf(plan.input);
  const isOwn = (id: number): boolean => own.some((column) => column.id === id);
  return plan.items.every(({ expr }) => expr.kind === 'column' && isOwn(expr.id)) && isPlainCall(plan.input);
}

const keepingEmptyCalls = (plan: LogicalPlan): LogicalPlan =>
  plan.kind === 'project'
    ? { ...plan, input: keepingEmptyCalls(plan.input) }
    : ({ ...plan, outer: true } as LogicalPlan);

const hasCall = (plan: LogicalPlan): boolean => plan.kind === 'generate' || ('input' in plan && hasCall(plan.input));

/** A lateral call of a set-returning function needs no join: it can run on the left side's rows as they pass. */
export function callOnLeftSide({ type, left, right, condition }: Join): LogicalPlan | undefined {
  if (type === 'left' && isTrue(condition) && isPlainCall(right)) return overEachRow(keepingEmptyCalls(right), left);
  const called = type === 'inner' && hasCall(right) ? overEachRow(right, left) : undefined;
  return called && filter(called, [condition]);
}
