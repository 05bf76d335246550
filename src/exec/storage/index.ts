// Files by path, local or remote. Every call blocks, so a remote path is for slots and side threads only.
import { unsupported } from '../../catalog/errors.js';
import type { FileIdentity } from '../../catalog/table.js';
import { localStore } from './local.js';
import { isRemote } from './paths.js';
import type { FolderEntry, InputFile, NewFile, Store } from './store.js';

export { isRemote, joinPath, parentPath } from './paths.js';
export type { ByteRange, FolderEntry, InputFile, NewFile } from './store.js';

function storeOf(path: string): Store {
  if (isRemote(path)) throw unsupported('a location at s3://');
  return localStore;
}

/** Undefined when nothing is there. */
export const kindOf = (path: string): 'file' | 'folder' | undefined => storeOf(path).kindOf(path);

export const identify = (path: string): FileIdentity => storeOf(path).identify(path);

export const openFile = (identity: FileIdentity): InputFile => storeOf(identity.path).openFile(identity);

export function readWhole(identity: FileIdentity): Uint8Array {
  const bytes = new Uint8Array(identity.size);
  const file = openFile(identity);
  try {
    file.read(bytes, 0, bytes.length, 0);
  } finally {
    file.close();
  }
  return bytes;
}

/** Makes the folders that it needs. The name must be a new one. */
export const createFile = (path: string): NewFile => storeOf(path).createFile(path);

/** In the order of their names. A folder that is not there has nothing in it. */
export const listFolder = (path: string): FolderEntry[] => storeOf(path).listFolder(path);

/** Moves a file or a folder within one store. A file replaces the file that is there. Only a local move is atomic. */
export const move = (from: string, to: string): void => storeOf(from).move(from, to);

/** Removes a file, or a folder with all in it, if there is one. */
export const removeTree = (path: string): void => storeOf(path).removeTree(path);
