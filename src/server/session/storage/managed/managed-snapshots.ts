import type { ManagedTable } from '../../../../catalog/state.js';
import type { TableSnapshot } from '../../../../catalog/tables/table.js';
import type { AsOf } from '../../../../planner/binder/statement.js';
import type { Services } from '../../services.js';
import { lazySnapshot } from '../lazy-snapshot.js';
import { filesAndHeld } from './held-files.js';

export function managedSnapshot(latest: ManagedTable, { cache, catalog }: Services, asOf?: AsOf): TableSnapshot {
  const table = asOf ? catalog.history.tableAt(latest, asOf) : latest;
  return lazySnapshot(table, () => filesAndHeld(table), asOf ? undefined : cache.get(table.oid));
}
