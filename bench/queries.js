// Runs queries on Bulti, over the wire, and on DuckDB in turn: the same files, and the same number of cores.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { command, positive } from './support/command.js';
import { compareRows } from './support/compare.js';
import { SERVER_FLAGS, startBulti, startDuckDb } from './support/engines.js';
import { figure, machine, median } from './support/measure.js';
import { quoteText } from './support/quote.js';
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

function printLine(name, ours, theirs, ratio, remark = '') {
  console.log(`${name.padEnd(26)}${ours.padStart(10)}${theirs.padStart(11)}${ratio.padStart(8)}  ${remark}`.trimEnd());
}

const printFigures = (name, ours, theirs, remark) =>
  printLine(name, figure(ours), figure(theirs), figure(ours / theirs, 2), remark);

/** Checks the answer of every run. */
async function race(bulti, duckDb, sql, runs) {
  const [ours, theirs] = [[], []];
  let remark;
  for (let run = 0; run < runs; run++) {
    const actual = await bulti.run(sql);
    const expected = await duckDb.run(sql);
    const { problem, isReordered } = compareRows(actual.rows, expected.rows);
    if (problem) throw new Error(`wrong answer: ${problem}`);
    if (isReordered) remark = 'the same rows in another order';
    ours.push(actual.milliseconds);
    theirs.push(expected.milliseconds);
  }
  return { ours: median(ours), theirs: median(theirs), remark };
}

async function raceAll(bulti, duckDb, queries, runs) {
  console.log(`${machine()}; ${bulti.cores} cores each; median of ${runs}\n`);
  printLine('query', 'Bulti ms', 'DuckDB ms', 'ratio');
  const total = { ours: 0, theirs: 0, right: 0 };
  for (const { name, path } of queries) {
    try {
      const { ours, theirs, remark } = await race(bulti, duckDb, readFileSync(path, 'utf8'), runs);
      printFigures(name, ours, theirs, remark);
      total.ours += ours;
      total.theirs += theirs;
      total.right++;
    } catch (error) {
      console.log(`${name.padEnd(26)}FAILED: ${error.message}`);
    }
  }
  printFigures('total', total.ours, total.theirs, `${total.right} of ${queries.length} right`);
  const peaks = await bulti.peaks();
  const [driver, ...executors] = peaks.map((peak) => figure(peak));
  const sum = peaks.reduce((a, b) => a + b);
  printFigures('peak memory, MB', sum, duckDb.peak(), `driver ${driver}, executors ${executors.join(' + ')}`);
  return total.right === queries.length;
}

await command(USAGE, FLAGS, async (flags) => {
  if (flags.tables && (!flags.queries || flags.scale))
    throw new Error('--tables goes with --queries, and without --scale');
  const runs = Math.ceil(positive(flags, 'runs'));
  const queries = filesIn(flags.queries ?? STAR_QUERIES, '.sql').filter(({ name }) => name.match(flags.only));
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
