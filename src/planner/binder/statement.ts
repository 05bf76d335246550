import type { Environment } from '../../catalog/functions/definition.js';
import type { Notify } from '../../catalog/errors.js';
import type { CacheLevel, ColumnDefinition, TableLayout, TableSnapshot } from '../../catalog/table.js';
import type { Value } from '../../catalog/types/value.js';
import type { LogicalPlan } from '../logical/plan.js';

/** With no schema, the search path decides. */
export interface RelationName {
  readonly schema?: string;
  readonly name: string;
}

export interface QualifiedName extends RelationName {
  readonly schema: string;
}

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

export type Relation = QualifiedName &
  (
    | { readonly kind: 'table'; readonly table: TableSnapshot }
    | {
        readonly kind: 'view';
        readonly view: ViewDefinition;
        /** Present while the view is cached. Gives a plan for the same rows as `expand`, whose plan can run alone. */
        readonly throughCache?: (expand: () => LogicalPlan) => LogicalPlan;
      }
    | {
        readonly kind: 'system';
        readonly columns: readonly ColumnDefinition[];
        readonly rows: readonly (readonly Value[])[];
      }
  );

/** What the binder asks of a session. */
export interface CatalogView {
  /** Matches exactly; the binder itself falls back to matching without case. */
  findRelation(name: RelationName): Relation | undefined;
  /** The relations of a schema, or with no schema those on the search path, in its order. Asked only after a miss. */
  relationNames(schema?: string): readonly QualifiedName[];
  /** A file, a folder or a glob. */
  readParquet(path: string): TableSnapshot;
  /** The text that SHOW gives, or undefined when there is no such setting. */
  setting(name: string): string | undefined;
}

/** PostgreSQL's text format, its binary format, or NULL. */
export type ParameterValue = string | Buffer | null;

export interface Parameters {
  /** What the client declared: 0, or a missing entry, leaves the type to the binder. */
  readonly oids: readonly number[];
  /** Absent when the statement is only described: its plan is then not fit to run. */
  readonly values?: readonly ParameterValue[];
}

export interface BindContext {
  readonly catalog: CatalogView;
  readonly environment: Environment;
  readonly notify: Notify;
  /** Absent where `$1` has no meaning, as in a simple query. */
  readonly parameters?: Parameters;
}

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

export type TransactionStatement =
  | { readonly kind: 'begin'; readonly tag: 'BEGIN' | 'START TRANSACTION'; readonly modes: TransactionModes }
  | { readonly kind: 'setTransaction'; readonly modes: TransactionModes; readonly asSessionDefault: boolean }
  | { readonly kind: 'commit' }
  | { readonly kind: 'rollback' }
  | { readonly kind: 'savepoint'; readonly name: string }
  | { readonly kind: 'releaseSavepoint'; readonly name: string }
  | { readonly kind: 'rollbackToSavepoint'; readonly name: string };

export interface TransactionModes {
  /** In lower case, as in `repeatable read`. */
  readonly isolation?: string;
  readonly readOnly?: boolean;
}

export type Statement =
  /** The plan's output columns are the result's, in order and by name. */
  | { readonly kind: 'query'; readonly plan: LogicalPlan }
  /** Of a query, an INSERT, or a CREATE TABLE that has a plan. */
  | {
      readonly kind: 'explain';
      readonly analyze: boolean;
      readonly plan: LogicalPlan;
      readonly statement: Statement;
    }
  /** The plan gives every column of the table, in its order and types. NOT NULL is checked by the write. */
  | { readonly kind: 'insert'; readonly table: QualifiedName; readonly plan: LogicalPlan }
  | CreateTable
  | CreateExternalTable
  /** With `orReplace`, the binder has checked that a lasting view's columns are kept. */
  | {
      readonly kind: 'createView';
      readonly name: RelationName;
      readonly orReplace: boolean;
      readonly view: ViewDefinition;
    }
  | { readonly kind: 'createSchema'; readonly name: string; readonly ifNotExists: boolean }
  | {
      readonly kind: 'dropRelations';
      readonly of: 'table' | 'view';
      readonly names: readonly RelationName[];
      readonly ifExists: boolean;
      readonly cascade: boolean;
    }
  | {
      readonly kind: 'dropSchemas';
      readonly names: readonly string[];
      readonly ifExists: boolean;
      readonly cascade: boolean;
    }
  /** Accepted with a notice, which the binder has sent: only the command tag is left to give. */
  | { readonly kind: 'noticeOnly'; readonly tag: string }
  /** With a `view`, that is first created under `name`. */
  | {
      readonly kind: 'cacheTable';
      readonly name: RelationName;
      readonly lazy: boolean;
      readonly level: CacheLevel;
      readonly view?: ViewDefinition;
    }
  | { readonly kind: 'uncacheTable'; readonly name: RelationName; readonly ifExists: boolean }
  | { readonly kind: 'clearCache' }
  /** No tables means every table. A table's `columns` are absent for all, and empty for none (NOSCAN). */
  | {
      readonly kind: 'analyze';
      readonly tables: readonly { readonly name: QualifiedName; readonly columns?: readonly string[] }[];
    }
  | { readonly kind: 'refreshTable'; readonly name: QualifiedName }
  /** `pattern` is Spark's: `*` for any text and `|` between choices, without regard to case. */
  | { readonly kind: 'showTables'; readonly schema?: string; readonly pattern?: string }
  | { readonly kind: 'showViews'; readonly schema?: string; readonly pattern?: string }
  | { readonly kind: 'showFunctions'; readonly pattern?: string; readonly builtIn: boolean }
  | { readonly kind: 'showCreate'; readonly name: QualifiedName }
  | { readonly kind: 'describeQuery'; readonly columns: readonly ColumnDefinition[] }
  | { readonly kind: 'describeFunction'; readonly name: string; readonly extended: boolean }
  | { readonly kind: 'showSchemas'; readonly pattern?: string }
  | { readonly kind: 'showColumns'; readonly relation: Relation }
  | { readonly kind: 'showPartitions'; readonly relation: Relation }
  | { readonly kind: 'describe'; readonly relation: Relation; readonly extended: boolean }
  | { readonly kind: 'use'; readonly schema: string }
  /** Names of settings come in any case. No `values` means DEFAULT; several are a list, as for `search_path`. */
  | { readonly kind: 'set'; readonly name: string; readonly values?: readonly string[]; readonly local: boolean }
  /** No name means ALL. */
  | { readonly kind: 'show'; readonly name?: string }
  | { readonly kind: 'reset'; readonly name?: string }
  | { readonly kind: 'deallocate'; readonly name?: string }
  | { readonly kind: 'discard'; readonly target: 'ALL' | 'PLANS' | 'SEQUENCES' | 'TEMP' }
  | TransactionStatement;

/** `parameterOids` has the declared or inferred type of `$1`, `$2`, ... */
export type BoundStatement = Statement & { readonly parameterOids: readonly number[] };
