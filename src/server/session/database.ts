import { resolve } from 'node:path';
import { OWNER } from '../../catalog/access/roles.js';
import { Catalog } from '../../catalog/catalog.js';
import { configuredValues, type SettingValues } from '../../catalog/settings/values.js';
import { Engine } from '../../exec/driver/engine.js';
import { shareStorageSettings } from '../../exec/storage/thread-context.js';
import { Accounts } from './access/accounts.js';
import { newVerifier } from './access/verifier.js';
import { ViewCache } from './cached-views/view-cache.js';
import { History } from './history/history.js';
import { logEndedQuery } from './history/query-log.js';
import { IdleCursors } from './portals/idle-cursors.js';
import { SessionRegistry } from './registry.js';
import { createSample } from './sample.js';
import type { Services } from './services.js';
import { type ConnectOptions, Session } from './session.js';
import { ServerStatus } from './status.js';
import { ExternalFiles } from './storage/external/external-files.js';
import { DataDirectory } from './storage/managed/data-directory.js';
import type { Warehouse } from './storage/managed/warehouse.js';
import { TableCache } from './storage/table-cache.js';
import { LockTable } from './transactions/locks.js';

export interface DatabaseOptions {
  readonly dataDirectory: string;
  /** Who starts the executors; by default this process, on this machine. */
  readonly master?: string;
  readonly executors: number;
  readonly executorCores: number;
  /** Bytes for each executor. */
  readonly executorMemory: number;
  /** The server's settings, and what every session starts from. */
  readonly conf: Readonly<Record<string, string>>;
  /** The owner's. With one, every user must log in. */
  readonly password?: string;
}

/** One data directory and its executors, shared by every session. */
export class Database {
  private constructor(
    readonly accounts: Accounts,
    private readonly directory: DataDirectory,
    private readonly services: Services,
    readonly settings: SettingValues,
  ) {}

  /** A bad setting, a locked directory or a newer format is a SqlError whose message is one line, fit to print. */
  static async open({ dataDirectory, conf, password, ...pool }: DatabaseOptions): Promise<Database> {
    const settings = configuredValues(conf);
    shareStorageSettings(settings);
    const verifier = password === undefined ? undefined : await newVerifier(password);
    const directory = DataDirectory.open(dataDirectory, settings);
    try {
      const { metastore, warehouse } = directory;
      const catalog = new Catalog(metastore, warehouse.base);
      await warehouse.follow(catalog);
      const scratchDirectory = resolve(settings['spark.local.dir'] || directory.scratch);
      const engine = await Engine.start({ ...pool, dataDirectory: directory.path, scratchDirectory, settings });
      const cache = new TableCache(engine);
      const viewCache = new ViewCache(warehouse, engine, catalog);
      catalog.onUnreachable = (relation) => {
        cache.remove(relation.oid);
        if (relation.kind === 'managed') warehouse.removeTable(relation.oid);
      };
      const services: Services = {
        catalog,
        engine,
        warehouse,
        cache,
        viewCache,
        scratchDirectory,
        external: new ExternalFiles(),
        sessions: new SessionRegistry(settings.max_connections),
        history: new History(directory.path, settings),
        locks: new LockTable(),
        idleCursors: new IdleCursors(),
      };
      services.history.onFinished(logEndedQuery);
      return new Database(new Accounts(catalog, verifier), directory, services, settings);
    } catch (error) {
      directory.close();
      throw error;
    }
  }

  get status(): ServerStatus {
    return new ServerStatus(this.services);
  }

  /** For the driver's own scratch files. */
  get scratchDirectory(): string {
    return this.services.scratchDirectory;
  }

  /** For files that executors must read. */
  get warehouse(): Pick<Warehouse, 'newTransientDirectory' | 'put' | 'removeWrite'> {
    return this.services.warehouse;
  }

  get history(): History {
    return this.services.history;
  }

  /** For a user who has authenticated. Throws when the role may not connect, or a start-up parameter is refused. */
  connect(options: ConnectOptions): Session {
    const login = this.accounts.loginOf(options.user);
    return this.services.sessions.open(login, (id) => new Session(id, login, this.services, this.settings, options));
  }

  /** Creates the schema `sample`, a small generated star schema, unless it exists. */
  async createSample(): Promise<void> {
    if (this.services.catalog.state.schemas.has('sample')) return;
    const session = this.connect({ user: OWNER, database: OWNER });
    try {
      await createSample(session);
    } finally {
      await session.close();
    }
  }

  /** From now on, new sessions and new statements are refused. */
  beginToDrain(): void {
    this.services.sessions.isDraining = true;
  }

  /** A session has work that closing would cut short. */
  get isBusy(): boolean {
    return this.services.sessions.all().some(({ isBusy }) => isBusy);
  }

  /** Ends every session, rolling back what is open, and stops the executors. */
  async close(): Promise<void> {
    await Promise.all(this.services.sessions.all().map((session) => session.close()));
    this.services.viewCache.clear();
    await this.services.engine.close();
    this.history.close();
    await this.services.warehouse.close();
    this.directory.close();
  }
}
