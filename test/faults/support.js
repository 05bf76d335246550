import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../support/waiting.js';

export const executorPids = async (connection, where = 'true') =>
  (await connection.rows(`SELECT pid FROM system.executors WHERE state = 'alive' AND ${where} ORDER BY id`))
    .flat()
    .map(Number);

export const untilPoolIsWhole = (connection, gone) =>
  until(async () => (await executorPids(connection)).filter((pid) => pid !== gone).length === 2, 'the pool is whole');

/** Folders may vanish meanwhile. */
export function filesUnder(directory) {
  try {
    return readdirSync(directory, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? filesUnder(join(directory, entry.name)) : [join(directory, entry.name)],
    );
  } catch (error) {
    if (error.code === 'ENOENT' && !existsSync(directory)) return [];
    throw error;
  }
}

export const untilNoFiles = (directory) =>
  until(() => filesUnder(directory).length === 0, `no file is left in ${directory}`, { milliseconds: 5000 });
