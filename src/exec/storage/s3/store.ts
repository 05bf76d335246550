import { SqlError } from '../../../catalog/errors.js';
import type { FileIdentity } from '../../../catalog/tables/table.js';
import { byName, type FolderEntry, type Store } from '../store.js';
import { addressOf } from './address.js';
import { currentConfig, s3 } from './blocking.js';
import { failure } from './errors.js';
import { S3Input } from './input.js';
import { S3Output } from './output.js';

/** Tools make an empty object to stand for a folder. */
const isMarker = ({ path }: FileIdentity): boolean => path.endsWith('/') || path.endsWith('_$folder$');

function hasObjects(folder: string): boolean {
  return s3.list(currentConfig(), `${folder}/`, { limit: 1 }).wait().files.length > 0;
}

/** The object at a path, unless it only stands for a folder. */
export function objectAt(path: string): FileIdentity | undefined {
  if (!addressOf(path).key) return undefined;
  try {
    const file = s3.identify(currentConfig(), path).wait();
    return file?.size === 0 && hasObjects(path) ? undefined : file;
  } catch (error) {
    // A policy for `folder/*` denies `folder` itself.
    if (error instanceof SqlError && error.code === '42501' && mayList(path)) return undefined;
    throw error;
  }
}

function mayList(folder: string): boolean {
  try {
    return hasObjects(folder);
  } catch {
    return false;
  }
}

/** The entries of every folder under `folder`, as far as their paths go on with `start`, from one paged listing. */
export function listTree(folder: string, start = ''): Map<string, FolderEntry[]> {
  const tree = new Map<string, FolderEntry[]>();
  const enter = (path: string, identity?: FileIdentity): void => {
    const parent = path.slice(0, path.lastIndexOf('/'));
    if (!tree.has(parent)) {
      tree.set(parent, []);
      if (parent !== folder) enter(parent);
    }
    tree.get(parent)?.push({ name: path.slice(parent.length + 1), path, isFolder: !identity, identity });
  };
  const { files } = s3.list(currentConfig(), `${folder}/${start}`).wait();
  for (const file of files) if (!isMarker(file)) enter(file.path, file);
  for (const [path, entries] of tree) {
    tree.set(path, entries.filter((entry) => entry.identity?.size !== 0 || !tree.has(entry.path)).sort(byName));
  }
  return tree;
}

export const s3Store: Store = {
  kindOf: (path) => (objectAt(path) ? 'file' : hasObjects(path) || !addressOf(path).key ? 'folder' : undefined),
  identify(path) {
    const file = addressOf(path).key && s3.identify(currentConfig(), path).wait();
    if (!file) throw failure({ verb: 'read S3 object', path }, '58P01', 'no such object');
    return file;
  },
  openFile: (identity) => new S3Input(identity),
  createFile: (path) => new S3Output(path),
  listFolder(folder) {
    const { files, folders } = s3.list(currentConfig(), `${folder}/`, { oneLevel: true }).wait();
    const entry = (path: string) => ({ name: path.slice(folder.length + 1), path });
    const isFolder = new Set(folders);
    return [
      ...folders.map((path) => ({ ...entry(path), isFolder: true })),
      ...files
        .filter((file) => !isMarker(file) && !(file.size === 0 && isFolder.has(file.path)))
        .map((identity) => ({ ...entry(identity.path), isFolder: false, identity })),
    ].sort(byName);
  },
  move: (from, to) => s3.move(currentConfig(), from, to).wait(),
  removeTree: (path) => s3.removeTree(currentConfig(), path).wait(),
};
