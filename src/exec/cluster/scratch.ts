// Executors' scratch folders. Other programs and other servers may share the directory, so a name says whose it is.
import { mkdtempSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { makeFolders } from '../storage/make-folders.js';

const HOST = hostname().replace(/[^\w.-]/g, '_');
const FOLDER_NAME = /^bulti-executor-(?<host>.*)-(?<pid>\d+)-[A-Za-z0-9]{6}$/;

/** A restarted container has the same pid as before, so the pid cannot tell which folders this process made. */
const inUse = new Set<string>();

export function createScratchFolder(directory: string): string {
  makeFolders(directory);
  const folder = mkdtempSync(resolve(directory, `bulti-executor-${HOST}-${process.pid}-`));
  inUse.add(folder);
  return folder;
}

/** A folder that cannot be removed now is stale at the next start. */
export async function removeScratchFolder(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  inUse.delete(folder);
}

/** Removes the folders of this host's dead executors. */
export async function removeStaleScratch(directory: string): Promise<void> {
  const names = await readdir(directory).catch(() => []);
  const isStale = (name: string) => {
    const owner = FOLDER_NAME.exec(name)?.groups;
    if (owner?.host !== HOST) return false;
    const pid = Number(owner.pid);
    return pid === process.pid ? !inUse.has(resolve(directory, name)) : !isRunning(pid);
  };
  await Promise.all(names.filter(isStale).map((name) => removeScratchFolder(join(directory, name))));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
