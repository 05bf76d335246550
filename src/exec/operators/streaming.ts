// The operators that need no more than the batch in hand.
import type { Coalesce, Expand, Filter, Limit, Project, Union } from '../../planner/physical/plan.js';
import { childrenOf } from '../../planner/logical/tree.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { cutsRanges } from '../../planner/physical/properties.js';
import { Predicate, projector } from '../codegen/evaluators.js';
import { pick, sliceBatch } from '../memory/batch.js';
import { allocateRowList, BatchBuffer } from '../memory/batch-buffer.js';
import { type Operator, type OperatorContext, positionsOf } from './context.js';

export const filter: Operator<Filter> = function* ({ input, output, predicate }, context) {
  const test = new Predicate(context, predicate, input.output);
  const kept = positionsOf(input.output, output);
  const selection = allocateRowList(context);
  const buffer = new BatchBuffer(context, output);
  for (const batch of context.open(input)) {
    const rows = test.select(pick(batch.vectors, test.positions), batch.rows, selection);
    const vectors = pick(batch.vectors, kept);
    if (rows > 0) yield { rows, vectors: rows === batch.rows ? vectors : buffer.gather(vectors, selection, rows) };
  }
};

export const project: Operator<Project> = function* ({ input, exprs }, context) {
  const compute = projector(context, exprs, input.output);
  for (const batch of context.open(input)) yield { rows: batch.rows, vectors: compute(batch) };
};

export const expand: Operator<Expand> = function* ({ input, projections }, context) {
  const computes = projections.map((exprs) => projector(context, exprs, input.output));
  for (const batch of context.open(input))
    for (const compute of computes) yield { rows: batch.rows, vectors: compute(batch) };
};

/** The stretch of this task's rows that a limit keeps. */
function ownRows(plan: Limit, context: OperatorContext): [from: number, to: number] {
  if (cutsRanges(plan)) {
    const { start, count } = context.inputOf(plan.node, 'range');
    return [Number(start), Number(start + count)];
  }
  // Under `collect` the driver skips the offset, since no task knows how many rows come before its own.
  return [plan.phase === 'collect' ? 0 : plan.offset, plan.offset + plan.count];
}

export const limit: Operator<Limit> = function* (plan, context) {
  let [skip, end] = ownRows(plan, context);
  if (plan.count === 0) return;
  for (const batch of context.open(plan.input)) {
    if (skip < batch.rows) yield sliceBatch(batch, plan.output, skip, Math.min(end, batch.rows));
    skip = Math.max(0, skip - batch.rows);
    end -= batch.rows;
    if (end <= 0) return;
  }
};

export const concatenate: Operator<Union | Coalesce> = function* (plan, context) {
  const children = childrenOf<PhysicalPlan>(plan);
  for (const { child, inputs } of context.inputOf(plan.node, 'parts').parts)
    yield* context.open(children[child], inputs);
};
