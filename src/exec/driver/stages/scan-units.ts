// The stretches of files that a scan's tasks are made of.
import { isNested } from '../../../catalog/types/type.js';
import type { FilePart, Scan } from '../../../planner/physical/plan.js';
import type { FileSplit, NodeInput, SplitRowGroup } from '../../executor/task-spec.js';
import { PLAIN_PARQUET, scanFormat } from '../../formats/index.js';
import { WINDOW_ROWS } from '../../memory/layout.js';
import { isRemote } from '../../storage/index.js';

const RANGE_ROWS = 4 * WINDOW_ROWS;

/** A row group, or a range of its rows. */
export interface Unit {
  readonly file: FilePart['file'];
  readonly rowGroup: number;
  readonly skipped: number;
  readonly rows: number;
  readonly bytes: number;
}

export const unitsOf = (parts: readonly FilePart[]): Unit[] =>
  parts.flatMap(({ file, rowGroups }) =>
    rowGroups.map((rowGroup) => {
      const { rows, bytes } = file.rowGroups[rowGroup];
      return { file, rowGroup, skipped: 0, rows, bytes };
    }),
  );

function rangesOf(unit: Unit): Unit[] {
  // A remote chunk is fetched whole.
  if (unit.rows < 2 * RANGE_ROWS || unit.file.held || isRemote(unit.file.path)) return [unit];
  return Array.from({ length: Math.ceil(unit.rows / RANGE_ROWS) }, (_, index) => {
    const rows = Math.min(RANGE_ROWS, unit.rows - index * RANGE_ROWS);
    return { ...unit, skipped: index * RANGE_ROWS, rows, bytes: Math.floor((unit.bytes * rows) / unit.rows) };
  });
}

/** Cuts large row groups, so that a file of one spreads over the slots too. A cache keeps row groups whole. */
export function inRanges({ cache, format = PLAIN_PARQUET, columns }: Scan, units: Unit[]): Unit[] {
  if (cache || !scanFormat(format.name).skipsRows || columns.some(({ type }) => isNested(type))) return units;
  return units.flatMap(rangesOf);
}

/** Ranges that follow each other become one again. */
export function filesInput(units: readonly Unit[]): NodeInput {
  const splits: (FileSplit & { rowGroups: SplitRowGroup[] })[] = [];
  let [counted, firstRow] = [0, 0];
  for (const [i, { file, rowGroup, skipped, rows }] of units.entries()) {
    const { rowGroups, partitionValues, ...identity } = file;
    if (units[i - 1]?.file !== file || rowGroup < counted) {
      splits.push({ file: identity, partitionValues, rowGroups: [] });
      [counted, firstRow] = [0, 0];
    }
    while (counted < rowGroup) firstRow += rowGroups[counted++].rows;
    const { detail, rows: allRows } = rowGroups[rowGroup];
    const listed = splits[splits.length - 1].rowGroups;
    const before = skipped > 0 ? listed.pop() : undefined;
    if (before) listed.push({ ...before, rows: before.rows + rows });
    else
      listed.push({ index: rowGroup, firstRow: firstRow + skipped, rows, detail, ...(rows < allRows && { skipped }) });
  }
  return { kind: 'files', splits };
}
