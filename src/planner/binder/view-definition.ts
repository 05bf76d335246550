import type { ColumnDefinition } from '../../catalog/tables/table.js';
import type { CalledFunction } from '../../catalog/user-functions/definition.js';
import type { ViewSource } from '../../catalog/views/sources.js';

export type { ViewSource };

/** The columns that a path had when the view was made. */
export interface ViewFile {
  readonly path: string;
  readonly columns: readonly string[];
}

/** Plain JSON, to be stored whole. The sources stand in for the search path, and are the view's dependencies. */
export interface ViewDefinition {
  readonly sql: string;
  readonly columns: readonly ColumnDefinition[];
  /** What the query calls the columns, which the view may call otherwise. */
  readonly queryNames?: readonly string[];
  readonly sources: readonly ViewSource[];
  readonly files: readonly ViewFile[];
  readonly functions?: readonly CalledFunction[];
}
