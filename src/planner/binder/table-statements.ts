import type { ColumnDefinition, TableLayout } from '../../catalog/table.js';
import type { LogicalPlan } from '../logical/plan.js';
import type { RelationName } from './statement.js';

/** A layout by column name, for a table whose columns only its files can tell. */
export interface NamedLayout {
  /** A type is given when the statement declared one. */
  readonly partitionBy: readonly (Pick<ColumnDefinition, 'name'> & Partial<ColumnDefinition>)[];
  readonly bucketing?: {
    readonly columns: readonly string[];
    readonly sortBy: readonly string[];
    readonly count: number;
  };
}

/** A managed table. The plan, if any, gives its first rows in the order and types of `columns`. */
export interface CreateTable {
  readonly kind: 'createTable';
  readonly name: RelationName;
  readonly ifNotExists: boolean;
  readonly columns: readonly ColumnDefinition[];
  readonly layout: TableLayout;
  readonly options: Readonly<Record<string, string>>;
  readonly plan?: LogicalPlan;
}

/** A table over existing files. `resolveLayout` in table-layout.ts places the layout once the columns are known. */
export interface CreateExternalTable {
  readonly kind: 'createExternalTable';
  readonly name: RelationName;
  readonly ifNotExists: boolean;
  readonly location: string;
  /** Absent when they are to be read from the files. Includes the partition columns. */
  readonly columns?: readonly ColumnDefinition[];
  readonly layout: NamedLayout;
  readonly options: Readonly<Record<string, string>>;
}
