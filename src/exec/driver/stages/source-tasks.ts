// Cuts scans and ranges into tasks. Their rows stay in order from task to task.
import { evenSpans, inWholeRounds, type Span, total } from '../../../planner/adaptive/partition-sizes.js';
import type { FilePart, Range, Scan, ScanSource } from '../../../planner/physical/plan.js';
import type { FileSplit, NodeInput } from '../../executor/task-spec.js';
import type { LayoutContext, Tasks } from './tasks.js';

/** Short tasks let a pool be shared, since none is interrupted. */
const ROWS_PER_TASK = 2 ** 22;
export const WORK_PER_TASK = 2 ** 24;
const MIN_ROWS_PER_TASK = 2 ** 15;
export const MAX_TASKS = 2 ** 20;

interface Unit {
  readonly file: FilePart['file'];
  readonly rowGroup: number;
}

const unitsOf = (parts: readonly FilePart[]): Unit[] =>
  parts.flatMap(({ file, rowGroups }) => rowGroups.map((rowGroup) => ({ file, rowGroup })));

function filesInput(units: readonly Unit[]): NodeInput {
  const splits: (FileSplit & { rowGroups: FileSplit['rowGroups'][number][] })[] = [];
  let [counted, firstRow] = [0, 0];
  for (const [i, { file, rowGroup }] of units.entries()) {
    const { rowGroups, partitionValues, ...identity } = file;
    if (units[i - 1]?.file !== file || rowGroup < counted) {
      splits.push({ file: identity, partitionValues, rowGroups: [] });
      [counted, firstRow] = [0, 0];
    }
    while (counted < rowGroup) firstRow += rowGroups[counted++].rows;
    const { rows, detail } = rowGroups[rowGroup];
    splits[splits.length - 1].rowGroups.push({ index: rowGroup, firstRow, rows, detail });
  }
  return { kind: 'files', splits };
}

const sourceOf = (scan: Scan): ScanSource => scan.source as ScanSource;

export const bucketInput = (scan: Scan, { from, to }: Span): NodeInput =>
  filesInput(unitsOf(sourceOf(scan).parts.filter(({ file: { bucket = 0 } }) => bucket >= from && bucket < to)));

/** Each stretch of a cached table has its slot, whatever a query prunes, so that it finds its data there again. */
function cachedTasks(scan: Scan, context: LayoutContext): Tasks {
  const { table, parts } = sourceOf(scan);
  const bytes = total(table.files.flatMap(({ rowGroups }) => rowGroups.map((rowGroup) => rowGroup.bytes)));
  const stretchBytes = Math.min(2 ** Math.floor(Math.log2(1 + bytes / (4 * context.slotCount))), 2 ** 24);
  let before = 0;
  let stretch = -1;
  const stretchesOf = new Map(
    table.files.map((file) => [
      file,
      file.rowGroups.map((rowGroup) => {
        if (stretch < 0 || before >= stretchBytes) [stretch, before] = [stretch + 1, 0];
        before += rowGroup.bytes;
        return stretch;
      }),
    ]),
  );
  const tasks: { stretch: number; units: Unit[] }[] = [];
  for (const unit of unitsOf(parts)) {
    const own = stretchesOf.get(unit.file)?.[unit.rowGroup] ?? 0;
    if (tasks.at(-1)?.stretch !== own) tasks.push({ stretch: own, units: [] });
    tasks[tasks.length - 1].units.push(unit);
  }
  const slots = context.slotIds().toSorted();
  return {
    count: tasks.length,
    inputs: (index) => [[scan.node, filesInput(tasks[index].units)]],
    preferredSlot: (index) => slots[tasks[index].stretch % slots.length],
  };
}

export function scanTasks(scan: Scan, rowWork: number, context: LayoutContext): Tasks {
  if (scan.cache) return cachedTasks(scan, context);
  const { settings, slotCount } = context;
  const openCost = settings['spark.sql.files.openCostInBytes'];
  const units = unitsOf(sourceOf(scan).parts);
  const sizes = units.map(
    ({ file, rowGroup }, i) => 1 + file.rowGroups[rowGroup].bytes + (units[i - 1]?.file === file ? 0 : openCost),
  );
  const rows = total(units.map(({ file, rowGroup }) => file.rowGroups[rowGroup].rows));
  const splitBytes = Math.min(
    settings['spark.sql.files.maxPartitionBytes'],
    Math.max(openCost, total(sizes) / slotCount),
  );
  const wanted = Math.ceil(Math.max(total(sizes) / splitBytes, rows / ROWS_PER_TASK, (rows * rowWork) / WORK_PER_TASK));
  const spans = evenSpans(sizes, inWholeRounds(wanted, slotCount));
  return {
    count: spans.length,
    inputs: (index) => [[scan.node, filesInput(units.slice(spans[index].from, spans[index].to))]],
  };
}

export function rangeTasks(
  { node, start, step, count, partitions }: Range,
  rowWork: number,
  { slotCount }: LayoutContext,
): Tasks {
  const rows = Number(count);
  const wanted = Math.max(
    rows / ROWS_PER_TASK,
    (rows * rowWork) / WORK_PER_TASK,
    Math.min(slotCount, rows / MIN_ROWS_PER_TASK),
  );
  const tasks = partitions ?? Math.min(inWholeRounds(Math.ceil(wanted), slotCount), rows, MAX_TASKS);
  const before = (index: number): bigint => (count * BigInt(index)) / BigInt(tasks);
  return {
    count: tasks,
    inputs: (index) => [
      [node, { kind: 'range', start: start + before(index) * step, count: before(index + 1) - before(index) }],
    ],
  };
}
