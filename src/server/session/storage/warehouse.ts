import { randomBytes } from 'node:crypto';
import { constants, mkdirSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { copyFile, mkdir, open } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import type { Catalog } from '../../../catalog/catalog.js';
import type { FileIdentity } from '../../../catalog/table.js';

/** What cannot be removed now does no harm, and is tried again at the next start. */
function tidy(remove: () => void): void {
  try {
    remove();
  } catch {
    return;
  }
}

export const removeTree = (path: string): void => tidy(() => rmSync(path, { recursive: true, force: true }));

/** The paths, and the folders between them and `root`. */
function withFolders(paths: readonly string[], root: string): Set<string> {
  const all = new Set<string>();
  for (const path of paths) {
    for (let step = path; step.length > root.length && !all.has(step); step = dirname(step)) all.add(step);
  }
  return all;
}

function removeAllBut(kept: ReadonlySet<string>, folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (!kept.has(path)) removeTree(path);
    else if (entry.isDirectory()) removeAllBut(kept, path);
  }
}

export async function syncPath(path: string): Promise<void> {
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

const pathsOf = (files: readonly FileIdentity[]): string[] => files.map(({ path }) => path);

/** Where managed tables' files lie: `<table's OID>/<one write>/<partition folders>/<file>`. */
export class Warehouse {
  constructor(readonly root: string) {}

  /** Those that have a folder. */
  tableOids(): number[] {
    return readdirSync(this.root)
      .filter((name) => /^[1-9]\d*$/.test(name))
      .map(Number);
  }

  newWriteDirectory(oid: number): string {
    const directory = join(this.folderOf(oid), randomBytes(8).toString('hex'));
    mkdirSync(directory, { recursive: true });
    return directory;
  }

  /** Removes what failed attempts left beside a write's files, and makes the files' names durable. */
  async seal(directory: string, paths: readonly string[]): Promise<void> {
    removeAllBut(withFolders(paths, this.root), directory);
    const folders = withFolders(paths.map(dirname), dirname(this.root));
    for (const folder of folders) await syncPath(folder);
  }

  removeWrite(directory: string): void {
    removeTree(directory);
    // This succeeds only if the table has no other write, published or under way.
    tidy(() => rmdirSync(dirname(directory)));
  }

  removeWritesExcept(directories: readonly string[], published: readonly FileIdentity[]): void {
    const kept = withFolders(pathsOf(published), this.root);
    for (const directory of directories) if (!kept.has(directory)) this.removeWrite(directory);
  }

  removeTable(oid: number): void {
    removeTree(this.folderOf(oid));
  }

  /** Folders go too, once they are empty. */
  removeFiles(paths: readonly string[]): void {
    paths.forEach(removeTree);
    const folders = [...withFolders(paths.map(dirname), this.root)].sort((a, b) => b.length - a.length);
    for (const folder of folders) tidy(() => rmdirSync(folder));
  }

  /** For start-up, when no write is under way: removes the files that no version has, now and from now on. */
  follow(catalog: Catalog): void {
    const kept = withFolders(catalog.history.allFiles(), this.root);
    for (const oid of this.tableOids()) {
      if (kept.has(this.folderOf(oid))) removeAllBut(kept, this.folderOf(oid));
      else this.removeTable(oid);
    }
    catalog.onUnusedFiles = (paths) => this.removeFiles(paths);
  }

  removeUnpublished({ relations }: Catalog['state']): void {
    for (const oid of this.tableOids()) if (!relations.has(oid)) this.removeTable(oid);
  }

  /** Copies files into another warehouse, durably. */
  async copyTo(other: Warehouse, paths: readonly string[], signal: AbortSignal): Promise<void> {
    const copies = paths.map((path) => join(other.root, relative(this.root, path)));
    for (const [i, copy] of copies.entries()) {
      signal.throwIfAborted();
      await mkdir(dirname(copy), { recursive: true });
      await copyFile(paths[i], copy, constants.COPYFILE_FICLONE);
    }
    for (const path of withFolders(copies, dirname(other.root))) await syncPath(path);
  }

  private folderOf(oid: number): string {
    return join(this.root, String(oid));
  }
}
