import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { ExternalTable } from '../../../catalog/state.js';
import { fileStatistics } from '../../../catalog/statistics.js';
import type { DataFile, FileIdentity, TableSnapshot } from '../../../catalog/table.js';
import { describeFile, type TableShape } from './data-file.js';
import { discoverShape } from './discovery.js';
import { absoluteLocation, type ListedFile, listFiles } from './listing.js';

const REMEMBERED_PATHS = 32;

const sameVersion = (a: FileIdentity, b: FileIdentity): boolean =>
  a.path === b.path && a.size === b.size && a.modified === b.modified;

export const sameVersions = (a: readonly FileIdentity[], b: readonly FileIdentity[]): boolean =>
  a === b || (a.length === b.length && a.every((file, i) => sameVersion(file, b[i])));

/** An unchanged list is returned itself, so that what was worked out from it stays valid. */
function describeAll(listed: readonly ListedFile[], shape: TableShape, known: readonly DataFile[] = []) {
  if (sameVersions(listed, known)) return known;
  const byPath = new Map(known.map((file) => [file.path, file]));
  return listed.map((file) => {
    const before = byPath.get(file.path);
    return before && sameVersion(before, file) ? before : describeFile(file, shape);
  });
}

/** Files that are not ours. Every use lists them afresh, but reads the footers of new and changed ones only. */
export class ExternalFiles {
  /** By a table's columns, which its summaries depend on and which last as long as it does. */
  private readonly tables = new WeakMap<ExternalTable['columns'], readonly DataFile[]>();
  /** Least recently used first. */
  private readonly paths = new Map<string, TableSnapshot>();

  filesOf(table: ExternalTable): readonly DataFile[] {
    const files = describeAll(listFiles(table.location), table, this.tables.get(table.columns));
    this.tables.set(table.columns, files);
    return files;
  }

  readParquet(path: string): TableSnapshot {
    const location = absoluteLocation(path);
    const listed = listFiles(location);
    const known = this.paths.get(location);
    const snapshot = known && sameVersions(listed, known.files) ? known : discover(location, listed, known);
    this.paths.delete(location);
    this.paths.set(location, snapshot);
    const [oldest] = this.paths.keys();
    if (this.paths.size > REMEMBERED_PATHS) this.paths.delete(oldest);
    return snapshot;
  }
}

function discover(location: string, listed: readonly ListedFile[], known?: TableSnapshot): TableSnapshot {
  const shape = discoverShape(location, listed, { layout: { partitionBy: [] } });
  const sameShape = isDeepStrictEqual(shape, { columns: known?.columns, layout: known?.layout });
  const files = describeAll(listed, shape, sameShape ? known?.files : undefined);
  return { name: basename(location), ...shape, files, statistics: fileStatistics(files, shape.columns.length) };
}
