import { dependsOnOrder } from '../../planner/adaptive/repeatability.js';
import { partitionCount } from '../../planner/physical/nodes.js';
import type { Exchange } from '../../planner/physical/plan.js';
import { pick } from '../memory/batch.js';
import { keysAlone, type RowKey } from '../memory/key-list.js';
import { RowStore } from '../memory/row-store.js';
import type { BlockFile } from '../shuffle/block-file.js';
import { readBlocks } from '../shuffle/block-reader.js';
import { BlockWriter, type Partitioner } from '../shuffle/block-writer.js';
import { byHash, byRange, inTurn } from '../shuffle/partitioners.js';
import { type OperatorContext, positionsOf, rowKeys } from './context.js';
import { sortedOrder } from './sort/in-memory.js';

/** Every task reads the same samples, and so picks the same bounds. */
function rangeBounds(
  context: OperatorContext,
  { input, output }: Exchange,
  keys: readonly RowKey[],
  count: number,
): RowStore {
  const positions = keys.map(({ position }) => position);
  const temporary = context.child();
  const samples = new RowStore(temporary, pick(output, positions));
  for (const { vectors, rows } of readBlocks(temporary, context.inputOf(input.node, 'blocks').samples ?? [], output)) {
    samples.append(pick(vectors, positions), rows);
  }
  const order = sortedOrder(temporary, samples, keysAlone(keys));
  const bounds = new RowStore(context, samples.types);
  for (let partition = 1; partition < count && samples.rows > 0; partition++) {
    bounds.append(samples.vectors, 1, order + 4 * Math.floor(((samples.rows - 1) * partition) / count));
  }
  temporary.arena.release();
  return bounds;
}

function partitionerOf(plan: Exchange, context: OperatorContext): Partitioner | undefined {
  const { partitioning, output } = plan;
  switch (partitioning.kind) {
    case 'hash':
      return byHash(context, output, positionsOf(output, partitioning.keys), partitioning.count);
    case 'roundRobin':
      return inTurn(context, partitioning.count, context.partition);
    case 'range': {
      const keys = rowKeys(output, partitioning.keys);
      return byRange(context, output, keys, rangeBounds(context, plan, keys, partitioning.count));
    }
    default:
      return undefined;
  }
}

/** Ends a stage: writes its rows where the next stage's tasks will read them. */
export function writeExchange(plan: Exchange, context: OperatorContext): BlockFile {
  const { partitioning, output } = plan;
  const layout = {
    partitions: partitionCount(partitioning),
    partitioner: partitionerOf(plan, context),
    sampled: partitioning.kind === 'sampled',
    // The outputs that the driver is most likely to have to compare with a second run's.
    checksummed: partitioning.kind === 'sampled' || partitioning.kind === 'any' || dependsOnOrder(plan),
  };
  const writer = new BlockWriter(context, output, context.task.newScratchPath(), layout);
  for (const batch of context.open(plan.input)) writer.add(batch);
  return writer.finish();
}
