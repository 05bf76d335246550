import { Rights } from '../../../catalog/access/privileges.js';
import { SqlError } from '../../../catalog/errors.js';
import { type CatalogState, type Table, tablesIn } from '../../../catalog/state.js';
import type { CatalogImage } from '../../../catalog/system/image.js';
import type { CacheFacts, SystemFacts } from '../../../catalog/system/views.js';
import type { DataFile } from '../../../catalog/tables/table.js';
import { historyFacts } from '../history/view-facts.js';
import type { Services } from '../services.js';
import { partitionPath } from '../storage/data-file.js';
import { externalSnapshot } from '../storage/external/external-snapshots.js';
import type { Loads } from './loads.js';

export const cachedTables = ({ engine, cache, viewCache }: Services, state: CatalogState): CacheFacts[] =>
  [...state.relations.values()].flatMap((table): CacheFacts[] => {
    if (table.kind === 'view') {
      const level = viewCache.levelOf(table);
      return level ? [{ table, level, ...viewCache.usageOf(table) }] : [];
    }
    const entry = cache.get(table.oid);
    return entry ? [{ table, level: entry.level, ...engine.cacheUsage(entry.key) }] : [];
  });

export function systemFacts(services: Services, { state, role }: CatalogImage, loads: Loads): SystemFacts {
  const { engine } = services;
  const rights = new Rights(state.roles, role);
  // One external table whose location is gone must not hide the files of all the others.
  const readableFiles = (table: Table): readonly DataFile[] => {
    try {
      return table.kind === 'managed' ? table.files : externalSnapshot(table, services, loads).files;
    } catch (error) {
      if (error instanceof SqlError) return [];
      throw error;
    }
  };
  const tables = (): Table[] => tablesIn(state).filter((table) => rights.has('SELECT', 'relation', table));
  return {
    ...historyFacts(services.history, rights, loads),
    executors: () => engine.executors(),
    files: () =>
      tables().flatMap((table) =>
        readableFiles(table).map((file) => ({ table, file, partition: partitionPath(file, table) || null })),
      ),
    managedTables: () => tables().filter((table) => table.kind === 'managed'),
    cachedTables: () => cachedTables(services, state).filter(({ table }) => rights.has('SELECT', 'relation', table)),
  };
}
