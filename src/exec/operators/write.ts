import { randomUUID } from 'node:crypto';
import { SqlError } from '../../catalog/errors.js';
import { columnsInFiles } from '../../catalog/tables/file-columns.js';
import { partitionFolder } from '../../catalog/tables/partition-path.js';
import { textFormatter } from '../../catalog/types/text.js';
import type { Value } from '../../catalog/types/value.js';
import type { WriteTarget } from '../../planner/logical/plan.js';
import { emptyRelation } from '../../planner/physical/nodes.js';
import type { Write } from '../../planner/physical/plan.js';
import type { FileWriter } from '../formats/format.js';
import { outputFormat } from '../formats/index.js';
import { type Batch, pick } from '../memory/batch.js';
import { allocateRowList } from '../memory/batch-buffer.js';
import { readVector } from '../memory/values.js';
import { isRemote, joinPath, kindOf } from '../storage/index.js';
import type { Operator, OperatorContext } from './context.js';
import { RunFinder } from './runs.js';
import { values } from './sources.js';

const MAX_FOLDER_BYTES = 255;

function checkNotNull(
  { core }: OperatorContext,
  { columns, name }: WriteTarget,
  { vectors, rows }: Batch,
  scratch: number,
): void {
  columns.forEach((column, i) => {
    const { validity } = vectors[i];
    if (!column.notNull || !validity || core.selectFlagged(validity, rows, 0, scratch) === 0) return;
    throw new SqlError(
      '23502',
      `null value in column "${column.name}" of relation "${name}" violates not-null constraint`,
    );
  });
}

/** The driver has made the folder. Were a task to make it again, its files would be where no one else can see them. */
function checkReachable({ directory, name }: WriteTarget): void {
  if (isRemote(directory) || kindOf(directory) === 'folder') return;
  throw new SqlError('58P01', `could not write "${name}": there is no folder "${directory}"`);
}

/** No two attempts share a name, and only the paths that the winning one returns are published. */
function newFilePath(
  context: OperatorContext,
  { directory, columns, layout }: WriteTarget,
  { vectors }: Batch,
): string {
  const folders = layout.partitionBy.map((index) => {
    const { name, storedAs = name, type } = columns[index];
    const [value] = readVector(context.memory, vectors[index], type, 1);
    const folder = partitionFolder(storedAs, value === null ? null : textFormatter(type, context.environment)(value));
    if (Buffer.byteLength(folder) <= MAX_FOLDER_BYTES) return folder;
    throw new SqlError('54000', `a value of partition column "${name}" is too long`, {
      detail: `With the column's name it must fit a folder name of ${MAX_FOLDER_BYTES} bytes.`,
    });
  });
  const task = String(context.partition).padStart(5, '0');
  return joinPath(directory, ...folders, `part-${task}-${randomUUID()}${layout.bucketing ? `_${task}` : ''}`);
}

/** The input comes one partition after another, and a task of a bucketed table has the bucket of its own number. */
export const write: Operator<Write> = function* ({ input, target, output }, context) {
  checkReachable(target);
  const { layout, isOneFile } = target;
  const compression = context.task.settings['spark.sql.parquet.compression.codec'];
  const { name, options } = target.format ?? { name: 'parquet', options: { compression } };
  const writing = outputFormat(name).writing;
  const stored = [...target.columns.keys()].filter((index) => !layout.partitionBy.includes(index));
  const fileColumns = columnsInFiles(target);
  const runs = new RunFinder(context, input.output, layout.partitionBy);
  const scratch = allocateRowList(context);
  const written: Value[][] = [];
  const fileScope = context.child();
  let open: { writer: FileWriter; path: string } | undefined;
  const closeFile = (): void => {
    if (open) written.push([open.path, BigInt(open.writer.finish().rows)]);
    open = undefined;
    fileScope.arena.release();
  };
  const startFile = (first: Batch) => {
    closeFile();
    const path = newFilePath(context, target, first) + writing.extension(options);
    return { path, writer: writing.create(fileScope, path, fileColumns, options, context.environment) };
  };

  try {
    if (isOneFile) open = startFile({ rows: 0, vectors: [] });
    for (const batch of context.open(input)) {
      checkNotNull(context, target, batch, scratch);
      for (const { piece, startsRun } of runs.pieces(batch)) {
        if (!open || (startsRun && !isOneFile)) {
          open = startFile(piece);
        }
        open.writer.append({ rows: piece.rows, vectors: pick(piece.vectors, stored) });
        if (context.isOverBudget(open.writer.bufferedBytes ?? 0)) open.writer.flushRowGroup?.();
      }
    }
    closeFile();
  } finally {
    open?.writer.abort();
  }
  yield* values({ ...emptyRelation(output), rows: written }, context);
};
