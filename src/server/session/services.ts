import type { Catalog } from '../../catalog/catalog.js';
import type { Engine } from '../../exec/driver/engine.js';
import type { ViewCache } from './cached-views/view-cache.js';
import type { History } from './history/history.js';
import type { IdleCursors } from './portals/idle-cursors.js';
import type { SessionRegistry } from './registry.js';
import type { ExternalFiles } from './storage/external/external-files.js';
import type { Warehouse } from './storage/managed/warehouse.js';
import type { TableCache } from './storage/table-cache.js';
import type { LockTable } from './transactions/locks.js';

/** What all sessions share. */
export interface Services {
  readonly catalog: Catalog;
  readonly engine: Engine;
  readonly warehouse: Warehouse;
  readonly external: ExternalFiles;
  readonly cache: TableCache;
  readonly viewCache: ViewCache;
  readonly sessions: SessionRegistry;
  readonly history: History;
  readonly locks: LockTable;
  readonly idleCursors: IdleCursors;
  /** For the driver's own scratch files. */
  readonly scratchDirectory: string;
}
