import { merging } from '../../../planner/physical/nodes.js';
import type { Aggregate } from '../../../planner/physical/plan.js';
import type { Batch } from '../../memory/batch.js';
import type { Batches, Operator, OperatorContext } from '../context.js';
import { Spill, SPILL_PARTITIONS } from '../spill.js';
import { Aggregation, type AggregationSpec } from './aggregation.js';
import { reduce } from './partial-aggregate.js';

const MAX_SPILL_LEVELS = 6;

/** The tasks of a stage have about as many groups as each other, so one tells the next how much room to start with. */
const groupsLastTime = new WeakMap<AggregationSpec['accumulations'], number>();

/** When the groups outgrow memory, their states go to disk by hash, and each part is merged by itself. */
function* complete(input: Batches, spec: AggregationSpec, parent: OperatorContext, level: number): Generator<Batch> {
  const context = parent.child();
  let aggregation = new Aggregation(context, spec);
  const { output } = aggregation;
  const { groups } = spec;
  let spill: Spill | undefined;
  aggregation.reserve(groupsLastTime.get(spec.accumulations) ?? 0);
  groupsLastTime.delete(spec.accumulations);
  for (const batch of input) {
    aggregation.add(batch);
    if (groups.length === 0 || level === MAX_SPILL_LEVELS) continue;
    if (!context.isOverBudget(aggregation.bytes) && !(level === 0 && context.isForcedToSpill(aggregation.groupCount)))
      continue;
    spill ??= new Spill(context, output, { keys: [...groups.keys()], level });
    spill.addAll(aggregation.drain());
    aggregation.release();
    aggregation = new Aggregation(context, spec);
  }
  if (spill) {
    spill.addAll(aggregation.drain());
    aggregation.release();
    const merge = { input: output, groups, accumulations: spec.accumulations.map(merging) };
    for (let part = 0; part < SPILL_PARTITIONS; part++) yield* complete(spill.read(part), merge, context, level + 1);
  } else {
    groupsLastTime.set(spec.accumulations, aggregation.groupCount);
    yield* aggregation.drain();
  }
  context.arena.release();
}

export const hashAggregate: Operator<Aggregate> = ({ input, groups, accumulations, phase }, context) => {
  const spec = { input: input.output, groups, accumulations };
  return phase === 'partial' && groups.length > 0
    ? reduce(context.open(input), spec, context)
    : complete(context.open(input), spec, context, 0);
};
