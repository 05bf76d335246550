import type { ColumnDefinition } from '../../catalog/table.js';
import type { QualifiedName, RelationName } from './statement.js';

/** What a name in a view's text meant when the view was made. */
export interface ViewSource {
  readonly written: RelationName;
  readonly relation: QualifiedName;
  /** Columns added later stay hidden from the view, so `*` keeps its meaning. */
  readonly columns: readonly string[];
}

/** The same for a path that the view reads. */
export interface ViewFile {
  readonly path: string;
  readonly columns: readonly string[];
}

/** Plain JSON, to be stored whole. The sources stand in for the search path, and are the view's dependencies. */
export interface ViewDefinition {
  readonly sql: string;
  readonly columns: readonly ColumnDefinition[];
  readonly sources: readonly ViewSource[];
  readonly files: readonly ViewFile[];
}
