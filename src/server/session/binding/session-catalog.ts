import { newSecurable } from '../../../catalog/access/grants.js';
import type { Securable } from '../../../catalog/access/privileges.js';
import { SqlError } from '../../../catalog/errors.js';
import type { SessionFacilities } from '../../../catalog/functions/session/facilities.js';
import { parseSearchPath } from '../../../catalog/settings/search-path.js';
import type { SessionSettings } from '../../../catalog/settings/session.js';
import { type CatalogRelation, nounOf, relationNamed, type Table, type View } from '../../../catalog/state.js';
import type { CatalogImage } from '../../../catalog/system/image.js';
import { CATALOG_SCHEMA, isSystemSchema } from '../../../catalog/system/schemas.js';
import type { TableSnapshot } from '../../../catalog/tables/table.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import type { Transaction } from '../../../catalog/changes/transaction.js';
import type { PlacedFunction } from '../../../catalog/user-functions/definition.js';
import type {
  AsOf,
  CatalogView,
  QualifiedName,
  Relation,
  RelationName,
  SourceRequest,
} from '../../../planner/binder/statement.js';
import type { ViewDefinition } from '../../../planner/binder/view-definition.js';
import { Guard } from '../access/guard.js';
import { StandIns } from '../cached-views/stand-ins.js';
import type { Services } from '../services.js';
import { externalSnapshot, sourceSnapshot } from '../storage/external/external-snapshots.js';
import { managedSnapshot } from '../storage/managed/managed-snapshots.js';
import type { SessionContext } from './bind-action.js';
import type { Loads } from './loads.js';
import { systemNamesIn, systemRelation } from './system-relations.js';

export const missingSchema = (name: string): SqlError => new SqlError('3F000', `schema "${name}" does not exist`);

const definitionOf = ({ sql, columns, bindings }: View): ViewDefinition =>
  ({ ...(bindings as object), sql, columns }) as unknown as ViewDefinition;

/** The catalog as one statement sees it: through its transaction, its role and its search path. */
export class SessionCatalog implements CatalogView {
  /** An OID for each time that the binder found a table or view. */
  readonly found: number[] = [];
  /** For the cached views among them. */
  readonly standIns = new StandIns();
  /** The user functions that the binder met, by OID. */
  readonly called = new Map<number, PlacedFunction>();
  readonly guard: Guard;

  /** The schemas of the setting that exist, and that the role may use. */
  readonly searchPath: readonly string[];

  /** Temporary relations and PostgreSQL's catalog come first, unless the setting gives them a place. */
  private readonly lookupPath: readonly string[];
  /** So that a statement sees the same files wherever it names a table. */
  private readonly snapshots = new Map<Table, TableSnapshot>();
  private readonly services: Services;
  private readonly transaction: Transaction;
  private readonly settings: SessionSettings;
  private readonly facilities: SessionFacilities;

  constructor(
    { services, transaction, settings, facilities, login, uploadPath }: SessionContext,
    readonly loads: Loads,
  ) {
    this.services = services;
    this.transaction = transaction;
    this.settings = settings;
    this.facilities = facilities;
    const guard = (this.guard = new Guard(transaction, this, login, settings.values.role, uploadPath));
    this.searchPath = (parseSearchPath(settings.values.search_path) ?? [])
      .map((name) => (name === '$user' ? guard.roleName : name))
      .filter((name) => this.hasSchema(name) && guard.mayUse(name));
    const implicit = [TEMPORARY_SCHEMA, CATALOG_SCHEMA].filter((name) => !this.searchPath.includes(name));
    this.lookupPath = [...implicit, ...this.searchPath];
  }

  get currentSchema(): string | undefined {
    return this.searchPath[0];
  }

  get image(): CatalogImage {
    const { guard, lookupPath } = this;
    return { state: guard.state, role: guard.rights.role, lookupPath, settings: this.settings.values };
  }

  hasSchema(name: string): boolean {
    return isSystemSchema(name) || this.transaction.state.schemas.has(name);
  }

