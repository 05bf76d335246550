import type { Field, Partitioning, PhysicalPlan } from '../../../planner/physical/plan.js';
import { pick } from '../../memory/batch.js';
import { KeyList, keysAlone, type RowKey } from '../../memory/key-list.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';
import type { Segment } from '../../shuffle/block-file.js';
import { readBlocks } from '../../shuffle/block-reader.js';
import type { Partitioner } from '../../shuffle/block-run.js';
import { type OperatorContext, rowKeys } from '../context.js';
import { sortedOrder } from './in-memory.js';

interface Sample {
  readonly segments: readonly Segment[];
  readonly fields: readonly Field[];
  readonly keys: readonly RowKey[];
}

function sampleOf(context: OperatorContext, input: PhysicalPlan, keys: readonly RowKey[]): Sample {
  if (input.kind !== 'presampled')
    return { segments: context.inputOf(input.node, 'blocks').samples ?? [], fields: input.output, keys };
  const { right } = input;
  const segments = right.kind === 'stageRead' ? context.inputOf(right.node, 'blocks').samples : undefined;
  return { segments: segments ?? [], fields: right.output, keys: keysAlone(keys) };
}

/** The keys of the last row of each partition but the last. */
function pickBounds(home: Scope, temporary: Scope, { segments, fields, keys }: Sample, count: number): RowStore {
  const positions = keys.map(({ position }) => position);
  const samples = new RowStore(temporary, pick(fields, positions));
  for (const { vectors, rows } of readBlocks(temporary, segments, fields))
    samples.append(pick(vectors, positions), rows);
  const order = sortedOrder(temporary, samples, keysAlone(keys));
  const bounds = new RowStore(home, samples.types);
  for (let partition = 1; partition < count && samples.rows > 0; partition++) {
    bounds.append(samples.vectors, 1, order + 4 * Math.floor(((samples.rows - 1) * partition) / count));
  }
  return bounds;
}

/** Every slot reads the same sample, once, and so picks the same bounds. */
function rangeBounds(context: OperatorContext, node: number, sample: Sample, count: number): RowStore {
  const { workspace, task } = context;
  const name = `bounds ${task.queryKey} ${node} ${count} ${[...new Set(sample.segments.map(({ path }) => path))].join()}`;
  return workspace.keep(name, task.queryKey, context, (home, temporary) => pickBounds(home, temporary, sample, count));
}

/** Partitions rows by a sample of them, and counts how many each partition gets. */
export function byRange(
  context: OperatorContext,
  input: PhysicalPlan,
  { keys: order, count }: Extract<Partitioning, { kind: 'range' }>,
): { partitioner: Partitioner; rowCounts(): number[] } {
  const { arena, core, memory } = context;
  const keys = rowKeys(input.output, order);
  const bounds = rangeBounds(context, input.node, sampleOf(context, input, keys), count);
  const batchKeys = new KeyList(context, input.output, keys);
  const boundKeys = new KeyList(context, bounds.types, keysAlone(keys)).over(bounds.vectors);
  const [scratch, counts] = [arena.allocate(8 * BATCH_ROWS + 16 * count), arena.allocateZeroed(8 * count)];
  return {
    partitioner: ({ vectors, rows }, out) =>
      core.findRanges(batchKeys.over(vectors), rows, boundKeys, bounds.rows, scratch, counts, out),
    rowCounts: () => Array.from(memory.i64.subarray(counts >> 3, (counts >> 3) + count), Number),
  };
}
