import { constants, mkdirSync, readdirSync, rmdirSync } from 'node:fs';
import { copyFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ignoringFailure, syncPath, tryToRemove, withFolders } from '../local-files.js';
import { Warehouse } from './warehouse.js';

function prune(folder: string, kept: ReadonlySet<string>): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (!kept.has(path)) tryToRemove(path);
    else if (entry.isDirectory()) prune(path, kept);
  }
}

/** A warehouse in the data directory. */
export class LocalWarehouse extends Warehouse {
  constructor(dataDirectory: string) {
    super(dataDirectory, dataDirectory);
  }

  /** Those that have a folder. */
  tableOids(): number[] {
    return readdirSync(this.root)
      .filter((name) => /^[1-9]\d*$/.test(name))
      .map(Number);
  }

  put(path: string, pieces: AsyncIterable<Uint8Array>): Promise<void> {
    return writeFile(path, pieces, { flag: 'wx', mode: 0o600 });
  }

  async seal(directory: string, paths: readonly string[]): Promise<void> {
    prune(directory, withFolders(paths, this.root));
    for (const folder of withFolders(paths.map(dirname), this.base)) await syncPath(folder);
  }

  removeWrite(directory: string): void {
    tryToRemove(directory);
    // This succeeds only if the table has no other write, published or under way.
    ignoringFailure(() => rmdirSync(dirname(directory)));
  }

  removeTable(oid: number): void {
    tryToRemove(this.folderOf(oid));
  }

  /** Folders go too, once they are empty. */
  removeFiles(paths: readonly string[]): void {
    paths.forEach(tryToRemove);
    const folders = [...withFolders(paths.map(dirname), this.root)].sort((a, b) => b.length - a.length);
    for (const folder of folders) ignoringFailure(() => rmdirSync(folder));
  }

  async close(): Promise<void> {}

  protected async removeAllBut(paths: readonly string[]): Promise<void> {
    tryToRemove(this.transientRoot);
    const kept = withFolders(paths, this.root);
    for (const oid of this.tableOids()) {
      if (kept.has(this.folderOf(oid))) prune(this.folderOf(oid), kept);
      else this.removeTable(oid);
    }
  }

  protected override newDirectoryIn(folder: string): string {
    const directory = super.newDirectoryIn(folder);
    mkdirSync(directory, { recursive: true });
    return directory;
  }

  protected override takeFile(path: string, localPath: string): Promise<void> {
    return rename(path, localPath).catch((error: NodeJS.ErrnoException) =>
      error.code === 'EXDEV' ? this.copyFile(path, localPath) : Promise.reject(error),
    );
  }

  protected copyFile(path: string, localPath: string): Promise<void> {
    return copyFile(path, localPath, constants.COPYFILE_FICLONE);
  }
}
