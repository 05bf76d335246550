import type { Environment } from '../../catalog/functions/definition.js';
import type {
  ColumnBounds,
  ColumnDefinition,
  DataFile,
  FileColumnDefinition,
  FileIdentity,
  FormatOptions,
  RowGroupSummary,
} from '../../catalog/tables/table.js';
import type { Expr } from '../../planner/logical/expr.js';
import type { Batch, VectorType } from '../memory/batch.js';
import type { Scope } from '../memory/workspace.js';
import type { ColumnReader } from './reader.js';

export interface Inference {
  readonly columns: readonly ColumnDefinition[];
  /** The given options, and whatever else was settled that later reads must keep to. A table stores these. */
  readonly options: FormatOptions;
  readonly notices: readonly string[];
}

export interface WantedColumn extends VectorType, FileColumnDefinition {
  /** As the plan's expressions know it. */
  readonly id: number;
  /** Among `ReadRequest.tableColumns`. */
  readonly place: number;
}

export interface ReadRequest {
  readonly file: FileIdentity & Pick<DataFile, 'detail'>;
  readonly options: FormatOptions;
  /** All that the files hold, for formats that go by position. Partition columns are not among them. */
  readonly tableColumns: readonly ColumnDefinition[];
  readonly columns: readonly WantedColumn[];
  /** The scan applies these itself. A format may leave out rows that one of them is sure to remove. */
  readonly filters: readonly Expr[];
  /** `spark.sql.parquet.filterPushdown` is off. */
  readonly readsEveryRowGroup?: boolean;
  readonly environment: Environment;
  /** Throws when the task has been cancelled. */
  checkCancelled(): void;
  /** Counts rows that PERMISSIVE or DROPMALFORMED let pass. The query ends with a warning that gives their number. */
  countMalformed(rows: number): void;
}

/** Some rows, with a reader for each wanted column. It lasts until the next piece is asked for. */
export interface Piece {
  readonly rows: number;
  readonly columns: readonly ColumnReader[];
  /** How many rows its readers take in one window, if not `BATCH_ROWS`. At most `WINDOW_ROWS`. */
  readonly windowRows?: number;
}

export interface FileReader {
  /** The rows of one of the file's row groups, in order. */
  pieces(rowGroup: number, detail: RowGroupSummary['detail']): Iterable<Piece>;
  /** Whether it can tell, without reading rows, that none in a row group passes the request's filters. */
  rulesOut?(rowGroup: number): boolean;
  close(): void;
}

export interface FileWriter {
  append(batch: Batch): void;
  /** For a format that holds rows back: the slot's memory that they take, and a way to write them now. */
  readonly bufferedBytes?: number;
  flushRowGroup?(): void;
  /** The file is whole and synced when this returns. */
  finish(): { readonly rows: number };
  abort(): void;
}

/** Reads rows, on an executor. All that a reader allocates in its scope is freed after `close`. */
export interface ScanFormat {
  /** A row group is one piece, of the same rows whichever columns are asked for, so each can be cached alone. */
  readonly isColumnar?: true;
  /** Its readers of flat columns pass over any number of rows in one cheap `advance`, so tasks can share a row group. */
  readonly skipsRows?: true;
  open(scope: Scope, request: ReadRequest): FileReader;
  /** What a column holds in each row group, for a format that can tell without reading rows. */
  bounds?(file: FileIdentity, column: FileColumnDefinition): readonly ColumnBounds[];
}

/**
 * One way of keeping rows in files. `infer` and `describe` run on a side thread of the driver and the rest on an
 * executor, so all may block. Every error names its file.
 */
export interface FileFormat extends ScanFormat {
  /** `describe` starts at a file's end, so the ends of remote files are fetched ahead. */
  readonly hasFooter?: true;
  /** Throws for an option that it does not know, or a value that it cannot take. */
  checkOptions(options: FormatOptions, purpose: 'read' | 'write'): void;
  /** There is at least one file. With `declared` columns, only the options are left to settle. */
  infer(files: readonly FileIdentity[], options: FormatOptions, declared?: readonly ColumnDefinition[]): Inference;
  /** Cuts a file into row groups, each with a summary for every column, if only an empty one. */
  describe(
    file: FileIdentity,
    columns: readonly ColumnDefinition[],
    options: FormatOptions,
  ): Pick<DataFile, 'rowGroups' | 'detail'>;
  readonly writing?: {
    /** With its dot. */
    extension(options: FormatOptions): string;
    create(
      scope: Scope,
      path: string,
      columns: readonly ColumnDefinition[],
      options: FormatOptions,
      environment: Environment,
    ): FileWriter;
  };
}

export type OutputFormat = Required<Pick<FileFormat, 'checkOptions' | 'writing'>>;
