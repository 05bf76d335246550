import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { skipRows } from '../memory/batch.js';
import { viewsOf } from '../memory/values.js';
import { viewBlock } from '../shuffle/block.js';
import { ResultChunk } from './result-chunk.js';

/** The rows of a result that the driver keeps, counted from 0. */
function keptRows(plan: PhysicalPlan): { from: number; to: number } {
  if (plan.kind === 'limit' && plan.phase === 'collect') return { from: plan.offset, to: plan.offset + plan.count };
  return plan.kind === 'project' ? keptRows(plan.input) : { from: 0, to: Infinity };
}

/** Reads the blocks that a plan's tasks stream, and stops them once a limit at its top is met. */
export async function* resultChunks(
  plan: PhysicalPlan,
  blocks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<ResultChunk> {
  const types = plan.output.map(({ type }) => type);
  let { from, to } = keptRows(plan);
  if (from === to) return;
  for await (const block of blocks) {
    const views = viewsOf(block.buffer, block.byteLength);
    const { rows, vectors } = viewBlock(views, 0, types.length);
    if (from < rows)
      yield new ResultChunk(views, types, skipRows(vectors, plan.output, from), Math.min(rows, to) - from);
    from = Math.max(0, from - rows);
    to -= rows;
    if (to <= 0) return;
  }
}
