// The tables and queries that a benchmark runs: generated ones, or the user's own.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { positive } from './command.js';
import { writeTables } from './generate.js';
import { logTable } from './log-table.js';
import { starSchema } from './star-schema.js';

export const WORKLOAD_USAGE = `\
  --workload star|logs       what to generate: a star schema, or a wide log table (star)
  --scale N                  its size; 1 is 5 million sales, or 20 million lines of log (1)
  --tables DIR --queries DIR your own NAME.parquet files and .sql files instead
  --only REGEX               the queries whose names match`;

export const WORKLOAD_FLAGS = {
  workload: { type: 'string', default: 'star' },
  scale: { type: 'string' },
  tables: { type: 'string' },
  queries: { type: 'string' },
  only: { type: 'string', default: '' },
};

const beside = (folder) => fileURLToPath(new URL(`../${folder}`, import.meta.url));
const GENERATED = new Map([
  ['star', { tables: starSchema, queries: beside('star-queries') }],
  ['logs', { tables: logTable, queries: beside('log-queries') }],
]);

const filesIn = (folder, extension) =>
  readdirSync(folder)
    .filter((file) => file.endsWith(extension))
    .sort()
    .map((file) => ({ name: basename(file, extension), path: resolve(folder, file) }));

/** Calls `use` with `tables`, each a `name` and a `path`, and `queries`, each a `name` and its `sql`. */
export async function withWorkload(flags, use) {
  if (flags.tables && (!flags.queries || flags.scale))
    throw new Error('--tables goes with --queries, and without --scale');
  const generated = GENERATED.get(flags.workload);
  if (!generated) throw new Error(`--workload is star or logs, not "${flags.workload}"`);
  const queries = filesIn(flags.queries ?? generated.queries, '.sql')
    .filter(({ name }) => name.match(flags.only))
    .map(({ name, path }) => ({ name, sql: readFileSync(path, 'utf8') }));
  if (queries.length === 0) throw new Error('there is no query to run');

  const folder = flags.tables ?? mkdtempSync(join(tmpdir(), 'bulti-bench-'));
  try {
    if (!flags.tables) await writeTables(folder, generated.tables(flags.scale ? positive(flags, 'scale') : 1));
    return await use({ tables: filesIn(folder, '.parquet'), queries });
  } finally {
    if (!flags.tables) rmSync(folder, { recursive: true });
  }
}
