import type { SqlType } from '../types/type.js';
import type { Present, Value } from '../types/value.js';

/** Of a table, as in PostgreSQL. */
export const MAX_COLUMNS = 1600;

export interface ColumnDefinition {
  readonly name: string;
  readonly type: SqlType;
  readonly notNull?: boolean;
  /** Its name in the files, where that is not `name`. */
  readonly storedAs?: string;
  /** The text of its DEFAULT expression. */
  readonly defaultSql?: string;
  /** What it holds in files that were written before it was added, as text in UTC. Absent for NULL. */
  readonly fill?: string;
  readonly comment?: string;
  /** It is in no file: it numbers each file's rows from 0. See `withRowPositions`. */
  readonly isRowPosition?: true;
}

/** A column as a format is asked for it. */
export interface FileColumnDefinition extends Pick<ColumnDefinition, 'name' | 'type' | 'notNull' | 'fill'> {
  /** We wrote the files, so a name that differs in case is another column's. */
  readonly isExact?: true;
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

/** A part of a file that one task can read alone. */
export interface RowGroupSummary {
  readonly rows: number;
  /** `rows` is a guess, for costing only: even 0 does not mean that there are none. Of `nulls`, only 0 is certain. */
  readonly isEstimate?: true;
  /** Plain data by which the file's format finds these rows, such as a range of bytes. */
  readonly detail?: unknown;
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
  /** Where the store has one. */
  readonly etag?: string;
}

export interface DataFile extends FileIdentity {
  readonly rowGroups: readonly RowGroupSummary[];
  /** In the order of `TableLayout.partitionBy`. */
  readonly partitionValues: readonly Value[];
  readonly bucket?: number;
  /** Plain data that the format needs to read this file, such as its dialect or its deleted rows. */
  readonly detail?: unknown;
  /** Differs wherever `detail` makes one version of a file give other rows. Caches go by it. */
  readonly revision?: string;
  /** Rows that are in no file yet, by each column's name in the files. They are one row group, and the path is not real. */
  readonly held?: Readonly<Record<string, readonly Value[]>>;
}

export type FormatOptions = Readonly<Record<string, string>>;

export interface StorageFormat {
  /** A name in exec/formats/index.ts. */
  readonly name: string;
  /** Names are in lower case. Values may be secret, so they are shown only through `redacted`. */
  readonly options: FormatOptions;
}

interface Bucketing {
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
  /** For costing only: some formats can only guess it. */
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
  /** Absent for Parquet with no options. */
  readonly format?: StorageFormat;
  readonly columns: readonly ColumnDefinition[];
  readonly layout: TableLayout;
  readonly files: readonly DataFile[];
  readonly statistics: TableStatistics;
  /** The table of the catalog that it shows, if any. */
  readonly entry?: {
    readonly schema: string;
    readonly name: string;
    readonly isManaged: boolean;
    /** How many rows it had when it was last analyzed. */
    readonly analyzedRows?: number;
  };
  /** What was guessed about the files that the user should know. */
  readonly notices?: readonly string[];
  /** It has no files yet: it stands for a cached view, whose copy takes its place before the statement runs. */
  readonly isStandIn?: true;
  /** Set while the table is cached. The key is new for each CACHE TABLE. */
  readonly cache?: { readonly key: string; readonly level: CacheLevel };
}
