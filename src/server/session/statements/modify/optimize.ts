import type { ManagedFile, ManagedTable } from '../../../../catalog/state.js';
import { INT8 } from '../../../../catalog/types/type.js';
import { evaluate } from '../../../../planner/logical/evaluate.js';
import { filesAndHeld, homeOf, partsBehind } from '../../storage/managed/held-files.js';
import { type Action, listing, type StatementContext, type StatementOf } from '../action.js';
import { scanOf } from '../plan-parts.js';
import { writeFiles, writerFor } from '../write.js';
import { inFewTasks, snapshotOver, TARGET_FILE_BYTES } from './plans.js';
import { changeRows, tableToRewrite } from './target.js';

const isSmall = ({ size }: ManagedFile): boolean => size < TARGET_FILE_BYTES / 2;
const isWorthJoining = (files: readonly ManagedFile[]): boolean => files.length > 1 || files[0].held !== undefined;

/** What each write reads. A table with neither partitions nor buckets keeps its order: only neighbours are joined. */
function groupsToJoin(files: readonly ManagedFile[], isSpread: boolean): ManagedFile[][] {
  const groups = new Map<string | number, ManagedFile[]>();
  let largeBefore = 0;
  for (const file of files) {
    const key = isSpread ? homeOf(file) : largeBefore;
    if (!isSmall(file)) largeBefore++;
    else if (!groups.get(key)?.push(file)) groups.set(key, [file]);
  }
  const chosen = [...groups.values()].filter(isWorthJoining);
  return isSpread && chosen.length > 0 ? [chosen.flat()] : chosen;
}

/** Joins small files and held rows into larger files. */
export async function compact(
  table: ManagedTable,
  context: StatementContext,
  signal: AbortSignal,
  isChosen: (file: ManagedFile) => boolean = () => true,
): Promise<bigint[]> {
  const isSpread = table.layout.partitionBy.length > 0 || table.layout.bucketing !== undefined;
  const groups = groupsToJoin(filesAndHeld(table).filter(isChosen), isSpread);
  const writer = writerFor(context, signal);
  // A partition is otherwise split among tasks, each with its own file, long before it is large.
  const settings = {
    ...writer.query.settings,
    'spark.sql.adaptive.advisoryPartitionSizeInBytes': 4 * TARGET_FILE_BYTES,
  };
  const files: ManagedFile[] = [];
  for (const group of groups) {
    const scan = scanOf(snapshotOver(table, group));
    const input = isSpread ? scan : inFewTasks(scan);
    files.push(
      ...(await writeFiles(table, input, { ...writer, query: { ...writer.query, settings } }, group[0].position)),
    );
  }
  const removed = partsBehind(groups.flat());
  changeRows(table, { operation: 'OPTIMIZE', added: { files, batches: [] }, removed }, context);
  const heldRows = removed.batches.reduce((sum, { rows }) => sum + rows.length, 0);
  return [removed.files.length, files.length, heldRows].map(BigInt);
}

const COLUMNS = ['files_removed', 'files_added', 'held_rows_written'].map((name) => ({ name, type: INT8 }));

export function optimize({ where, ...statement }: StatementOf<'optimize'>, context: StatementContext): Action {
  const table = tableToRewrite(statement.table, 'OPTIMIZE of', context);
  const isChosen = ({ partitionValues }: ManagedFile): boolean =>
    !where ||
    evaluate(
      where.predicate,
      context.environment,
      ({ id }) => partitionValues[where.columns.findIndex((column) => column.id === id)],
    ) === true;
  return listing(COLUMNS, context, async (signal) => {
    context.block.checkWritable('OPTIMIZE');
    return [await compact(table, context, signal, isChosen)];
  });
}
