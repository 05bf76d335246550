import { readdirSync, type Stats, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { SqlError, unsupported } from '../../../catalog/errors.js';
import { parsePartitionFolder } from '../../../catalog/partition-path.js';
import type { FileIdentity } from '../../../catalog/table.js';
import { identify } from '../../../exec/formats/parquet/footer.js';

export interface ListedFile extends FileIdentity {
  /** The `name=value` folders between the location and the file. */
  readonly partition: readonly { readonly name: string; readonly text: string | null }[];
}

const WILDCARD = /[*?[{]/;
const GLOB_OPTIONS = { dot: true, noextglob: true, nonegate: true, posix: true };

/** Spark's rule, which passes over `_SUCCESS`, `_temporary` and `.crc` files, but not a partition such as `_day=1`. */
const isHidden = (name: string): boolean => name.startsWith('.') || (name.startsWith('_') && !name.includes('='));

/** Undefined when nothing is there, as when a step of the path is a file. */
function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw error;
  }
}

const exists = (path: string): boolean => statOf(path) !== undefined;
const isFolder = (path: string): boolean => statOf(path)?.isDirectory() ?? false;

export function absoluteLocation(location: string): string {
  const scheme = /^([a-z][a-z0-9+.-]*):\/\//i.exec(location)?.[1];
  if (scheme !== undefined && scheme !== 'file') throw unsupported(`a location at ${scheme}://`);
  const path = location.replace(/^file:(\/\/)?(?=\/)/, '');
  if (path === '' || path.includes('\0')) throw new SqlError('22023', 'the location is not a path');
  return resolve(path);
}

export function listedFile(path: string, base: string): ListedFile {
  const folders = relative(base, dirname(path)).split(sep);
  return { ...identify(path), partition: folders.flatMap((folder) => parsePartitionFolder(folder) ?? []) };
}

function children(folder: string): { name: string; path: string; isFolder: boolean }[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !isHidden(name))
    .map((entry) => {
      const path = join(folder, entry.name);
      return { name: entry.name, path, isFolder: entry.isSymbolicLink() ? isFolder(path) : entry.isDirectory() };
    })
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** The files that the steps of a pattern lead to. A folder that it matches stands for all the files under it. */
function filesMatching(folder: string, [step, ...rest]: readonly string[]): string[] {
  if (step === '**') {
    const deeper = children(folder).filter((child) => child.isFolder);
    return [...filesMatching(folder, rest), ...deeper.flatMap(({ path }) => filesMatching(path, [step, ...rest]))];
  }
  const matches = step === undefined ? () => true : picomatch(step.replace(/[()|]/g, '\\$&'), GLOB_OPTIONS);
  return children(folder)
    .filter(({ name }) => matches(name))
    .flatMap((child) => (child.isFolder ? filesMatching(child.path, rest) : rest.length > 0 ? [] : [child.path]));
}

function list(location: string): ListedFile[] {
  // A name that exists is taken as it is, whatever characters it has.
  let base = location;
  while (!exists(base)) base = dirname(base);
  if (base === location && !isFolder(base)) return [listedFile(location, dirname(location))];
  const steps = relative(base, location).split(sep).filter(Boolean);
  if (steps.length > 0 && !(WILDCARD.test(steps[0]) && isFolder(base))) {
    throw new SqlError('58P01', `there is no file or folder "${location}"`);
  }
  return [...new Set(filesMatching(base, steps))].map((path) => listedFile(path, base));
}

/** The data files at an absolute location: a file, a folder or a glob. */
export function listFiles(location: string): ListedFile[] {
  try {
    return list(location);
  } catch (error) {
    throw SqlError.from(error);
  }
}
