import { randomBytes } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Catalog } from '../../../../catalog/catalog.js';
import type { FileIdentity } from '../../../../catalog/tables/table.js';
import { makeFolders } from '../../../../exec/storage/make-folders.js';
import { joinPath } from '../../../../exec/storage/paths.js';
import { syncPath, withFolders } from '../local-files.js';

const WAREHOUSE_FOLDER = 'warehouse';
const TRANSIENT_FOLDER = '_transient';

/**
 * Where managed tables' files lie: `<table's OID>/<one write>/<partition folders>/<file>`. A removal never fails, and
 * may be finished after it has returned.
 */
export abstract class Warehouse {
  readonly root: string;
  protected readonly transientRoot: string;

  /** The metastore's paths are relative to `base`. */
  constructor(
    readonly dataDirectory: string,
    readonly base: string,
  ) {
    this.root = joinPath(base, WAREHOUSE_FOLDER);
    this.transientRoot = joinPath(this.root, TRANSIENT_FOLDER);
  }

  /** Where no statement may put files of its own. */
  get reserved(): string[] {
    return [this.dataDirectory, this.base];
  }

  newWriteDirectory(oid: number): string {
    return this.newDirectoryIn(this.folderOf(oid));
  }

  /** For files of no table, since executors may see no other folder. `removeWrite` or the next start removes it. */
  newTransientDirectory(): string {
    return this.newDirectoryIn(this.transientRoot);
  }

  /** Makes a file in a transient directory. */
  abstract put(path: string, pieces: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<void>;

  /** Removes what failed attempts left beside a write's files, and makes the files' names durable. */
  abstract seal(directory: string, paths: readonly string[]): Promise<void>;
  abstract removeWrite(directory: string): void;
  abstract removeTable(oid: number): void;
  abstract removeFiles(paths: readonly string[]): void;
  /** Gives the removals that are under way a moment to end. */
  abstract close(): Promise<void>;
  protected abstract removeAllBut(paths: readonly string[]): Promise<void>;
  protected abstract copyFile(path: string, localPath: string, signal: AbortSignal): Promise<void>;

  removeWritesExcept(directories: readonly string[], published: readonly FileIdentity[]): void {
    const kept = withFolders(
      published.map(({ path }) => path),
      this.root,
    );
    for (const directory of directories) if (!kept.has(directory)) this.removeWrite(directory);
  }

  /** For start-up, when no write is under way: removes the files that no version has, now and from now on. */
  async follow(catalog: Catalog): Promise<void> {
    catalog.onUnusedFiles = (paths) => this.removeFiles(paths);
    await this.removeAllBut(catalog.history.allFiles());
  }

  /** Copies files into the warehouse of another data directory, durably. */
  async copyTo(dataDirectory: string, paths: readonly string[], signal: AbortSignal): Promise<void> {
    const copies = paths.map((path) => join(dataDirectory, path.slice(this.base.length)));
    for (const [i, copy] of copies.entries()) {
      signal.throwIfAborted();
      await mkdir(dirname(copy), { recursive: true });
      await this.copyFile(paths[i], copy, signal);
    }
    for (const path of withFolders(copies, dataDirectory)) await syncPath(path);
  }

  /** Brings files of a transient directory into a folder of this machine, durably, and gives their new paths. */
  async takeOut(directory: string, paths: readonly string[], folder: string, signal: AbortSignal): Promise<string[]> {
    const taken = paths.map((path) => join(folder, path.slice(directory.length)));
    for (const [i, localPath] of taken.entries()) {
      signal.throwIfAborted();
      makeFolders(dirname(localPath));
      await this.takeFile(paths[i], localPath, signal);
    }
    for (const path of withFolders(taken, dirname(folder))) await syncPath(path);
    return taken;
  }

  /** The original need not stay. */
  protected takeFile(path: string, localPath: string, signal: AbortSignal): Promise<void> {
    return this.copyFile(path, localPath, signal);
  }

  protected newDirectoryIn(folder: string): string {
    return joinPath(folder, randomBytes(8).toString('hex'));
  }

  protected folderOf(oid: number): string {
    return joinPath(this.root, String(oid));
  }
}
