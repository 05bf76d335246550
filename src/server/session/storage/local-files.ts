// Clearing and syncing this machine's folders.
import { rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { parentPath } from '../../../exec/storage/paths.js';

/** What cannot be removed now does no harm, and is tried again at the next start. */
export function ignoringFailure(remove: () => void): void {
  try {
    remove();
  } catch {
    return;
  }
}

export const tryToRemove = (path: string): void =>
  ignoringFailure(() => rmSync(path, { recursive: true, force: true }));

/** The paths, and the folders between them and `root`. */
export function withFolders(paths: readonly string[], root: string): Set<string> {
  const all = new Set<string>();
  for (const path of paths) {
    for (let step = path; step.length > root.length && !all.has(step); step = parentPath(step)) all.add(step);
  }
  return all;
}

export async function syncPath(path: string): Promise<void> {
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}
