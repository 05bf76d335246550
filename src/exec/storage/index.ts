// Files by path, local or remote. Every call blocks, so a remote path is for slots and side threads only.
import type { FileIdentity } from '../../catalog/tables/table.js';
import { counted } from './counted.js';
import { localStore } from './local.js';
import { isRemote } from './paths.js';
import { withTailsAhead } from './s3/input.js';
import { s3Store } from './s3/store.js';
import type { FolderEntry, InputFile, NewFile, Store } from './store.js';

export { isRemote, joinPath, parentPath } from './paths.js';
export type { ByteRange, FolderEntry, InputFile, NewFile } from './store.js';

const storeOf = (path: string): Store => (isRemote(path) ? s3Store : localStore);

/** Undefined when nothing is there. */
export const kindOf = (path: string): 'file' | 'folder' | undefined => storeOf(path).kindOf(path);

export const identify = (path: string): FileIdentity => storeOf(path).identify(path);

export const openFile = (identity: FileIdentity): InputFile => counted(storeOf(identity.path).openFile(identity));

/** The files in order, for a loop that reads the end of each. The ends of the next few remote ones are on their way. */
export const withFootersAhead = <File extends FileIdentity>(files: readonly File[]): Iterable<File> =>
  files.length > 1 && isRemote(files[0].path) ? withTailsAhead(files) : files;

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
