import { resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { SqlError, unsupported } from '../../../catalog/errors.js';
import { parsePartitionFolder } from '../../../catalog/tables/partition-path.js';
import type { FileIdentity } from '../../../catalog/tables/table.js';
import { type FolderEntry, identify, isRemote, kindOf, listFolder, parentPath } from '../../../exec/storage/index.js';
import { normalS3Path } from '../../../exec/storage/s3/address.js';
import { listTree, objectAt } from '../../../exec/storage/s3/store.js';

export interface ListedFile extends FileIdentity {
  /** The `name=value` folders between the location and the file. */
  readonly partition: readonly { readonly name: string; readonly text: string | null }[];
}

type Lister = (folder: string) => readonly FolderEntry[];

const WILDCARD = /[*?[{]/;
const GLOB_OPTIONS = { dot: true, noextglob: true, nonegate: true, posix: true };

/** Spark's rule, which passes over `_SUCCESS`, `_temporary` and `.crc` files, but not a partition such as `_day=1`. */
const isHidden = (name: string): boolean => name.startsWith('.') || (name.startsWith('_') && !name.includes('='));

const nothingAt = (location: string): SqlError => new SqlError('58P01', `there is no file or folder "${location}"`);

const stepsBelow = (base: string, path: string): string[] =>
  path
    .slice(base.length)
    .split(isRemote(path) ? '/' : sep)
    .filter(Boolean);

export function absoluteLocation(location: string): string {
  const scheme = /^([a-z][a-z0-9+.-]*):\/\//i.exec(location)?.[1];
  if (location.includes('\0')) throw new SqlError('22023', 'the location is not a path');
  if (/^s3a?$/i.test(scheme ?? '')) return normalS3Path(location);
  if (scheme !== undefined && scheme !== 'file') throw unsupported(`a location at ${scheme}://`);
  const path = location.replace(/^file:(\/\/)?(?=\/)/, '');
  if (path === '') throw new SqlError('22023', 'the location is not a path');
  return resolve(path);
}

/** A file at or under `base`. */
export function listedFile(path: string, base: string, identity = identify(path)): ListedFile {
  const folders = stepsBelow(base, path).slice(0, -1);
  return { ...identity, partition: folders.flatMap((folder) => parsePartitionFolder(folder) ?? []) };
}

/** The files that the steps of a pattern lead to. A folder that it matches stands for all the files under it. */
function filesMatching(list: Lister, folder: string, [step, ...rest]: readonly string[]): FolderEntry[] {
  const children = list(folder).filter(({ name }) => !isHidden(name));
  if (step === '**') {
    const deeper = children.filter((child) => child.isFolder);
    const here = filesMatching(list, folder, rest);
    return [...here, ...deeper.flatMap(({ path }) => filesMatching(list, path, [step, ...rest]))];
  }
  const matches = step === undefined ? () => true : picomatch(step.replace(/[()|]/g, '\\$&'), GLOB_OPTIONS);
  return children
    .filter(({ name }) => matches(name))
    .flatMap((child) => (child.isFolder ? filesMatching(list, child.path, rest) : rest.length > 0 ? [] : [child]));
}

function expand(list: Lister, base: string, steps: readonly string[]): ListedFile[] {
  const byPath = new Map(filesMatching(list, base, steps).map((entry) => [entry.path, entry]));
  return [...byPath.values()].map(({ path, identity }) => listedFile(path, base, identity));
}

function listLocal(location: string): ListedFile[] {
  let base = location;
  while (!kindOf(base)) base = parentPath(base);
  if (base === location && kindOf(base) === 'file') return [listedFile(location, parentPath(location))];
  const steps = stepsBelow(base, location);
  if (steps.length > 0 && !(WILDCARD.test(steps[0]) && kindOf(base) === 'folder')) throw nothingAt(location);
  return expand(listFolder, base, steps);
}

/** One paged listing gives the whole tree, with each object's size and version. */
function listRemote(location: string): ListedFile[] {
  const object = objectAt(location);
  if (object) return [listedFile(location, parentPath(location), object)];
  for (let base = location; ; base = parentPath(base)) {
    const steps = stepsBelow(base, location);
    const [literalStart] = (steps[0] ?? '').split(/[*?[{\\]/);
    const tree = listTree(base, literalStart);
    const isPattern = steps.length === 0 || WILDCARD.test(steps[0]);
    if (tree.size > 0 && isPattern) return expand((folder) => tree.get(folder) ?? [], base, steps);
    if (WILDCARD.test(base)) continue;
    if (kindOf(base) === 'folder') return [];
    throw nothingAt(location);
  }
}

/** The data files at an absolute location: a file, a folder or a glob. A name that exists is never taken for a glob. */
export function listFiles(location: string): ListedFile[] {
  try {
    return isRemote(location) ? listRemote(location) : listLocal(location);
  } catch (error) {
    throw SqlError.from(error);
  }
}
