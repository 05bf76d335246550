import { basename } from 'node:path';
import { SqlError } from '../../../../catalog/errors.js';
import type { ExternalTable } from '../../../../catalog/state.js';
import { fileStatistics } from '../../../../catalog/tables/statistics.js';
import type { TableSnapshot } from '../../../../catalog/tables/table.js';
import type { AsOf, SourceRequest } from '../../../../planner/binder/statement.js';
import type { Loads } from '../../binding/loads.js';
import type { Services } from '../../services.js';
import { lazySnapshot } from '../lazy-snapshot.js';
import type { Contents } from '../sources/source.js';
import { resolvedLocation } from './external-files.js';

function orError(read: () => Contents | Promise<Contents>): Contents | SqlError | Promise<Contents | SqlError> {
  try {
    const pending = read();
    return pending instanceof Promise ? pending.catch((error: unknown) => SqlError.from(error)) : pending;
  } catch (error) {
    return SqlError.from(error);
  }
}

/** The table as its source has it now, which for a Delta table may be with other columns than at its creation. */
function asFound(table: ExternalTable, { columns, layout }: Contents): ExternalTable {
  const idOf = (name: string): number => table.columns.find((column) => column.name === name)?.id ?? 0;
  return { ...table, layout, columns: columns.map((column) => ({ ...column, id: idOf(column.name) })) };
}

/** A location that cannot be read fails only the statements that need its files. */
export function externalSnapshot(
  table: ExternalTable,
  { external, cache }: Services,
  loads: Loads,
  asOf?: AsOf,
): TableSnapshot {
  const key = `table ${table.oid} ${asOf ? Object.entries(asOf).join() : ''}`;
  const found = loads.get(key, (signal) => orError(() => external.readTable(table, loads, signal, asOf)));
  if (!(found instanceof SqlError)) {
    const shown = table.format === 'delta' ? asFound(table, found) : table;
    return lazySnapshot(shown, () => found.files, cache.get(table.oid), found.format);
  }
  const fail = (): never => {
    throw found;
  };
  return asOf ? fail() : lazySnapshot(table, fail, cache.get(table.oid));
}

const snapshots = new WeakMap<Contents, TableSnapshot>();

export function sourceSnapshot(request: SourceRequest, { external }: Services, loads: Loads): TableSnapshot {
  const { format, location, otherLocations = [], columns } = request;
  const locations = [location, ...otherLocations].map((path) => resolvedLocation(format.name, path));
  const place = { format, locations, declared: { columns, layout: { partitionBy: [] } } };
  const found = loads.get(JSON.stringify(place), (signal) => external.readPlace(place, loads, signal));
  const { title = basename(locations[0]), version: _version, ...contents } = found;
  const snapshot = snapshots.get(found) ?? {
    ...contents,
    name: title,
    statistics: fileStatistics(found.files, found.columns.length),
  };
  snapshots.set(found, snapshot);
  return snapshot;
}
