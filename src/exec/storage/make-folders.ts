import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';

/**
 * Makes a folder and those above it, and gives the ones that were missing. Node's recursive `mkdir` never returns
 * where a folder that exists answers ENOENT for a new child, as /proc does.
 */
export function makeFolders(path: string, mode?: number): string[] {
  if (existsSync(path) || dirname(path) === path) return [];
  const above = makeFolders(dirname(path), mode);
  try {
    mkdirSync(path, { mode });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
  return [...above, path];
}
