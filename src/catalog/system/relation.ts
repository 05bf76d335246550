import type { ColumnDefinition } from '../table.js';
import type { Value } from '../types/value.js';

/** A relation of a system schema, as one statement sees it. */
export interface SystemRelation {
  readonly oid: number;
  readonly columns: readonly ColumnDefinition[];
  readonly rows: readonly (readonly Value[])[];
}
