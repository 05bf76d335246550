import type { DataFile } from '../../../../catalog/tables/table.js';
import { identify, isRemote, withFootersAhead } from '../../../../exec/storage/index.js';
import { listTree } from '../../../../exec/storage/s3/store.js';
import { describeFile, type TableShape } from '../data-file.js';
import { listedFile } from '../listing.js';

/** Describes the files that tasks have written under a directory. For a remote one, this needs a side thread. */
export function describeWritten(directory: string, paths: readonly string[], shape: TableShape): DataFile[] {
  const entries = isRemote(directory) && paths.length > 1 ? [...listTree(directory).values()].flat() : [];
  const known = new Map(entries.map(({ path, identity }) => [path, identity]));
  const files = paths.map((path) => listedFile(path, directory, known.get(path) ?? identify(path)));
  return Array.from(withFootersAhead(files), (file) => describeFile(file, shape));
}
