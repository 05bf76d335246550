// Runs queries on Bulti, over the wire, and on DuckDB in turn: the same files, and the same number of cores.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { command, positive } from './support/command.js';
import { SERVER_FLAGS, startBulti, startDuckDb } from './support/engines.js';
import { quoteText } from './support/quote.js';
import { raceAll } from './support/race.js';
import { writeStarSchema } from './support/star-schema.js';

const USAGE = `Usage: npm run bench -- [FLAGS]

  --scale N                  size of the generated star schema; 1 is 5 million sales (1)
  --tables DIR --queries DIR your own NAME.parquet files and .sql files instead
  --runs N                   runs of each query; the median counts (3)
  --only REGEX               the queries whose names match
  --set NAME=VALUE           a setting for Bulti's session; may be repeated
  --executors N, --executor-cores N, --executor-memory SIZE, --conf NAME=VALUE   as for bulti serve`;

const FLAGS = {
  ...SERVER_FLAGS,
  scale: { type: 'string' },
  tables: { type: 'string' },
  queries: { type: 'string' },
  runs: { type: 'string', default: '3' },
  only: { type: 'string', default: '' },
  set: { type: 'string', multiple: true, default: [] },
};

const STAR_QUERIES = fileURLToPath(new URL('star-queries', import.meta.url));

const filesIn = (folder, extension) =>
  readdirSync(folder)
    .filter((file) => file.endsWith(extension))
    .sort()
    .map((file) => ({ name: basename(file, extension), path: resolve(folder, file) }));

await command(USAGE, FLAGS, async (flags) => {
  if (flags.tables && (!flags.queries || flags.scale))
    throw new Error('--tables goes with --queries, and without --scale');
  const runs = Math.ceil(positive(flags, 'runs'));
  const queries = filesIn(flags.queries ?? STAR_QUERIES, '.sql')
    .filter(({ name }) => name.match(flags.only))
    .map(({ name, path }) => ({ name, sql: readFileSync(path, 'utf8') }));
  if (queries.length === 0) throw new Error('there is no query to run');

  const folder = flags.tables ?? mkdtempSync(join(tmpdir(), 'bulti-bench-'));
  let bulti, duckDb;
  try {
    if (!flags.tables) await writeStarSchema(folder, flags.scale ? positive(flags, 'scale') : 1);
    bulti = await startBulti(flags);
    duckDb = await startDuckDb(bulti.cores);
    for (const { name, path } of filesIn(folder, '.parquet')) {
      await Promise.all([bulti.addTable(name, path), duckDb.addTable(name, path)]);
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
