import type { SqlType } from './types/type.js';
import type { Present, Value } from './types/value.js';

export interface ColumnDefinition {
  readonly name: string;
  readonly type: SqlType;
  readonly notNull?: boolean;
}

/** What is certain about a column in some rows. An absent field is unknown. The bounds need not be attained. */
export interface ColumnBounds {
  readonly min?: Present;
  readonly max?: Present;
  readonly nulls?: number;
}

export interface ColumnSummary extends ColumnBounds {
  /** An estimate, for costing only. */
  readonly distinct?: number;
  /** An estimate of the mean bytes of a text value, for costing only. */
  readonly meanLength?: number;
  /** An estimate of the share of NULLs, for costing only, where `nulls` is unknown. */
  readonly nullShare?: number;
}

export interface RowGroupSummary {
  readonly rows: number;
  /** Bytes in the file. */
  readonly bytes: number;
  /** By the table's column order, in the table's types. */
  readonly columns: readonly ColumnSummary[];
}

/** One version of a file. A reader that finds another size or time refuses it. */
export interface FileIdentity {
  readonly path: string;
  readonly size: number;
  readonly modified: number;
}

export interface DataFile extends FileIdentity {
  readonly rowGroups: readonly RowGroupSummary[];
  /** In the order of `TableLayout.partitionBy`. */
  readonly partitionValues: readonly Value[];
  readonly bucket?: number;
}

export interface Bucketing {
  readonly columns: readonly number[];
  readonly sortBy: readonly number[];
  readonly count: number;
}

/** How rows are spread over files. Columns are given by their place in the table. */
export interface TableLayout {
  /** These columns are in the folder names and not in the files. */
  readonly partitionBy: readonly number[];
  readonly bucketing?: Bucketing;
}

export interface TableStatistics {
  readonly rows: number;
  readonly columns: readonly ColumnSummary[];
}

export interface CacheLevel {
  readonly memory: boolean;
  readonly disk: boolean;
}

export const sameLevel = (a: CacheLevel, b: CacheLevel | undefined): boolean =>
  a.memory === b?.memory && a.disk === b.disk;

/** A table as one statement sees it: a fixed list of files. */
export interface TableSnapshot {
  /** For plans and messages. */
  readonly name: string;
  readonly columns: readonly ColumnDefinition[];
  readonly layout: TableLayout;
  readonly files: readonly DataFile[];
  readonly statistics: TableStatistics;
  /** Set while the table is cached. The key is new for each CACHE TABLE. */
  readonly cache?: { readonly key: string; readonly level: CacheLevel };
}
