import { SqlError } from '../../catalog/errors.js';
import { parseSearchPath } from '../../catalog/search-path.js';
import type { SessionSettings } from '../../catalog/session-settings.js';
import {
  type CatalogRelation,
  displayName,
  nounOf,
  relationNamed,
  type Table,
  type View,
} from '../../catalog/state.js';
import { fileStatistics, withAnalysis } from '../../catalog/statistics.js';
import { SYSTEM_SCHEMA, SYSTEM_VIEWS } from '../../catalog/system/views.js';
import type { TableSnapshot } from '../../catalog/table.js';
import { TEMPORARY_SCHEMA } from '../../catalog/temporary.js';
import type { Transaction } from '../../catalog/transaction.js';
import type {
  CatalogView,
  QualifiedName,
  Relation,
  RelationName,
  ViewDefinition,
} from '../../planner/binder/statement.js';
import { StandIns } from './cached-views/stand-ins.js';
import type { Services } from './services.js';
import { systemFacts } from './system-facts.js';

function once<Result>(compute: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= compute());
}

export const missingSchema = (name: string): SqlError => new SqlError('3F000', `schema "${name}" does not exist`);

const definitionOf = ({ sql, columns, bindings }: View): ViewDefinition =>
  ({ ...(bindings as object), sql, columns }) as unknown as ViewDefinition;

/** The catalog as one statement sees it: through its transaction and its search path. */
export class SessionCatalog implements CatalogView {
  /** An OID for each time that the binder found a table or view. */
  readonly found: number[] = [];
  /** For the cached views among them. */
  readonly standIns = new StandIns();

  /** The schemas of the setting that exist. */
  readonly searchPath: readonly string[];

  /** Temporary views come first, unless the setting gives them a place. */
  private readonly lookupPath: readonly string[];
  /** So that a statement sees the same files wherever it names them. Keyed by OID, or by `read_parquet`'s path. */
  private readonly snapshots = new Map<number | string, TableSnapshot>();

  constructor(
    private readonly services: Services,
    private readonly transaction: Transaction,
    private readonly settings: SessionSettings,
  ) {
    const { search_path, session_authorization } = settings.values;
    this.searchPath = (parseSearchPath(search_path) ?? [])
      .map((name) => (name === '$user' ? session_authorization : name))
      .filter((name) => this.hasSchema(name));
    this.lookupPath = this.searchPath.includes(TEMPORARY_SCHEMA)
      ? this.searchPath
      : [TEMPORARY_SCHEMA, ...this.searchPath];
  }

  get currentSchema(): string | undefined {
    return this.searchPath[0];
  }

  hasSchema(name: string): boolean {
    return name === SYSTEM_SCHEMA || this.transaction.state.schemas.has(name);
  }

  findRelation(written: RelationName): Relation | undefined {
    const name = this.qualify(written);
    if (!name) return undefined;
    const entry = relationNamed(this.transaction.state, name.schema, name.name);
    if (!entry) return this.systemRelation(name);
    this.found.push(entry.oid);
    if (entry.kind === 'view') return this.viewRelation(name, entry);
    const snapshot = this.remembered(entry.oid, () => this.snapshotOf(entry));
    this.standIns.note({ relation: entry, snapshot });
    return { ...name, kind: 'table', table: snapshot };
  }

  relationNames(schema?: string): readonly QualifiedName[] {
    return (schema === undefined ? this.lookupPath : [schema]).flatMap((schema) =>
      [...(this.namesIn(schema)?.keys() ?? [])].map((name) => ({ schema, name })),
    );
  }

  readParquet(path: string): TableSnapshot {
    const snapshot = this.remembered(path, () => this.services.external.readParquet(path));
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
    if (name?.schema === SYSTEM_SCHEMA) {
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
    if (schema === SYSTEM_SCHEMA) throw new SqlError('42501', `permission denied to create "${schema}.${name}"`);
    if (!this.hasSchema(schema)) throw missingSchema(schema);
    return { schema, name };
  }

  /** Files and statistics are found when first asked for: an INSERT or a Describe needs neither. */
  snapshotOf(table: Table): TableSnapshot {
    const { columns, layout, analysis } = table;
    const files = once(() => (table.kind === 'managed' ? table.files : this.services.external.filesOf(table)));
    const statistics = once(() => withAnalysis(fileStatistics(files(), columns.length), columns, analysis));
    return {
      name: displayName(table),
      columns,
      layout,
      cache: this.services.cache.get(table.oid),
      get files() {
        return files();
      },
      get statistics() {
        return statistics();
      },
    };
  }

  private namesIn(schema: string): ReadonlyMap<string, unknown> | undefined {
    return schema === SYSTEM_SCHEMA ? SYSTEM_VIEWS : this.transaction.state.schemas.get(schema)?.relations;
  }

  private qualify({ schema, name }: RelationName): QualifiedName | undefined {
    const found = (schema === undefined ? this.lookupPath : [schema]).find((each) => this.namesIn(each)?.has(name));
    return found === undefined ? undefined : { schema: found, name };
  }

  private viewRelation(name: QualifiedName, view: View): Relation {
    this.standIns.note({ relation: view });
    const relation = { ...name, kind: 'view', view: definitionOf(view) } as const;
    if (!this.services.viewCache.levelOf(view)) return relation;
    return { ...relation, throughCache: (expand) => this.standIns.read(view, expand) };
  }

  private systemRelation(name: QualifiedName): Relation | undefined {
    this.standIns.note({ isSystem: true });
    const view = SYSTEM_VIEWS.get(name.name);
    const facts = systemFacts(this.services, this.transaction.state);
    return view && { ...name, kind: 'system', columns: view.columns, rows: view.rows(facts) };
  }

  private remembered(key: number | string, make: () => TableSnapshot): TableSnapshot {
    const snapshot = this.snapshots.get(key) ?? make();
    this.snapshots.set(key, snapshot);
    return snapshot;
  }
}
