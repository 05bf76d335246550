// Lets a top-N's bar filter the scan below it, which then decodes other columns only for rows that may be wanted.
import type { ColumnBounds } from '../../../catalog/tables/table.js';
import { compareValues, type Present } from '../../../catalog/types/value.js';
import { total } from '../../../planner/adaptive/partition-sizes.js';
import type { Column } from '../../../planner/logical/expr.js';
import { opposite, positionOf } from '../../../planner/physical/nodes.js';
import type { Join, OrderKey, PhysicalPlan, Scan, TopN } from '../../../planner/physical/plan.js';
import { isInert } from '../../../planner/physical/properties.js';
import type { FileSplit } from '../../executor/task-spec.js';
import { PLAIN_PARQUET, scanFormat } from '../../formats/index.js';
import type { OperatorContext } from '../context.js';
import type { ScanGuide } from '../scan/guide.js';
import type { BestRows } from './best-rows.js';

/** A task with fewer rows gains little by reading them out of order, which changes how ties fall. */
const MIN_ARRANGED_ROWS = 2 ** 15;

/** Whether each row that it gives stems from one streamed row, whatever other rows are streamed. */
const followsStream = ({ strategy, type, build }: Join): boolean =>
  strategy === 'broadcastHash' && (type === 'inner' || (build === 'right' && type !== 'full' && type !== 'single'));

/** The scan that gives a column unchanged, if nothing on the way could fail for a row that is left out. */
function sourceOf(plan: PhysicalPlan, column: Column): { scan: Scan; position: number } | undefined {
  if (!isInert(plan) || !plan.output.some(({ id }) => id === column.id)) return undefined;
  if (plan.kind === 'scan') return { scan: plan, position: positionOf(plan.columns, column) };
  if (plan.kind === 'filter') return sourceOf(plan.input, column);
  if (plan.kind === 'join') return followsStream(plan) ? sourceOf(plan[opposite(plan.build)], column) : undefined;
  if (plan.kind !== 'project') return undefined;
  const expr = plan.exprs[positionOf(plan.output, column)];
  return expr.kind === 'column' ? sourceOf(plan.input, expr) : undefined;
}

/** The first value in the key's order that the bounds allow. Undefined if that may be anything, or NULL. */
const bestWithin = ({ min, max, nulls }: ColumnBounds, key: OrderKey, nullable: boolean): Present | undefined =>
  key.nullsFirst && nullable && nulls !== 0 ? undefined : key.descending ? max : min;

export function barGuide({ input, keys }: TopN, best: BestRows, { task }: OperatorContext): ScanGuide | undefined {
  const [key] = keys;
  const source = sourceOf(input, key.column);
  if (!source) return undefined;
  const { scan, position } = source;
  const { stored, nullable } = scan.columns[position];
  const skips = !scan.cache && stored !== undefined && task.settings['spark.sql.parquet.filterPushdown'];
  const format = scanFormat((scan.format ?? PLAIN_PARQUET).name);

  const bestIn = ({ file }: FileSplit, index: number): Present | undefined => {
    const bounds = skips && !file.held ? format.bounds?.(file, scan.fileColumns[stored])[index] : undefined;
    return bounds && bestWithin(bounds, key, nullable);
  };
  const compare = (a: Present | undefined, b: Present | undefined): number => {
    if (a === undefined || b === undefined) return Number(b === undefined) - Number(a === undefined);
    return key.descending ? compareValues(b, a) : compareValues(a, b);
  };
  const mayContend = (value: Present | undefined): boolean =>
    best.barValue === undefined || best.barValue === null || compare(value, best.barValue) <= 0;
  const bestFirst = <Item>(items: readonly Item[], valueOf: (item: Item) => Present | undefined): Item[] =>
    items
      .map((item) => ({ item, value: valueOf(item) }))
      .sort((a, b) => compare(a.value, b.value))
      .map(({ item }) => item);

  return {
    node: scan.node,
    arrange(splits) {
      if (total(splits.flatMap(({ rowGroups }) => rowGroups.map(({ rows }) => rows))) < MIN_ARRANGED_ROWS)
        return splits;
      return bestFirst(
        splits.map((split) => ({
          ...split,
          rowGroups: bestFirst(split.rowGroups, ({ index }) => bestIn(split, index)),
        })),
        (split) => bestIn(split, split.rowGroups[0].index),
      );
    },
    wants: (split, { index }) => best.barValue === undefined || mayContend(bestIn(split, index)),
    test: {
      positions: [position],
      pure: true,
      optional: false,
      select: ([vector], rows, out) => best.selectContenders(vector, rows, out),
      mayOverlap:
        nullable && key.nullsFirst ? undefined : ({ least, greatest }) => mayContend(key.descending ? greatest : least),
    },
  };
}
