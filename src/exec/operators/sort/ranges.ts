import type { Partitioning, PhysicalPlan } from '../../../planner/physical/plan.js';
import { pick } from '../../memory/batch.js';
import { KeyList, keysAlone, type RowKey } from '../../memory/key-list.js';
import { RowStore } from '../../memory/row-store.js';
import { readBlocks } from '../../shuffle/block-reader.js';
import type { Partitioner } from '../../shuffle/block-writer.js';
import { type OperatorContext, rowKeys } from '../context.js';
import { sortedOrder } from './in-memory.js';

/** The keys of the last row of each partition but the last. Every task reads the same samples, and so picks the same. */
function rangeBounds(
  context: OperatorContext,
  { node, output }: PhysicalPlan,
  keys: readonly RowKey[],
  count: number,
): RowStore {
  const positions = keys.map(({ position }) => position);
  const temporary = context.child();
  const samples = new RowStore(temporary, pick(output, positions));
  for (const { vectors, rows } of readBlocks(temporary, context.inputOf(node, 'blocks').samples ?? [], output)) {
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

/** Partitions the rows of a sampled stage, and counts how many each partition gets. */
export function byRange(
  context: OperatorContext,
  input: PhysicalPlan,
  { keys: order, count }: Extract<Partitioning, { kind: 'range' }>,
): { partitioner: Partitioner; rowCounts(): number[] } {
  const { arena, core, memory } = context;
  const keys = rowKeys(input.output, order);
  const bounds = rangeBounds(context, input, keys, count);
  const batchKeys = new KeyList(context, input.output, keys);
  const boundKeys = new KeyList(context, bounds.types, keysAlone(keys)).over(bounds.vectors);
  const counts = arena.allocateZeroed(8 * count);
  return {
    partitioner({ vectors, rows }, out) {
      const scratch = arena.allocate(8 * rows + 16 * count);
      core.findRanges(batchKeys.over(vectors), rows, boundKeys, bounds.rows, scratch, counts, out);
      arena.free(scratch);
    },
    rowCounts: () => Array.from(memory.i64.subarray(counts >> 3, (counts >> 3) + count), Number),
  };
}
