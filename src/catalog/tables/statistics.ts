import type { CatalogColumn, ColumnAnalysis } from '../state.js';
import type { ColumnSummary, DataFile, RowGroupSummary, TableStatistics } from './table.js';
import { compareValues, type Present } from '../types/value.js';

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

type Bounded = Required<Pick<ColumnSummary, 'min' | 'max' | 'distinct'>>;

/** Sorted data often repeats one value across a boundary, which is no real overlap unless it is all that `b` has. */
const precedes = (a: Bounded, b: Bounded): boolean =>
  compareValues(a.max, b.min) <= 0 && compareValues(a.max, b.max) < 0;

/** The most distinct values in any choice of parts whose bounds do not overlap. */
function distinctInDisjoint(parts: readonly Bounded[]): number {
  const sorted = parts.toSorted((a, b) => compareValues(a.max, b.max));
  const bestOfFirst = [0];
  for (const [place, part] of sorted.entries()) {
    let [low, high] = [0, place];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (precedes(sorted[middle], part)) low = middle + 1;
      else high = middle;
    }
    bestOfFirst.push(Math.max(bestOfFirst[place], bestOfFirst[low] + part.distinct));
  }
  return bestOfFirst[sorted.length];
}

/** Disjoint parts add up. Overlapping ones mostly repeat one another's values, unless they hardly repeat their own. */
function mergeDistinct(parts: readonly Part[]): number | undefined {
  if (parts.length === 0) return 0;
  const known = parts.filter(({ summary }) => summary.distinct !== undefined);
  const values = sum(known.map(valuesIn));
  // A writer gives up its dictionary, and so the count, where values are many: the rest would then mislead.
  if (values * 2 < sum(parts.map(valuesIn))) return undefined;
  const summaries = known.map(({ summary }) => summary as Bounded);
  const bounded = summaries.filter(({ min, max }) => min !== undefined && max !== undefined);
  const least = summaries.reduce((most, { distinct }) => Math.max(most, distinct), distinctInDisjoint(bounded));
  const most = sum(summaries.map(({ distinct }) => distinct));
  return Math.round(least + (most - least) * Math.min(1, most / values) ** 4);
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

/** The group with nothing in it that would pass for certain and is not: it may have rows, and not all of them NULL. */
export function withoutGuesses(group: RowGroupSummary): RowGroupSummary {
  if (!group.isEstimate) return group;
  const columns = group.columns.map((summary) => (summary.nulls ? { ...summary, nulls: undefined } : summary));
  return { ...group, rows: Math.max(1, group.rows), columns };
}

const merged = new WeakMap<readonly DataFile[], TableStatistics>();

/** What the row groups say of the whole table. It is worked out once for each list of files. */
export function fileStatistics(files: readonly DataFile[], columnCount: number): TableStatistics {
  const known = merged.get(files);
  if (known) return known;
  const groups = files
    .flatMap((file) => file.rowGroups)
    .filter((group) => group.rows > 0 || group.isEstimate)
    .map(withoutGuesses);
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
