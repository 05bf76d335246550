import type { Range, StageRead, Values } from '../../planner/physical/plan.js';
import { BATCH_ROWS } from '../memory/layout.js';
import { TextHeap } from '../memory/text-heap.js';
import { writeVector } from '../memory/values.js';
import { readBlocks } from '../shuffle/block-reader.js';
import type { Operator } from './context.js';

export const values: Operator<Values> = function* ({ rows, output }, context) {
  const heap = new TextHeap(context);
  for (let from = 0; from < rows.length; from += BATCH_ROWS) {
    const some = rows.slice(from, from + BATCH_ROWS);
    const vectors = output.map((field, i) =>
      writeVector(
        context.memory,
        some.map((row) => row[i]),
        field,
        heap.allocate,
      ),
    );
    yield { rows: some.length, vectors };
    heap.clear();
  }
};

export const range: Operator<Range> = function* ({ node, step }, context) {
  const { start, count } = context.inputOf(node, 'range');
  const vectors = [{ data: context.arena.allocate(8 * BATCH_ROWS), validity: 0 }];
  for (let done = 0n; done < count; done += BigInt(BATCH_ROWS)) {
    const rows = Math.min(BATCH_ROWS, Number(count - done));
    context.core.fillSequence(vectors[0].data, rows, start + done * step, step);
    yield { rows, vectors };
  }
};

export const stageRead: Operator<StageRead> = ({ node, output }, context) => {
  const { segments } = context.inputOf(node, 'blocks');
  for (const { start, end } of segments) context.metrics.bytesRead += end - start;
  return readBlocks(context, segments, output);
};
