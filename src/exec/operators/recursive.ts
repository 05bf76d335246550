import type { Field, Recursive, WorkTable } from '../../planner/physical/plan.js';
import type { Batch } from '../memory/batch.js';
import { allocateRowList, BatchBuffer } from '../memory/batch-buffer.js';
import type { Operator, OperatorContext, Task } from './context.js';
import { KeyTable } from './keys/key-table.js';
import { RowBuffer } from './row-buffer.js';

/** The rows of each running loop's last iteration, by the loop's node. */
const workTables = new WeakMap<Task, Map<number, RowBuffer>>();

/** Gives a function that keeps the rows of a batch that it has not met before. */
function newRowFinder(context: OperatorContext, fields: readonly Field[]): (batch: Batch) => Batch {
  const { i32 } = context.memory;
  const seen = new KeyTable(context, fields);
  const buffer = new BatchBuffer(context, fields);
  const [numbers, firsts] = [allocateRowList(context), allocateRowList(context)];
  return (batch) => {
    const known = seen.count;
    seen.insert(batch.vectors, batch.rows, numbers);
    let rows = 0;
    for (let row = 0; row < batch.rows; row++) {
      if (i32[(numbers >> 2) + row] === known + rows) i32[(firsts >> 2) + rows++] = row;
    }
    return rows === batch.rows ? batch : { rows, vectors: buffer.gather(batch.vectors, firsts, rows) };
  };
}

/** Yields rows as it finds them, so that a limit above it ends an endless recursion. */
export const recursive: Operator<Recursive> = function* ({ node, inputs: [anchor, step], output, distinct }, context) {
  const tables = workTables.get(context.task) ?? new Map<number, RowBuffer>();
  workTables.set(context.task, tables);
  const keepNew = distinct ? newRowFinder(context, output) : (batch: Batch) => batch;
  let [last, next] = [new RowBuffer(context, output), new RowBuffer(context, output)];
  for (let plan = anchor, found = true; found; plan = step) {
    found = false;
    for (const given of context.open(plan)) {
      const batch = keepNew(given);
      if (batch.rows === 0) continue;
      found = true;
      next.add(batch);
      yield batch;
    }
    [last, next] = [next, last];
    next.clear();
    tables.set(node, last);
  }
};

export const workTable: Operator<WorkTable> = ({ loop }, { task }) =>
  (workTables.get(task)?.get(loop) as RowBuffer).batches();
