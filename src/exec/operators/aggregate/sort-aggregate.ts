import type { Aggregate } from '../../../planner/physical/plan.js';
import { type Batch, sliceBatch } from '../../memory/batch.js';
import { TextHeap } from '../../memory/text-heap.js';
import { writeVector } from '../../memory/values.js';
import { type Operator, positionsOf } from '../context.js';
import { RunFinder } from '../runs.js';
import { Aggregation } from './aggregation.js';
import { BodyCall } from './body-call.js';
import { HeapBudget } from './collected-groups.js';
import { OrderedCall } from './ordered-call.js';

/** For aggregates that run by their bodies. The input is sorted by group, so few groups are held at once. */
export const sortAggregate: Operator<Aggregate> = function* ({ input, groups, accumulations, bodies }, context) {
  const aggregation = new Aggregation(context, { input: input.output, groups, accumulations });
  const budget = new HeapBudget(context.memory.capacity);
  const calls = bodies.map(
    (call) => new (OrderedCall.suits(call) ? OrderedCall : BodyCall)(context, call, input.output, budget),
  );
  const runs = new RunFinder(context, input.output, positionsOf(input.output, groups));
  const heap = new TextHeap(context);

  const add = (batch: Batch): void => {
    aggregation.add(batch);
    for (const call of calls) call.add(batch, aggregation.groupNumbers);
  };
  function* drain(): Generator<Batch> {
    let first = 0;
    for (const { rows, vectors } of aggregation.drain()) {
      const results = calls.map((call, i) => {
        const values = Array.from({ length: rows }, (_, row) => call.resultOf(first + row));
        return writeVector(context.memory, values, { type: bodies[i].column.type, nullable: true }, heap.allocate);
      });
      yield { rows, vectors: [...vectors, ...results] };
      heap.clear();
      first += rows;
    }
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
