import { mkdir, readdir, realpath, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { SqlError, unsupported } from '../../../../catalog/errors.js';
import { pathFrom } from '../../../../catalog/stored/files.js';
import type { Services } from '../../services.js';
import { syncPath } from '../local-files.js';
import { METASTORE_FILE, UNFINISHED_BACKUP_FILE } from './data-directory.js';

async function prepare(path: string, dataDirectory: string): Promise<void> {
  // Its parent must exist: Node's recursive `mkdir` never returns where a folder answers ENOENT for a new child.
  const created = await mkdir(path, { mode: 0o700 }).then(
    () => true,
    (error: NodeJS.ErrnoException) => (error.code === 'EEXIST' ? false : Promise.reject(error)),
  );
  if (`${await realpath(path)}${sep}`.startsWith(`${await realpath(dataDirectory)}${sep}`)) {
    if (created) await rm(path, { recursive: true });
    throw new SqlError('22023', 'a backup cannot be inside the data directory');
  }
  if ((await readdir(path)).length > 0) throw new SqlError('58P02', `directory "${path}" is not empty`);
}

/** The metastore gets its name last, so that a backup that was cut short cannot be opened. */
async function copy(path: string, { catalog, warehouse }: Services, signal: AbortSignal): Promise<number> {
  const unfinished = join(path, UNFINISHED_BACKUP_FILE);
  const files = (await catalog.metastore.backUp(unfinished)).map((file) => pathFrom(file, warehouse.base));
  await warehouse.copyTo(path, files, signal);
  await syncPath(unfinished);
  await rename(unfinished, join(path, METASTORE_FILE));
  for (const folder of [path, dirname(path)]) await syncPath(folder);
  return files.length;
}

/** Makes a new data directory that has what was committed at one moment, with the tables' past versions. */
export async function backUp(written: string, services: Services, signal: AbortSignal) {
  if (/^\w+:\/\//.test(written)) throw unsupported('a backup to a URL');
  if (written === '') throw new SqlError('22023', 'the directory of a backup must have a name');
  const path = resolve(written);
  try {
    await prepare(path, services.warehouse.dataDirectory);
    return { path, files: await copy(path, services, signal) };
  } catch (error) {
    if (error instanceof SqlError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    throw new SqlError(
      code === 'ENOSPC' || code === 'SQLITE_FULL' ? '53100' : '58030',
      `could not back up to "${path}": ${message}`,
    );
  }
}
