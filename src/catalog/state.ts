import type { StatisticsRecord } from '../metastore/records.js';
import type { DefaultGrant, Securable } from './access/privileges.js';
import type { Roles } from './access/roles.js';
import type { HeldRows } from './tables/held-rows.js';
import type { ColumnDefinition, DataFile, TableLayout } from './tables/table.js';
import type { UserFunction } from './user-functions/definition.js';

export interface CatalogColumn extends ColumnDefinition {
  /** What the metastore knows it by. */
  readonly id: number;
}

/** Older files still hold it, so neither its id nor its name in the files may be used again. */
interface DroppedColumn {
  readonly id: number;
  readonly storedAs: string;
}

export type ColumnAnalysis = StatisticsRecord;

interface Entry extends Securable {
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  /** Milliseconds since 1970. */
  readonly createdAt: number;
  readonly columns: readonly CatalogColumn[];
  readonly comment?: string;
}

interface TableEntry extends Entry {
  readonly format: string;
  readonly options: Readonly<Record<string, string>>;
  readonly layout: TableLayout;
  readonly analysis: readonly ColumnAnalysis[];
  readonly droppedColumns?: readonly DroppedColumn[];
}

export interface ManagedFile extends DataFile {
  /** Its place among the table's files and held batches; 0 when absent. Files that share one go by their paths. */
  readonly position?: number;
}

export interface ManagedTable extends TableEntry {
  readonly kind: 'managed';
  /** Not all of its rows: `managedSnapshot` adds the held ones. */
  readonly files: readonly ManagedFile[];
  readonly held?: HeldRows;
  /** Grows with each change to its rows, but not when they only move to other files. */
  readonly revision?: number;
}

export interface ExternalTable extends TableEntry {
  readonly kind: 'external';
  readonly location: string;
}

export interface View extends Entry {
  readonly kind: 'view';
  readonly sql: string;
  /** The binder's record of what the names in the SQL mean, as plain JSON. */
  readonly bindings: unknown;
  readonly dependsOn: readonly number[];
}

export type Table = ManagedTable | ExternalTable;
export type CatalogRelation = Table | View;

export interface DatabaseEntry extends Securable {
  readonly defaultGrants: readonly DefaultGrant[];
  readonly comment?: string;
}

export interface Schema extends Securable {
  readonly oid: number;
  readonly name: string;
  readonly comment?: string;
  /** OIDs by name. */
  readonly relations: ReadonlyMap<string, number>;
  readonly functions?: readonly UserFunction[];
}

/** Everything that exists, at one moment. It never changes: a change makes a new state. */
export interface CatalogState {
  readonly database: DatabaseEntry;
  readonly roles: Roles;
  readonly schemas: ReadonlyMap<string, Schema>;
  /** Not always a `Map`: see overlay-map.ts. */
  readonly relations: ReadonlyMap<number, CatalogRelation>;
}

export const DEFAULT_SCHEMA = 'public';

export const withoutAbsent = <Fields extends object>(fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;

export const numberColumns = (columns: readonly ColumnDefinition[]): CatalogColumn[] =>
  columns.map(({ name, type, notNull, storedAs, defaultSql, comment }, place) => ({
    id: place + 1,
    name,
    type,
    ...withoutAbsent({ notNull: notNull || undefined, storedAs, defaultSql, comment }),
  }));

export function relationNamed(state: CatalogState, schema: string, name: string): CatalogRelation | undefined {
  const oid = state.schemas.get(schema)?.relations.get(name);
  return oid === undefined ? undefined : state.relations.get(oid);
}

export const tablesIn = (state: CatalogState): Table[] =>
  [...state.relations.values()].filter((relation) => relation.kind !== 'view');

/** The views that name the relation directly. */
export const dependentsOf = (state: CatalogState, oid: number): View[] =>
  [...state.relations.values()].filter(
    (other): other is View => other.kind === 'view' && other.dependsOn.includes(oid),
  );

/** The relations and every view that needs one of them, each after all that depend on it. */
export function withDependents(state: CatalogState, relations: readonly CatalogRelation[]): CatalogRelation[] {
  const ordered = new Set<CatalogRelation>();
  const visit = (relation: CatalogRelation): void => {
    if (ordered.has(relation)) return;
    dependentsOf(state, relation.oid).forEach(visit);
    ordered.add(relation);
  };
  relations.forEach(visit);
  return [...ordered];
}

export const displayName = ({ schema, name }: Pick<Entry, 'schema' | 'name'>): string =>
  schema === DEFAULT_SCHEMA ? name : `${schema}.${name}`;

export const nounOf = (relation: CatalogRelation): 'table' | 'view' => (relation.kind === 'view' ? 'view' : 'table');
