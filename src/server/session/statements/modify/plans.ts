// Pieces of the plans that move a table's rows.
import { fileStatistics } from '../../../../catalog/tables/statistics.js';
import type { DataFile, TableSnapshot } from '../../../../catalog/tables/table.js';
import type { LogicalPlan, Scan } from '../../../../planner/logical/plan.js';
import { outputOf, passThrough, project } from '../../../../planner/logical/tree.js';

export function sliceColumns(plan: LogicalPlan, from: number, to?: number): LogicalPlan {
  const all = outputOf(plan);
  const kept = all.slice(from, to);
  return kept.length === all.length ? plan : project(plan, kept.map(passThrough));
}

export const snapshotOver = (
  { name, columns, layout }: Pick<TableSnapshot, 'name' | 'columns' | 'layout'>,
  files: readonly DataFile[],
): TableSnapshot => ({ name, columns, layout, files, statistics: fileStatistics(files, columns.length) });

/** No more rows than this can come of the plan, whatever the tables hold. */
export function mostRows(plan: LogicalPlan): number {
  switch (plan.kind) {
    case 'values':
      return plan.rows.length;
    case 'project':
    case 'filter':
    case 'sort':
    case 'shared':
      return mostRows(plan.input);
    case 'limit':
      return Math.min(plan.count, mostRows(plan.input));
    case 'union':
      return plan.inputs.reduce((rows, input) => rows + mostRows(input), 0);
    case 'aggregate':
      return plan.groups.length === 0 ? 1 : mostRows(plan.input);
    default:
      return Infinity;
  }
}

export const TARGET_FILE_BYTES = 128 * 2 ** 20;

/** The scan's rows, in order, in as many tasks as they make full files. */
export function inFewTasks(input: Scan): LogicalPlan {
  const bytes = input.table.files.reduce((sum, { size }) => sum + size, 0);
  const count = Math.max(1, Math.round(bytes / TARGET_FILE_BYTES));
  return { kind: 'repartition', input, method: 'coalesce', keys: [], count };
}
