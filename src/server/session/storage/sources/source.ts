import type {
  ColumnDefinition,
  FormatOptions,
  StorageFormat,
  TableSnapshot,
} from '../../../../catalog/tables/table.js';
import type { AsOf } from '../../../../planner/binder/statement.js';
import type { Loads } from '../../binding/loads.js';

export interface SourceQuery {
  /** Absolute, or empty when none was given. */
  readonly location: string;
  readonly options: FormatOptions;
  /** Those that the statement declared, or that the catalog has for the table. */
  readonly columns?: readonly ColumnDefinition[];
  /** It is a table of the catalog, which has been read before. */
  readonly isStored?: true;
  readonly asOf?: AsOf;
}

/** What a table holds, for one statement. A "file" is whatever the format can open, and nothing else looks for it. */
export interface Contents extends Pick<TableSnapshot, 'columns' | 'layout' | 'files' | 'notices'> {
  readonly format: StorageFormat;
  /** For plans, where the location would not do. */
  readonly title?: string;
  /** Tells these contents from others of the same query. */
  readonly version?: string;
}

/** A kind of table that is not simply the files at a location. Its rows are read by a `ScanFormat`. */
export interface TableSource {
  /**
   * Runs on the driver's thread, once for each statement, and checks the options.
   * `before` is what it last gave for this query, which it may give again if nothing has changed.
   */
  read(query: SourceQuery, context: { signal: AbortSignal; loads: Loads; before?: Contents }): Promise<Contents>;
}
