import { dependsOnOrder, keepsOrder } from '../../planner/adaptive/repeatability.js';
import { nodesOf } from '../../planner/logical/tree.js';
import { partitionCount } from '../../planner/physical/nodes.js';
import type { Exchange, PhysicalPlan } from '../../planner/physical/plan.js';
import type { BlockFile } from '../shuffle/block-file.js';
import type { Partitioner } from '../shuffle/block-run.js';
import { BlockWriter } from '../shuffle/block-writer.js';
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

/** Whether the driver is likely to compare the output with a second run's. It trusts a stage that surely repeats itself. */
function mayBeCompared(plan: Exchange): boolean {
  if (keepsOrder(plan) && !nodesOf<PhysicalPlan>(plan).some(({ kind }) => kind === 'stageRead')) return false;
  return plan.partitioning.kind === 'sampled' || plan.partitioning.kind === 'any' || dependsOnOrder(plan);
}

/** Ends a stage: writes its rows where the next stage's tasks will read them. */
export function writeExchange(plan: Exchange, context: OperatorContext): BlockFile {
  const { partitioning, output } = plan;
  const ranges = partitioning.kind === 'range' ? byRange(context, plan.input, partitioning) : undefined;
  const layout = {
    partitions: partitionCount(partitioning),
    partitioner: ranges?.partitioner ?? partitionerOf(plan, context),
    sampled: partitioning.kind === 'sampled',
    checksummed: mayBeCompared(plan),
  };
  const writer = new BlockWriter(context, output, context.task.newScratchPath(), layout);
  for (const batch of context.open(plan.input)) writer.add(batch);
  return { ...writer.finish(), rangeRows: ranges?.rowCounts() };
}
