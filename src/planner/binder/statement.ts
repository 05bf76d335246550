import type { Environment } from '../../catalog/functions/definition.js';
import type { Notify } from '../../catalog/errors.js';
import type { SystemRelation } from '../../catalog/system/relation.js';
import type { CacheLevel, ColumnDefinition, StorageFormat, TableSnapshot } from '../../catalog/tables/table.js';
import type { PlacedFunction } from '../../catalog/user-functions/definition.js';
import type { LogicalPlan } from '../logical/plan.js';
import type { FunctionStatement } from './user-functions/statements.js';
import type { ViewDefinition } from './view-definition.js';
import type { ColumnOrigin } from './queries/origins.js';
import type { AccessStatement } from './statements/access/index.js';
import type { AlterStatement } from './statements/alter/index.js';
import type { ModifyStatement } from './statements/modify/index.js';
import type { PortalStatement } from './statements/portals/index.js';
import type { ExplainChoices } from './statements/explain-options.js';
import type { ExportStatement } from './statements/export.js';
import type { SessionStatement } from './statements/session-control.js';
import type { CreateExternalTable, CreateSchema, CreateTable, CreateView } from './table-statements.js';

/** With no schema, the search path decides. */
export interface RelationName {
  readonly schema?: string;
  readonly name: string;
}

export interface QualifiedName extends RelationName {
  readonly schema: string;
}

export type Relation = QualifiedName & { readonly oid: number } & (
    | { readonly kind: 'table'; readonly table: TableSnapshot }
    | {
        readonly kind: 'view';
        readonly view: ViewDefinition;
        /** Present while the view is cached. Gives a plan for the same rows as `expand`, whose plan can run alone. */
        readonly throughCache?: (expand: () => LogicalPlan) => LogicalPlan;
      }
    | ({ readonly kind: 'system' } & SystemRelation)
  );

/** Which of a table's past versions to read. A time is in microseconds since 1970. */
export type AsOf = { readonly version: number } | { readonly time: bigint };

/** Data that a statement names by its place, as in `read_csv('a.csv')`. */
export interface SourceRequest {
  readonly format: StorageFormat;
  /** A file, a folder or a glob. */
  readonly location: string;
  /** The rest of a list of paths. */
  readonly otherLocations?: readonly string[];
  /** Absent when they are to be read from the files. */
  readonly columns?: readonly ColumnDefinition[];
}

/** What the binder asks of a session. */
export interface CatalogView {
  /** Matches exactly; the binder itself falls back to matching without case. */
  findRelation(name: RelationName, asOf?: AsOf): Relation | undefined;
  /** The relations of a schema, or with no schema those on the search path, in its order. Asked only after a miss. */
  relationNames(schema?: string): readonly QualifiedName[];
  /** Throws unless the user, or the owner of the view whose text names it, may read the relation. */
  checkRead(relation: QualifiedName, view?: QualifiedName): void;
  /** Throws unless the user may call the function. */
  checkCall(fn: PlacedFunction, view?: QualifiedName): void;
  readSource(request: SourceRequest, view?: QualifiedName): TableSnapshot;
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

export type Statement =
  /** The plan's output columns are the result's, in order and by name. */
  | { readonly kind: 'query'; readonly plan: LogicalPlan; readonly origins?: readonly (ColumnOrigin | undefined)[] }
  /** Of a query, an INSERT, or a CREATE TABLE that has a plan. */
  | ({ readonly kind: 'explain'; readonly plan: LogicalPlan; readonly statement: Statement } & ExplainChoices)
  | CreateTable
  | CreateExternalTable
  | CreateView
  | CreateSchema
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
  | { readonly kind: 'showFunctions'; readonly pattern?: string; readonly builtIn: boolean; readonly user: boolean }
  | { readonly kind: 'showCreate'; readonly name: QualifiedName }
  | { readonly kind: 'describeQuery'; readonly columns: readonly ColumnDefinition[] }
  | { readonly kind: 'describeFunction'; readonly name: string; readonly extended: boolean }
  | { readonly kind: 'showSchemas'; readonly pattern?: string }
  | { readonly kind: 'showColumns'; readonly relation: Relation }
  | { readonly kind: 'showPartitions'; readonly relation: Relation }
  | { readonly kind: 'describe'; readonly relation: Relation; readonly extended: boolean }
  | { readonly kind: 'use'; readonly schema: string }
  | SessionStatement
  | AccessStatement
  | AlterStatement
  | ExportStatement
  | FunctionStatement
  | ModifyStatement
  | PortalStatement;

/** `parameterOids` has the declared or inferred type of `$1`, `$2`, ... */
export type BoundStatement = Statement & { readonly parameterOids: readonly number[] };
