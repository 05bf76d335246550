import { unsupported } from '../../../../catalog/errors.js';
import type { ExternalTable } from '../../../../catalog/state.js';
import type { StorageFormat } from '../../../../catalog/tables/table.js';
import type { AsOf } from '../../../../planner/binder/statement.js';
import type { Loads } from '../../binding/loads.js';
import { versionKey } from '../data-file.js';
import { absoluteLocation } from '../listing.js';
import { TABLE_SOURCES } from '../sources/index.js';
import type { Contents } from '../sources/source.js';
import type { Declared } from './discovery.js';
import { readFiles } from './file-source.js';

const REMEMBERED_PATHS = 32;

/** Data that is named by its place. A source such as jdbc has an empty location. */
interface PlaceRequest {
  readonly format: StorageFormat;
  readonly locations: readonly string[];
  readonly declared: Declared;
}

type Pending = Contents | Promise<Contents>;
type Version = Parameters<typeof versionKey>[0];

export const sameVersions = (a: readonly Version[], b: readonly Version[]): boolean =>
  a === b || (a.length === b.length && a.every((file, i) => file === b[i] || versionKey(file) === versionKey(b[i])));

export const resolvedLocation = (format: string, location: string): string =>
  location === '' && TABLE_SOURCES.has(format) ? '' : absoluteLocation(location);

/** A source has a layout of its own, which a statement can only repeat. */
function checkLayout(
  { partitionBy, bucketing }: Declared['layout'],
  { columns, layout }: Contents,
  format: string,
): void {
  const key = (names: readonly { name: string }[]): string =>
    JSON.stringify(names.map(({ name }) => name.toLowerCase()));
  if (
    bucketing ||
    (partitionBy.length > 0 && key(partitionBy) !== key(layout.partitionBy.map((place) => columns[place])))
  ) {
    throw unsupported(`a PARTITIONED BY or CLUSTERED BY that the ${format} source does not have`);
  }
}

function thenKeep(pending: Pending, keep: (contents: Contents) => void): Pending {
  const kept = (contents: Contents): Contents => {
    keep(contents);
    return contents;
  };
  return pending instanceof Promise ? pending.then(kept) : kept(pending);
}

/** Data that is not ours. It is looked at afresh for each statement, knowing what was there the last time. */
export class ExternalFiles {
  /** By a table's columns, which its summaries depend on and which last as long as it does. */
  private readonly tables = new WeakMap<ExternalTable['columns'], Contents>();
  /** Least recently used first. */
  private readonly places = new Map<string, Contents>();

  remember(table: ExternalTable, contents: Contents): void {
    this.tables.set(table.columns, contents);
  }

  forget(table: ExternalTable): void {
    this.tables.delete(table.columns);
  }

  readTable(table: ExternalTable, loads: Loads, signal: AbortSignal, asOf?: AsOf): Pending {
    const { location, columns, layout, options } = table;
    const before = this.tables.get(columns);
    const source = TABLE_SOURCES.get(table.format);
    if (asOf && table.format !== 'delta') throw unsupported(`AS OF on a table that is USING ${table.format}`);
    const format = { name: table.format, options };
    const pending = source
      ? source().then((loaded) =>
          loaded.read({ location, options, columns, isStored: true, asOf }, { signal, loads, before }),
        )
      : readFiles({ locations: [location], format, shape: { columns, layout } }, signal, before);
    return asOf ? pending : thenKeep(pending, (contents) => this.remember(table, contents));
  }

  readPlace(request: PlaceRequest, loads: Loads, signal: AbortSignal): Pending {
    const { format, locations, declared } = request;
    const key = JSON.stringify(request);
    const before = this.places.get(key);
    const source = TABLE_SOURCES.get(format.name);
    if (source && locations.length > 1) throw unsupported(`a list of locations for ${format.name}`);
    const query = { location: locations[0], options: format.options, columns: declared.columns };
    const pending = source
      ? source().then((loaded) => loaded.read(query, { signal, loads, before }))
      : readFiles(request, signal, before);
    return thenKeep(pending, (contents) => {
      if (source) checkLayout(declared.layout, contents, format.name);
      this.places.delete(key);
      this.places.set(key, contents);
      const [oldest] = this.places.keys();
      if (this.places.size > REMEMBERED_PATHS) this.places.delete(oldest);
    });
  }
}
