import { merging } from '../../../planner/physical/nodes.js';
import type { Aggregate } from '../../../planner/physical/plan.js';
import type { Batch } from '../../memory/batch.js';
import type { Batches, Operator, OperatorContext } from '../context.js';
import { Spill, SPILL_PARTITIONS } from '../spill.js';
import { Aggregation, type AggregationSpec } from './aggregation.js';

/** A partial aggregation takes stock at this many groups, which still fit the processor's cache. */
const CACHED_GROUPS = 32_768;
/** Rows per group. Above the first, starting afresh loses little; below the second, looking groups up is a waste. */
const GOOD_REDUCTION = 2.5;
const POOR_REDUCTION = 1.03;
/** After giving up, this many times the rows seen go through before it tries again. */
const BYPASS_FACTOR = 16;
const MAX_SPILL_LEVELS = 6;

/** May give a group several times, so it never spills: it sends on what it has. */
function* reduce(input: Batches, spec: AggregationSpec, context: OperatorContext): Generator<Batch> {
  const aggregation = new Aggregation(context, spec);
  let groupLimit = CACHED_GROUPS;
  let rowsSeen = 0;
  let rowsToBypass = 0;
  for (const batch of input) {
    if (rowsToBypass > 0) {
      rowsToBypass -= batch.rows;
      yield aggregation.eachAlone(batch);
      continue;
    }
    aggregation.add(batch);
    rowsSeen += batch.rows;
    const isFull = spec.groups.length > 0 && context.isOverBudget(2 * aggregation.bytes);
    if (aggregation.groupCount < groupLimit && !isFull) continue;
    const reduction = rowsSeen / aggregation.groupCount;
    if (!isFull && reduction > POOR_REDUCTION && reduction < GOOD_REDUCTION) {
      groupLimit *= 2;
      continue;
    }
    if (reduction <= POOR_REDUCTION) rowsToBypass = BYPASS_FACTOR * rowsSeen;
    rowsSeen = 0;
    yield* aggregation.drain();
  }
  yield* aggregation.drain();
}

/** When the groups outgrow memory, their states go to disk by hash, and each part is merged by itself. */
function* complete(input: Batches, spec: AggregationSpec, parent: OperatorContext, level: number): Generator<Batch> {
  const context = parent.child();
  let aggregation = new Aggregation(context, spec);
  const { output } = aggregation;
  const { groups } = spec;
  let spill: Spill | undefined;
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
    yield* aggregation.drain();
  }
  context.arena.release();
}

export const hashAggregate: Operator<Aggregate> = ({ input, groups, accumulations, phase }, context) => {
  const spec = { input: input.output, groups, accumulations };
  return phase === 'partial'
    ? reduce(context.open(input), spec, context)
    : complete(context.open(input), spec, context, 0);
};
