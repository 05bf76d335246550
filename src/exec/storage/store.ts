import { SqlError } from '../../catalog/errors.js';
import type { FileIdentity } from '../../catalog/tables/table.js';

export interface ByteRange {
  readonly position: number;
  readonly bytes: number;
}

/** One version of a file. The first read opens it, and refuses any other version. */
export interface InputFile {
  /** Fills `bytes` of the target, or throws. */
  read(target: Uint8Array, offset: number, bytes: number, position: number): void;
  /** Says what is likely to be read next, in place of what was said before, so that a store can fetch it together. */
  expect(ranges: readonly ByteRange[]): void;
  close(): void;
}

/** A new file. It holds no descriptor between calls, so a task may have thousands. */
export interface NewFile {
  /** The bytes may be changed as soon as this returns. */
  write(bytes: Uint8Array): void;
  /** The file is whole and durable when this returns. */
  finish(): void;
  /** Leaves nothing behind, and never throws. */
  abort(): void;
}

export interface FolderEntry {
  readonly name: string;
  readonly path: string;
  readonly isFolder: boolean;
  /** Present where the listing gave it at no further cost. */
  readonly identity?: FileIdentity;
}

/** A place that keeps files. Every call blocks, and every error is an `SqlError` that names the file. */
export interface Store {
  kindOf(path: string): 'file' | 'folder' | undefined;
  identify(path: string): FileIdentity;
  openFile(identity: FileIdentity): InputFile;
  createFile(path: string): NewFile;
  listFolder(path: string): FolderEntry[];
  move(from: string, to: string): void;
  removeTree(path: string): void;
}

export const changedFile = (path: string): SqlError =>
  new SqlError('55000', `file "${path}": it has changed since the query was planned`);

export const shortFile = (path: string): SqlError =>
  new SqlError('XX001', `file "${path}" is damaged: it was cut short while it was read`);

export const byName = (a: FolderEntry, b: FolderEntry): number => (a.name < b.name ? -1 : 1);
