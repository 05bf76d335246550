import { unsupported } from '../../../catalog/errors.js';
import type { ManagedTable } from '../../../catalog/state.js';
import type { TableSnapshot } from '../../../catalog/table.js';
import type { AsOf } from '../../../planner/binder/statement.js';
import type { Services } from '../services.js';
import { lazySnapshot } from './lazy-snapshot.js';

export function managedSnapshot(table: ManagedTable, { cache }: Services, asOf?: AsOf): TableSnapshot {
  if (asOf) throw unsupported('AS OF');
  return lazySnapshot(table, () => table.files, cache.get(table.oid));
}