  findRelation(written: RelationName, asOf?: AsOf): Relation | undefined {
    const name = this.qualify(written);
    if (!name) return undefined;
    const entry = relationNamed(this.transaction.state, name.schema, name.name);
    if (asOf && (!entry || entry.kind === 'view')) throw new SqlError('42809', `"${name.name}" is not a table`);
    if (!entry) {
      this.standIns.note({ isSystem: true });
      return Object.assign(systemRelation(name, this.image, this.services, this.loads, this.facilities), name, {
        kind: 'system' as const,
      });
    }
    this.found.push(entry.oid);
    if (entry.kind === 'view') return this.viewRelation(name, entry);
    const snapshot = (!asOf && this.snapshots.get(entry)) || this.snapshotOf(entry, asOf);
    if (!asOf) this.snapshots.set(entry, snapshot);
    this.standIns.note({ relation: entry, snapshot });
    return { ...name, oid: entry.oid, kind: 'table', table: snapshot };
  }

  checkRead(relation: QualifiedName, view?: QualifiedName): void {
    this.guard.require('SELECT', relation, view);
  }

  checkCall(fn: PlacedFunction, view?: QualifiedName): void {
    // As for a table, a view's name for it was checked when the view was made.
    if (!view) this.guard.requireUsage(fn.schema);
    this.called.set(fn.oid, fn);
    this.standIns.note({ fn });
  }

  relationNames(schema?: string): readonly QualifiedName[] {
    return (schema === undefined ? this.lookupPath : [schema]).flatMap((schema) =>
      [...(this.namesIn(schema)?.keys() ?? [])].map((name) => ({ schema, name })),
    );
  }

  readSource(request: SourceRequest, view?: QualifiedName): TableSnapshot {
    this.guard.requireSource(request, view);
    const snapshot = sourceSnapshot(request, this.services, this.loads);
    this.standIns.note({ snapshot });
    return snapshot;
  }

  setting(name: string): string | undefined {
    const text = this.settings.show(name);
    this.standIns.note({ setting: [name, text] });
    return text;
  }

  /** A user's table or view. A system view is refused, since no statement can change or cache one. */
  findEntry(written: RelationName): CatalogRelation | undefined {
    const name = this.qualify(written);
    if (name && isSystemSchema(name.schema)) {
      throw new SqlError('42501', `permission denied: "${name.name}" is a system catalog`);
    }
    return name && relationNamed(this.transaction.state, name.schema, name.name);
  }

  entry(written: RelationName): CatalogRelation {
    const entry = this.findEntry(written);
    if (entry) return entry;
    const name = written.schema === undefined ? written.name : `${written.schema}.${written.name}`;
    throw new SqlError('42P01', `relation "${name}" does not exist`);
  }

  /** As in `table t`, with the schema only where the search path would not find it. */
  titleOf(relation: CatalogRelation): string {
    const { schema, name } = relation;
    return `${nounOf(relation)} ${this.qualify({ name })?.schema === schema ? name : `${schema}.${name}`}`;
  }

  /** Where a relation of this name is to be created. */
  placeFor({ schema = this.currentSchema, name }: RelationName): QualifiedName {
    if (schema === undefined) throw new SqlError('3F000', 'no schema has been selected to create in');
    if (isSystemSchema(schema)) throw new SqlError('42501', `permission denied to create "${schema}.${name}"`);
    if (!this.hasSchema(schema)) throw missingSchema(schema);
    return { schema, name };
  }

  /** The owner and grants of a relation that the role creates in this schema. */
  newSecurableIn(schema: string): Securable {
    const { database, schemas } = this.transaction.state;
    return newSecurable('relation', this.guard.rights.role, database.defaultGrants, schemas.get(schema)?.oid);
  }

  /** That of an external table may need `loads.settle`, unless the binder has found the table. */
  snapshotOf(table: Table, asOf?: AsOf): TableSnapshot {
    const { services, loads } = this;
    return table.kind === 'managed'
      ? managedSnapshot(table, services, asOf)
      : externalSnapshot(table, services, loads, asOf);
  }

  private namesIn(schema: string): ReadonlyMap<string, unknown> | undefined {
    return systemNamesIn(schema) ?? this.transaction.state.schemas.get(schema)?.relations;
  }

  private qualify({ schema, name }: RelationName): QualifiedName | undefined {
    const found = (schema === undefined ? this.lookupPath : [schema]).find((each) => this.namesIn(each)?.has(name));
    return found === undefined ? undefined : { schema: found, name };
  }

  private viewRelation(name: QualifiedName, view: View): Relation {
    this.standIns.note({ relation: view });
    const relation = { ...name, oid: view.oid, kind: 'view', view: definitionOf(view) } as const;
    if (!this.services.viewCache.levelOf(view)) return relation;
    return { ...relation, throughCache: (expand) => this.standIns.read(view, expand) };
  }
}
