// Cuts scans and ranges into tasks. Their rows stay in order from task to task.
import { evenSpans, inWholeRounds, type Span, total } from '../../../planner/adaptive/partition-sizes.js';
import type { Range, Scan, ScanSource } from '../../../planner/physical/plan.js';
import { shareOfRowRead } from '../../../planner/physical/scans/bytes.js';
import type { NodeInput } from '../../executor/task-spec.js';
import { PLAIN_PARQUET, scanFormat } from '../../formats/index.js';
import { pick } from '../../memory/batch.js';
import { homesOf } from './cache-homes.js';
import { filesInput, inRanges, type Unit, unitsOf } from './scan-units.js';
import { tapered } from './tapering.js';
import type { LayoutContext, Tasks } from './tasks.js';

/** Short tasks let a pool be shared, since none is interrupted. */
const ROWS_PER_TASK = 2 ** 22;
export const WORK_PER_TASK = 2 ** 24;
const MIN_ROWS_PER_TASK = 2 ** 15;
/** A task that reads less would not repay its start. */
const LEAST_TAPERED_BYTES = 2 ** 22;
export const MAX_TASKS = 2 ** 20;
const CACHED_BYTES_PER_TASK = 2 ** 27;
/** A smaller scan has few tasks anyway. */
const LARGE_SCAN_BYTES = 2 ** 27;

const sourceOf = (scan: Scan): ScanSource => scan.source as ScanSource;

export const bucketInput = (scan: Scan, { from, to }: Span): NodeInput =>
  filesInput(unitsOf(sourceOf(scan).parts.filter(({ file: { bucket = 0 } }) => bucket >= from && bucket < to)));

function sizesOf(units: readonly Unit[], { settings }: LayoutContext): number[] {
  const openCost = settings['spark.sql.files.openCostInBytes'];
  return units.map(({ file, bytes }, i) => 1 + bytes + (units[i - 1]?.file === file ? 0 : openCost));
}

const shareRead = (scan: Scan): number =>
  scanFormat((scan.format ?? PLAIN_PARQUET).name).isColumnar ? shareOfRowRead(sourceOf(scan), scan.columns) : 1;

/** The most bytes of whole row groups for one task. Columns that stay unread do not count against the setting. */
function bytesPerTask(scan: Scan, allBytes: number, { settings }: LayoutContext): number {
  if (scan.cache) return CACHED_BYTES_PER_TASK;
  return settings['spark.sql.files.maxPartitionBytes'] / (allBytes < LARGE_SCAN_BYTES ? 1 : shareRead(scan));
}

function cutEvenly(scan: Scan, units: readonly Unit[], rowWork: number, context: LayoutContext): Span[] {
  const { settings, slotCount } = context;
  const sizes = sizesOf(units, context);
  const rows = total(units.map((unit) => unit.rows));
  const splitBytes = Math.min(
    bytesPerTask(scan, total(sizes), context),
    Math.max(settings['spark.sql.files.openCostInBytes'], total(sizes) / slotCount),
  );
  const wanted = Math.ceil(Math.max(total(sizes) / splitBytes, rows / ROWS_PER_TASK, (rows * rowWork) / WORK_PER_TASK));
  return evenSpans(sizes, inWholeRounds(wanted, slotCount));
}

/** The whole table is placed, whatever this query prunes, so that each slot gets its share of it. */
function homeFinder(scan: Scan, key: string, context: LayoutContext): (unit: Unit) => string | undefined {
  const { files } = sourceOf(scan).table;
  const places = context.cacheMap.placesOf(key, files);
  const all = unitsOf(files.map((file) => ({ file, rowGroups: [...file.rowGroups.keys()] })));
  const sizes = sizesOf(all, context);
  const homes = homesOf(
    all.map(({ file, rowGroup }, i) => ({ size: sizes[i], holders: places.holdersOf(file.path, rowGroup) })),
    places.slots,
    (indexes) => cutEvenly(scan, pick(all, indexes), 1, context),
  );
  const starts = new Map(all.map(({ file, rowGroup }, i) => [file, i - rowGroup]));
  return ({ file, rowGroup }) => homes[(starts.get(file) ?? NaN) + rowGroup];
}

/** For a cached table that is read by buckets: the home of each one's first row group. */
export function bucketHomes(scan: Scan, context: LayoutContext): Map<number, string | undefined> | undefined {
  if (!scan.cache) return undefined;
  const homeOf = homeFinder(scan, scan.cache.key, context);
  const lastFirst = unitsOf(sourceOf(scan).parts).reverse();
  return new Map(lastFirst.map((unit) => [unit.file.bucket ?? 0, homeOf(unit)]));
}

/** Cuts where the home changes, and again what is longer than one of `count` even spans, so that others can help. */
function cutByHome(sizes: readonly number[], homes: readonly (string | undefined)[], count: number): Span[] {
  const share = total(sizes) / count;
  const starts = [...homes.keys()].filter((i) => i === 0 || homes[i] !== homes[i - 1]);
  return starts.flatMap((start, i) => {
    const run = sizes.slice(start, starts[i + 1]);
    const spans = evenSpans(run, Math.max(1, Math.round(total(run) / share)));
    return spans.map(({ from, to }) => ({ from: start + from, to: start + to }));
  });
}

/** Only where the tasks' sizes do not show, as they would in the files of a write, may it taper. */
export function scanTasks(scan: Scan, rowWork: number, mayTaper: boolean, context: LayoutContext): Tasks {
  const units = inRanges(scan, unitsOf(sourceOf(scan).parts));
  const even = cutEvenly(scan, units, rowWork, context);
  const homes = scan.cache && units.map(homeFinder(scan, scan.cache.key, context));
  let spans = even;
  if (homes) spans = cutByHome(sizesOf(units, context), homes, even.length);
  else if (mayTaper)
    spans = tapered(even, sizesOf(units, context), context.slotCount, LEAST_TAPERED_BYTES / shareRead(scan));
  return {
    count: spans.length,
    inputs: (index) => [[scan.node, filesInput(units.slice(spans[index].from, spans[index].to))]],
    preferredSlot: homes && ((index) => homes[spans[index].from]),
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
