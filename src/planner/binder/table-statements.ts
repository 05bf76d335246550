import type { ColumnDefinition, FormatOptions, TableLayout } from '../../catalog/tables/table.js';
import type { LogicalPlan } from '../logical/plan.js';
import type { RelationName } from './statement.js';
import type { ViewDefinition } from './view-definition.js';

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

/** What every statement that makes a relation says of it. A temporary one is in the schema `pg_temp`. */
interface NewRelation {
  readonly name: RelationName;
  readonly ifNotExists: boolean;
  readonly comment?: string;
}

/** A managed table. The plan, if any, gives its first rows in the order and types of `columns`. */
export interface CreateTable extends NewRelation {
  readonly kind: 'createTable';
  readonly columns: readonly ColumnDefinition[];
  readonly layout: TableLayout;
  readonly options: FormatOptions;
  readonly plan?: LogicalPlan;
  /** It has a query, but no plan: its tag is CREATE TABLE AS. */
  readonly withNoData?: true;
  readonly onCommit?: 'deleteRows' | 'drop';
}

/** A table over existing data. `resolveLayout` in table-layout.ts places the layout once the columns are known. */
export interface CreateExternalTable extends NewRelation {
  readonly kind: 'createExternalTable';
  /** In lower case, and not checked. */
  readonly format: string;
  /** Empty for jdbc, when none is given. */
  readonly location: string;
  /** Absent when they are to be read from the files. Includes the partition columns. */
  readonly columns?: readonly ColumnDefinition[];
  readonly layout: NamedLayout;
  /** Names are in lower case. `path` has become the location. */
  readonly options: FormatOptions;
}

/** With `orReplace`, the binder has checked that a lasting view's columns are kept. */
export interface CreateView extends Omit<NewRelation, 'ifNotExists'> {
  readonly kind: 'createView';
  readonly ifNotExists?: boolean;
  readonly orReplace: boolean;
  readonly view: ViewDefinition;
}

export interface CreateSchema {
  readonly kind: 'createSchema';
  readonly name: string;
  readonly ifNotExists: boolean;
  readonly owner?: string;
  readonly comment?: string;
}
