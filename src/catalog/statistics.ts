import type { CatalogColumn, ColumnAnalysis } from './state.js';
import type { ColumnSummary, DataFile, TableStatistics } from './table.js';
import { compareValues, type Present } from './types/value.js';

/** One column in one row group. */
interface Part {
  readonly rows: number;
  readonly summary: ColumnSummary;
}

/** Above this share of distinct values, a column is taken to gain new ones as rows are added. */
const GROWING_SHARE = 0.1;

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);
const valuesIn = ({ rows, summary }: Part): number => rows - (summary.nulls ?? 0);
const isComplete = <Item>(items: readonly (Item | undefined)[]): items is Item[] => !items.includes(undefined);

function extreme(bounds: readonly (Present | undefined)[], sign: 1 | -1): Present | undefined {
  if (bounds.length === 0 || !isComplete(bounds)) return undefined;
  return bounds.reduce((best, bound) => (sign * compareValues(bound, best) > 0 ? bound : best));
}

/** Splits parts into sets that share no value with one another. */
function overlappingSets(parts: readonly Part[]): Part[][] {
  if (parts.some(({ summary }) => summary.min === undefined || summary.max === undefined)) return [[...parts]];
  const sets: Part[][] = [];
  let reach: Present | undefined;
  for (const part of parts.toSorted((a, b) => compareValues(a.summary.min as Present, b.summary.min as Present))) {
    const { min, max } = part.summary as Required<ColumnSummary>;
    // Sorted data often repeats one value across a boundary, which is no real overlap unless it is all the part has.
    const order = reach === undefined ? 1 : compareValues(min, reach);
    if (order > 0 || (order === 0 && compareValues(max, min) > 0)) sets.push([]);
    sets[sets.length - 1].push(part);
    if (reach === undefined || compareValues(max, reach) > 0) reach = max;
  }
  return sets;
}

/** Overlapping parts mostly repeat one another's values, but less so the less each repeats its own. */
function distinctInOverlap(parts: readonly Part[]): number {
  const counts = parts.map(({ summary }) => summary.distinct as number);
  const largest = counts.reduce((a, b) => Math.max(a, b));
  const uniqueShare = Math.min(1, sum(counts) / sum(parts.map(valuesIn)));
  return largest + (sum(counts) - largest) * uniqueShare ** 4;
}

function mergeDistinct(parts: readonly Part[]): number | undefined {
  if (parts.length === 0) return 0;
  const known = parts.filter(({ summary }) => summary.distinct !== undefined);
  // A writer gives up its dictionary, and so the count, where values are many: the rest would then mislead.
  if (sum(known.map(valuesIn)) * 2 < sum(parts.map(valuesIn))) return undefined;
  const filled = parts.map((part) =>
    part.summary.distinct === undefined ? { ...part, summary: { ...part.summary, distinct: valuesIn(part) } } : part,
  );
  return Math.round(sum(overlappingSets(filled).map(distinctInOverlap)));
}

function mergeMeanLength(parts: readonly Part[]): number | undefined {
  const known = parts.filter(({ summary }) => summary.meanLength !== undefined);
  const bytes = sum(known.map((part) => valuesIn(part) * (part.summary.meanLength as number)));
  return known.length > 0 ? bytes / sum(known.map(valuesIn)) : undefined;
}

function mergeColumn(all: readonly Part[]): ColumnSummary {
  const nulls = all.map(({ summary }) => summary.nulls);
  const parts = all.filter((part) => valuesIn(part) > 0);
  const [lows, highs] = [parts.map(({ summary }) => summary.min), parts.map(({ summary }) => summary.max)];
  return {
    min: extreme(lows, -1),
    max: extreme(highs, 1),
    nulls: isComplete(nulls) ? sum(nulls) : undefined,
    distinct: mergeDistinct(parts),
    meanLength: mergeMeanLength(parts),
  };
}

const merged = new WeakMap<readonly DataFile[], TableStatistics>();

/** What the row groups say of the whole table. It is worked out once for each list of files. */
export function fileStatistics(files: readonly DataFile[], columnCount: number): TableStatistics {
  const known = merged.get(files);
  if (known) return known;
  const groups = files.flatMap((file) => file.rowGroups).filter((group) => group.rows > 0);
  const statistics = {
    rows: sum(groups.map((group) => group.rows)),
    columns: Array.from({ length: columnCount }, (_, place) =>
      mergeColumn(groups.map(({ rows, columns }) => ({ rows, summary: columns[place] }))),
    ),
  };
  merged.set(files, statistics);
  return statistics;
}

/** ANALYZE's counts may be out of date, so they replace estimates only, and never the bounds or the count of NULLs. */
export function withAnalysis(
  statistics: TableStatistics,
  columns: readonly CatalogColumn[],
  analysis: readonly ColumnAnalysis[],
): TableStatistics {
  const { rows } = statistics;
  const improve = (summary: ColumnSummary, place: number): ColumnSummary => {
    const counted = analysis.find(({ columnId }) => columnId === columns[place].id);
    if (!counted || counted.distinct === 0) return summary;
    const growth = counted.distinct > counted.rows * GROWING_SHARE ? rows / counted.rows : 1;
    const distinct = Math.min(rows, Math.round(counted.distinct * growth));
    return { ...summary, distinct, nullShare: counted.nulls / counted.rows };
  };
  return analysis.length > 0 ? { rows, columns: statistics.columns.map(improve) } : statistics;
}
