import { dependsOnOrder } from '../../planner/adaptive/repeatability.js';
import { partitionCount } from '../../planner/physical/nodes.js';
import type { Exchange } from '../../planner/physical/plan.js';
import type { BlockFile } from '../shuffle/block-file.js';
import { BlockWriter, type Partitioner } from '../shuffle/block-writer.js';
import { byHash, bySparkHash, inTurn } from '../shuffle/partitioners.js';
import { type OperatorContext, positionsOf } from './context.js';
import { byRange } from './sort/ranges.js';

function partitionerOf(plan: Exchange, context: OperatorContext): Partitioner | undefined {
  const { partitioning, output } = plan;
  switch (partitioning.kind) {
    case 'hash':
      return (partitioning.hash === 'spark' ? bySparkHash : byHash)(
        context,
        output,
        positionsOf(output, partitioning.keys),
        partitioning.count,
      );
    case 'roundRobin':
      return inTurn(context, partitioning.count, context.partition);
    default:
      return undefined;
  }
}

/** Ends a stage: writes its rows where the next stage's tasks will read them. */
export function writeExchange(plan: Exchange, context: OperatorContext): BlockFile {
  const { partitioning, output } = plan;
  const ranges = partitioning.kind === 'range' ? byRange(context, plan.input, partitioning) : undefined;
  const layout = {
    partitions: partitionCount(partitioning),
    partitioner: ranges?.partitioner ?? partitionerOf(plan, context),
    sampled: partitioning.kind === 'sampled',
    // The outputs that the driver is most likely to have to compare with a second run's.
    checksummed: partitioning.kind === 'sampled' || partitioning.kind === 'any' || dependsOnOrder(plan),
  };
  const writer = new BlockWriter(context, output, context.task.newScratchPath(), layout);
  for (const batch of context.open(plan.input)) writer.add(batch);
  return { ...writer.finish(), rangeRows: ranges?.rowCounts() };
}
