// Runs queries on Bulti, over the wire, and on DuckDB in turn: the same files, and the same number of cores.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { command, positive } from './support/command.js';
import { SERVER_FLAGS, startBulti, startDuckDb } from './support/engines.js';
import { writeTables } from './support/generate.js';
import { logTable } from './support/log-table.js';
import { quoteText } from './support/quote.js';
import { raceAll } from './support/race.js';
import { starSchema } from './support/star-schema.js';

const USAGE = `Usage: npm run bench -- [FLAGS]

  --workload star|logs       what to generate: a star schema, or a wide log table (star)
  --scale N                  its size; 1 is 5 million sales, or 20 million lines of log (1)
  --tables DIR --queries DIR your own NAME.parquet files and .sql files instead
  --cache                    CACHE TABLE, against DuckDB's own tables in memory
  --runs N                   runs of each query; the median counts (3)
  --only REGEX               the queries whose names match
  --set NAME=VALUE           a setting for Bulti's session; may be repeated
  --executors N, --executor-cores N, --executor-memory SIZE, --conf NAME=VALUE   as for bulti serve`;

const FLAGS = {
  ...SERVER_FLAGS,
  workload: { type: 'string', default: 'star' },
  cache: { type: 'boolean', default: false },
  scale: { type: 'string' },
  tables: { type: 'string' },
  queries: { type: 'string' },
  runs: { type: 'string', default: '3' },
  only: { type: 'string', default: '' },
  set: { type: 'string', multiple: true, default: [] },
};

const beside = (folder) => fileURLToPath(new URL(folder, import.meta.url));
const WORKLOADS = new Map([
  ['star', { tables: starSchema, queries: beside('star-queries') }],
  ['logs', { tables: logTable, queries: beside('log-queries') }],
]);

const filesIn = (folder, extension) =>
  readdirSync(folder)
    .filter((file) => file.endsWith(extension))
    .sort()
    .map((file) => ({ name: basename(file, extension), path: resolve(folder, file) }));

await command(USAGE, FLAGS, async (flags) => {
  if (flags.tables && (!flags.queries || flags.scale))
    throw new Error('--tables goes with --queries, and without --scale');
  const workload = WORKLOADS.get(flags.workload);
  if (!workload) throw new Error(`--workload is star or logs, not "${flags.workload}"`);
  const runs = Math.ceil(positive(flags, 'runs'));
  const queries = filesIn(flags.queries ?? workload.queries, '.sql')
    .filter(({ name }) => name.match(flags.only))
    .map(({ name, path }) => ({ name, sql: readFileSync(path, 'utf8') }));
  if (queries.length === 0) throw new Error('there is no query to run');

  const folder = flags.tables ?? mkdtempSync(join(tmpdir(), 'bulti-bench-'));
  let bulti, duckDb;
  try {
    if (!flags.tables) await writeTables(folder, workload.tables(flags.scale ? positive(flags, 'scale') : 1));
    bulti = await startBulti(flags);
    duckDb = await startDuckDb(bulti.cores);
    for (const { name, path } of filesIn(folder, '.parquet')) {
      await Promise.all([bulti.addTable(name, path, flags.cache), duckDb.addTable(name, path, flags.cache)]);
    }
    for (const setting of flags.set) {
      const [, name, value] = /^([\w.]+)=(.*)$/s.exec(setting) ?? [];
      if (!name) throw new Error(`--set takes NAME=VALUE, not "${setting}"`);
      await bulti.run(`SET ${name} = ${quoteText(value)}`);
    }
    return await raceAll(bulti, duckDb, queries, runs);
  } finally {
    await Promise.all([bulti?.stop(), duckDb?.stop()]);
    if (!flags.tables) rmSync(folder, { recursive: true });
  }
});
