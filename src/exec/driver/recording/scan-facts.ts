import { quoteIdentifier } from '../../../catalog/functions/text/quoting.js';
import { counted, formatCount } from '../../../catalog/history/figures.js';
import type { ScanFacts } from '../../../catalog/history/records.js';
import type { DataFile } from '../../../catalog/tables/table.js';
import { total } from '../../../planner/adaptive/partition-sizes.js';
import type { Expr } from '../../../planner/logical/expr.js';
import { partitionsIn } from '../../../planner/physical/scans/partition-count.js';
import type { Scan, ScanSource } from '../../../planner/physical/plan.js';
import type { Metrics } from '../../executor/task-spec.js';
import type { Censor } from './stage-log.js';

/** The column that a filter holds to a range or a list of constants. */
function boundedColumn(filter: Expr): number | undefined {
  if (filter.kind !== 'in' && (filter.kind !== 'compare' || filter.op === '<>')) return undefined;
  const tested = filter.args.filter(({ kind }) => kind !== 'literal');
  const column =
    tested[0]?.kind === 'cast' && tested[0].type.kind === tested[0].args[0].type.kind
      ? tested[0].args[0]
      : tested.at(0);
  return tested.length === 1 && column?.kind === 'column' ? column.id : undefined;
}

function filterColumnsOf({ filters, columns }: Scan, { table }: ScanSource): string[] {
  const isRange = (filter: Expr): number => Number(filter.kind === 'compare' && filter.op !== '=');
  const ids = new Set(filters.toSorted((a, b) => isRange(a) - isRange(b)).map(boundedColumn));
  return [...ids].flatMap((id) => {
    const column = columns.find((each) => each.id === id && each.stored !== undefined);
    return column ? table.columns[column.index].name : [];
  });
}

const plannedRowGroups = ({ parts }: ScanSource): number => total(parts.map(({ rowGroups }) => rowGroups.length));
const bytesOf = (file: DataFile): number => total(file.rowGroups.map(({ bytes }) => bytes));

/** Until its stage has finished, a scan is taken to read all that the plan left it. */
export function scanFacts(
  scan: Scan,
  source: ScanSource,
  metrics: Metrics | undefined,
  isDone: boolean,
  censor: Censor,
): ScanFacts {
  const { table, parts } = source;
  const { entry, layout, files } = table;
  const planned = plannedRowGroups(source);
  const analyzedRows = entry?.analyzedRows;
  return {
    table: censor(scan.tableName),
    sqlName: entry && `${quoteIdentifier(entry.schema)}.${quoteIdentifier(entry.name)}`,
    isManaged: entry?.isManaged ?? false,
    isAnalyzed: analyzedRows !== undefined && table.statistics.rows <= 2 * analyzedRows,
    isCached: scan.cache !== undefined,
    format: scan.format?.name ?? 'parquet',
    partitionColumns: layout.partitionBy.map((place) => table.columns[place].name),
    buckets: layout.bucketing?.count ?? 1,
    filters: scan.filters.length,
    filterColumns: filterColumnsOf(scan, source),
    partitions:
      layout.partitionBy.length > 0
        ? { read: partitionsIn(parts.map(({ file }) => file)), total: partitionsIn(files) }
        : undefined,
    files: { read: parts.length, total: files.length },
    rowGroups: {
      read: isDone ? Math.min(planned, metrics?.rowGroupsRead ?? 0) : planned,
      total: total(files.map(({ rowGroups }) => rowGroups.length)),
    },
    bytes: {
      read: total(parts.map(({ file, rowGroups }) => total(rowGroups.map((index) => file.rowGroups[index].bytes)))),
      total: total(files.map(bytesOf)),
    },
    inputRows: metrics?.rowsRead ?? 0,
    inputBytes: metrics?.bytesRead ?? 0,
    runtimeFilters: scan.runtimeFilters.length + source.dynamicallyPruned.length,
  };
}

export function pruningNotes(scan: Scan, source: ScanSource, { partitions, files, rowGroups }: ScanFacts): string[] {
  const portions = [
    ['partition', partitions],
    ['file', files],
    ['row group', rowGroups],
  ] as const;
  return [
    ...portions.flatMap(([noun, portion]) =>
      portion && portion.read < portion.total
        ? `skipped ${formatCount(portion.total - portion.read)} of ${counted(portion.total, noun)}`
        : [],
    ),
    ...(source.dynamicallyPruned.length > 0 ? ["chose partitions by a join's keys"] : []),
    ...(scan.runtimeFilters.length > 0 ? ["filtered rows by a join's keys"] : []),
  ];
}
