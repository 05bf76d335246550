import type { DataFile, FileColumnDefinition, StorageFormat, TableSnapshot } from '../../../catalog/tables/table.js';
import { MAX_ROWS_IN_ONE_TASK } from '../../adaptive/small-pipelines.js';
import type { Column, Expr } from '../../logical/expr.js';
import { type Cost, PAGE_BYTES, ROW_COST } from '../cost.js';
import type { Definition } from '../definition.js';
import { exprTexts, labelled, list, names } from '../describe.js';
import { above } from '../nodes.js';
import type { Field, Node, StageRead } from '../plan.js';
import { hashedBy, UNKNOWN } from '../properties.js';
import { planScan } from '../scans/create.js';
import { partitionsIn } from '../scans/partition-count.js';
import { pushedFilters } from '../scans/remote-filters.js';

export interface Scan extends Node<'scan'> {
  readonly tableName: string;
  /** Absent for Parquet with no options. */
  readonly format?: StorageFormat;
  /** All that the files hold, under the names that they have there. */
  readonly fileColumns: readonly FileColumnDefinition[];
  /** What is read: the output, and what only filters need. */
  readonly columns: readonly ScanField[];
  readonly filters: readonly Expr[];
  readonly runtimeFilters: readonly RuntimeFilter[];
  readonly cache?: TableSnapshot['cache'];
  /** Set when a task for each bucket would give rows hashed by these columns. */
  readonly buckets?: { readonly keys: readonly Column[]; readonly count: number };
  /** Stays in the driver. */
  readonly source?: ScanSource;
}

export interface ScanField extends Field {
  /** Its place in the table. */
  readonly index: number;
  /** Its place among a file's partition values, if it is a partition column. */
  readonly partition?: number;
  /** Its place in the scan's `fileColumns`. A column with neither place is the row's position in its file. */
  readonly stored?: number;
  /** It is the file's path instead. */
  readonly isFilePath?: true;
}

export interface ScanSource {
  readonly table: TableSnapshot;
  /** What pruning has left. */
  readonly parts: readonly FilePart[];
  /** Filters on partition columns alone, which pruning has applied in full. */
  readonly partitionFilters: readonly Expr[];
  readonly dynamicallyPruned: readonly Expr[];
  /** Estimates, by column id. */
  readonly distinct: ReadonlyMap<number, number>;
}

export interface FilePart {
  readonly file: DataFile;
  readonly rowGroups: readonly number[];
}

/** Keeps the rows whose `expr` is among the values of one column of a finished stage. */
export interface RuntimeFilter {
  readonly expr: Expr;
  readonly source: StageRead;
  readonly key: Field;
  /** Of the rows that share a value, it must keep all or none. */
  readonly wholeKeys?: boolean;
}

const isOneTask = ({ source, buckets }: Scan): boolean =>
  !buckets &&
  source !== undefined &&
  source.parts.length <= 1 &&
  source.parts.every(
    ({ file, rowGroups }) => rowGroups.length === 1 && file.rowGroups[rowGroups[0]].rows <= MAX_ROWS_IN_ONE_TASK,
  );

/** A remote database gives its rows in any order, and other rows where it cannot share a snapshot. */
const isRemote = ({ format }: Scan): boolean => format?.name === 'jdbc';

function describe(scan: Scan): string {
  const { tableName, format, cache, output, filters, runtimeFilters, source } = scan;
  const isPartitioned = source !== undefined && source.table.layout.partitionBy.length > 0;
  return [
    `${cache ? 'InMemoryTableScan' : `Scan ${format?.name ?? 'parquet'}`} ${tableName} ${list(names(output))}`,
    ...labelled('filters', exprTexts(filters)),
    ...labelled('PushedFilters', exprTexts(pushedFilters(scan))),
    ...labelled('partition filters', exprTexts(source?.partitionFilters ?? [])),
    ...labelled('dynamic pruning', exprTexts(source?.dynamicallyPruned ?? [])),
    ...labelled('runtime filters', exprTexts(runtimeFilters.map(({ expr }) => expr))),
    ...(isPartitioned
      ? [
          `partitions read: ${partitionsIn(source.parts.map(({ file }) => file))} of ${partitionsIn(source.table.files)}`,
        ]
      : []),
  ].join(', ');
}

function cost({ source }: Scan): Cost {
  const groups = (source?.parts ?? []).flatMap(({ file, rowGroups }) =>
    rowGroups.map((index) => file.rowGroups[index]),
  );
  return { startup: 0, total: groups.reduce((sum, { bytes, rows }) => sum + bytes / PAGE_BYTES + rows * ROW_COST, 0) };
}

export const scan: Definition<Scan> = {
  create: (plan, needed, estimate, creator) => planScan(plan, [], needed, estimate, creator),
  describe,
  cost,
  exprs: ({ filters }) => filters,
  distribution: ({ buckets }) => (buckets ? hashedBy(buckets.keys, buckets.count, 'spark') : UNKNOWN),
  dependsOnOrder: isRemote,
  mayReorder: (plan) => isRemote(plan) || plan.runtimeFilters.length > 0,
  // A scan by itself starts before anything is measured, under the plan that EXPLAIN shows.
  asOneTask: (plan, _, isProbed) =>
    isProbed && isOneTask(plan) ? { kind: 'coalesce', ...above(plan), count: 1 } : undefined,
};
