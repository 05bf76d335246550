import { aggregateById } from '../../../catalog/functions/registry.js';
import type { AggregateCall } from '../../../planner/logical/plan.js';
import type { Aggregate } from '../../../planner/physical/operators/aggregate.js';
import type { Field } from '../../../planner/physical/plan.js';
import { type Batch, sliceBatch } from '../../memory/batch.js';
import { TextHeap } from '../../memory/text-heap.js';
import { type Operator, type OperatorContext, positionsOf } from '../context.js';
import { RunFinder } from '../runs.js';
import { Aggregation } from './aggregation.js';
import { type BodyCall, callSiteOf } from './body-call.js';
import { foldedCall } from './folded-call.js';
import { HeldCall } from './held-call.js';
import { HoldingBudget } from './held-groups.js';

function startCall(
  context: OperatorContext,
  call: AggregateCall,
  input: readonly Field[],
  budget: HoldingBudget,
): BodyCall {
  const { computed } = aggregateById(call.fn);
  if (computed.by !== 'body') throw new Error(`${call.fn} has no body`);
  return computed.fold && !call.distinct && call.orderBy.length === 0
    ? foldedCall(context, call, computed, computed.fold(callSiteOf(call, context)), input)
    : new HeldCall(context, call, computed, input, budget);
}

/** For aggregates that run by their bodies. The input is sorted by group, so few groups are held at once. */
export const sortAggregate: Operator<Aggregate> = function* ({ input, groups, accumulations, bodies }, context) {
  const aggregation = new Aggregation(context, { input: input.output, groups, accumulations });
  const budget = new HoldingBudget(context.memory.capacity);
  const calls = bodies.map((call) => startCall(context, call, input.output, budget));
  const runs = new RunFinder(context, input.output, positionsOf(input.output, groups));
  const heap = new TextHeap(context);

  const add = (batch: Batch): void => {
    aggregation.add(batch);
    for (const call of calls) call.add(batch, aggregation.groupNumbers);
  };
  /** There is a batch of groups at most, since each batch drains those before its last. */
  function* drain(): Generator<Batch> {
    for (const { rows, vectors } of aggregation.drain())
      yield { rows, vectors: [...vectors, ...calls.map((call) => call.results(rows, heap))] };
    heap.clear();
    for (const call of calls) call.clear();
  }
  for (const batch of context.open(input)) {
    const lastStart = groups.length > 0 ? runs.startsIn(batch).at(-1) : undefined;
    if (lastStart) add(sliceBatch(batch, input.output, 0, lastStart));
    if (lastStart !== undefined) yield* drain();
    add(sliceBatch(batch, input.output, lastStart ?? 0, batch.rows));
  }
  yield* drain();
};
