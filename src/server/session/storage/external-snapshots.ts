import { unsupported } from '../../../catalog/errors.js';
import type { ExternalTable } from '../../../catalog/state.js';
import type { TableSnapshot } from '../../../catalog/table.js';
import type { AsOf, SourceRequest } from '../../../planner/binder/statement.js';
import type { Loads } from '../loads.js';
import type { Services } from '../services.js';
import { lazySnapshot } from './lazy-snapshot.js';

export function externalSnapshot(
  table: ExternalTable,
  { external, cache }: Services,
  _loads: Loads,
  asOf?: AsOf,
): TableSnapshot {
  if (asOf) throw unsupported('AS OF');
  return lazySnapshot(table, () => external.filesOf(table), cache.get(table.oid));
}

export const sourceSnapshot = (request: SourceRequest, { external }: Services, loads: Loads): TableSnapshot =>
  loads.get(JSON.stringify(request), () => external.readParquet(request.location));
