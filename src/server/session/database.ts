import { join, resolve } from 'node:path';
import { Catalog } from '../../catalog/catalog.js';
import { configuredValues, type SettingValues } from '../../catalog/setting-values.js';
import { Engine } from '../../exec/driver/engine.js';
import { ViewCache } from './cached-views/view-cache.js';
import { createSample } from './sample.js';
import type { Services } from './services.js';
import { type ConnectOptions, OWNER, Session } from './session.js';
import { DataDirectory } from './storage/data-directory.js';
import { ExternalFiles } from './storage/external-files.js';
import { TableCache } from './table-cache.js';

export interface DatabaseOptions {
  readonly dataDirectory: string;
  readonly executors: number;
  readonly executorCores: number;
  /** Bytes for each executor. */
  readonly executorMemory: number;
  /** The server's settings, and what every session starts from. */
  readonly conf: Readonly<Record<string, string>>;
}

/** One data directory and its executors, shared by every session. */
export class Database {
  private readonly sessions = new Set<Session>();
  private lastSessionId = 0;

  private constructor(
    private readonly directory: DataDirectory,
    private readonly services: Services,
    private readonly settings: SettingValues,
  ) {}

  /** A bad setting, a locked directory or a newer format is a SqlError whose message is one line, fit to print. */
  static async open({ dataDirectory, conf, ...pool }: DatabaseOptions): Promise<Database> {
    const settings = configuredValues(conf);
    const directory = DataDirectory.open(dataDirectory);
    try {
      const { metastore, warehouse } = directory;
      const catalog = new Catalog(metastore, directory.path);
      warehouse.removeUnpublished(catalog.state);
      const scratchDirectory = resolve(settings['spark.local.dir'] || directory.scratch);
      const engine = await Engine.start({ ...pool, scratchDirectory, settings });
      const cache = new TableCache(engine);
      // Every executor must reach these files, so they cannot go under spark.local.dir.
      const viewCache = new ViewCache(join(directory.scratch, 'cached-views'), engine, catalog);
      catalog.onUnreachable = (relation) => {
        cache.remove(relation.oid);
        if (relation.kind === 'managed') warehouse.removeTable(relation.oid);
      };
      const services = { catalog, engine, warehouse, cache, viewCache, external: new ExternalFiles() };
      return new Database(directory, services, settings);
    } catch (error) {
      directory.close();
      throw error;
    }
  }

  /** Throws a SqlError when a start-up parameter is unknown or cannot be honoured. */
  connect(options: ConnectOptions): Session {
    const session = new Session(++this.lastSessionId, this.services, this.settings, options, () =>
      this.sessions.delete(session),
    );
    this.sessions.add(session);
    return session;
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

  /** Ends every session, rolling back what is open, and stops the executors. */
  async close(): Promise<void> {
    await Promise.all([...this.sessions].map((session) => session.close()));
    this.services.viewCache.clear();
    await this.services.engine.close();
    this.directory.close();
  }
}
