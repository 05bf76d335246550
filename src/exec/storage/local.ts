import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { SqlError } from '../../catalog/errors.js';
import type { FileIdentity } from '../../catalog/tables/table.js';
import { makeFolders } from './make-folders.js';
import { byName, changedFile, type InputFile, type NewFile, shortFile, type Store } from './store.js';

const BUFFER_BYTES = 64 << 10;

const SYSTEM_STATES: Record<string, string> = {
  ENOENT: '58P01',
  ENOTDIR: '58P01',
  EEXIST: '58P02',
  EACCES: '42501',
  EISDIR: '42809',
  ENOSPC: '53100',
  EDQUOT: '53100',
};

function naming<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    const { syscall, code = '', message } = thrown as NodeJS.ErrnoException;
    if (!syscall) throw thrown;
    const reason = /^\w+: ([^,]+)/.exec(message)?.[1] ?? message;
    throw new SqlError(SYSTEM_STATES[code] ?? '58030', `could not ${syscall} file "${path}": ${reason}`);
  }
}

function whileOpen(path: string, flags: string, work: (descriptor: number) => void): void {
  const descriptor = fs.openSync(path, flags);
  try {
    work(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function syncFolder(path: string): void {
  // Windows cannot sync a folder.
  if (process.platform !== 'win32') whileOpen(path, 'r', fs.fsyncSync);
}

function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    const status = fs.statSync(path, { throwIfNoEntry: false });
    return status && (status.isDirectory() ? 'folder' : 'file');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** Gives the folders that were missing, outermost first. */
export const createFolder = (path: string): string[] => naming(path, () => makeFolders(path));

/** In milliseconds. A mount may show a file's time cut to the second, the millisecond or the microsecond. */
function isSameTime(a: number, b: number): boolean {
  const earlier = Math.min(a, b);
  return Math.abs(a - b) < (earlier % 1000 === 0 ? 1000 : earlier % 1 === 0 ? 1 : 0.002);
}

class LocalInput implements InputFile {
  private descriptor: number | undefined;

  constructor(private readonly identity: FileIdentity) {}

  read(target: Uint8Array, offset: number, bytes: number, position: number): void {
    naming(this.identity.path, () => {
      const descriptor = this.descriptor ?? this.open();
      for (let done = 0; done < bytes;) {
        const read = fs.readSync(descriptor, target, offset + done, bytes - done, position + done);
        if (read === 0) throw shortFile(this.identity.path);
        done += read;
      }
    });
  }

  /** The system reads ahead by itself. */
  expect(): void {}

  close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private open(): number {
    const descriptor = fs.openSync(this.identity.path, 'r');
    const { size, mtimeMs } = fs.fstatSync(descriptor);
    if (size === this.identity.size && isSameTime(mtimeMs, this.identity.modified))
      return (this.descriptor = descriptor);
    fs.closeSync(descriptor);
    throw changedFile(this.identity.path);
  }
}

class LocalOutput implements NewFile {
  private held: Uint8Array[] = [];
  private heldBytes = 0;
  private isCreated = false;

  constructor(private readonly path: string) {}

  write(bytes: Uint8Array): void {
    this.heldBytes += bytes.length;
    const isFull = this.heldBytes > BUFFER_BYTES;
    this.held.push(isFull ? bytes : new Uint8Array(bytes));
    if (isFull) this.drain({ sync: false });
  }

  finish(): void {
    this.drain({ sync: true });
  }

  abort(): void {
    try {
      if (this.isCreated) fs.rmSync(this.path, { force: true });
    } catch {
      // The error that led here is the one to report.
    }
  }

  private drain({ sync }: { sync: boolean }): void {
    const { path, held } = this;
    [this.held, this.heldBytes] = [[], 0];
    naming(path, () => {
      if (!this.isCreated) makeFolders(dirname(path));
      // 'r+' and not 'a', which would make a new file if this one had been removed.
      whileOpen(path, this.isCreated ? 'r+' : 'wx', (descriptor) => {
        this.isCreated = true;
        let position = fs.fstatSync(descriptor).size;
        for (const bytes of held) {
          for (let done = 0; done < bytes.length;) {
            done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position + done);
          }
          position += bytes.length;
        }
        if (sync) fs.fsyncSync(descriptor);
      });
      if (sync) syncFolder(dirname(path));
    });
  }
}

export const localStore: Store = {
  kindOf: (path) => naming(path, () => kindOf(path)),
  identify(path) {
    const status = naming(path, () => fs.statSync(path));
    if (!status.isFile()) throw new SqlError('42809', `file "${path}": it is not a regular file`);
    return { path, size: status.size, modified: status.mtimeMs };
  },
  openFile: (identity) => new LocalInput(identity),
  createFile: (path) => new LocalOutput(path),
  listFolder: (folder) =>
    naming(folder, () =>
      (kindOf(folder) ? fs.readdirSync(folder, { withFileTypes: true }) : [])
        .map((entry) => {
          const path = join(folder, entry.name);
          const isFolder = entry.isSymbolicLink() ? kindOf(path) === 'folder' : entry.isDirectory();
          return { name: entry.name, path, isFolder };
        })
        .sort(byName),
    ),
  move: (from, to) =>
    naming(to, () => {
      makeFolders(dirname(to));
      fs.renameSync(from, to);
      syncFolder(dirname(to));
    }),
  removeTree: (path) => naming(path, () => fs.rmSync(path, { recursive: true, force: true })),
};
