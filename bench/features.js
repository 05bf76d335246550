// Times each of Spark's mechanisms against the same query without it, and a short query beside a long one.
import { isDeepStrictEqual } from 'node:util';
import { openSession, sortedLines } from '../test/support/session.js';
import { untilBusy } from '../test/support/waiting.js';
import { command, positive } from './support/command.js';
import { SERVER_FLAGS, SERVER_USAGE, startBultiServer } from './support/engines.js';
import { featureCases } from './support/feature-cases.js';
import { figure, machine, median, timed } from './support/measure.js';

const USAGE = `Usage: npm run bench:features -- [FLAGS]

  --millions N   the size of the tables, in millions of rows; the largest has twice as many (10)
  --runs N       timed runs of each query after one warm-up; the median counts (5)
  --only TEXT    the cases whose name has this text, such as pruning or scheduling
${SERVER_USAGE}`;

const FLAGS = {
  ...SERVER_FLAGS,
  millions: { type: 'string', default: '10' },
  runs: { type: 'string', default: '5' },
  only: { type: 'string', default: '' },
};

const SHORT_QUERY = 'SELECT count(*) FROM (SELECT id % 10 FROM range(100000) GROUP BY 1)';

const printRow = (name, cells, remark) =>
  console.log(`${name.padEnd(18)}${cells.map((cell) => cell.padStart(12)).join('')}  ${remark}`);

async function withServer(flags, work) {
  const server = await startBultiServer(flags);
  return work(server).finally(() => server.stop());
}

/** The warm-up is an EXPLAIN ANALYZE, which also leaves the settings in place. */
async function measure(session, sql, settings, runs) {
  const plan = await session.analyze(sql, settings);
  const results = [];
  while (results.length < runs) results.push(await timed(() => session.client.query({ text: sql, rowMode: 'array' })));
  return {
    plan,
    rows: sortedLines(results[0].value.rows),
    time: median(results.map(({ milliseconds }) => milliseconds)),
  };
}

async function compareCase(
  session,
  { name, about, sql, sqlWithout = sql, settings, off, prepare, restore, sign },
  runs,
) {
  const without = await measure(session, sqlWithout, { ...settings, ...off }, runs);
  if (prepare) await session.rows(prepare);
  const withIt = await measure(session, sql, settings, runs);
  if (restore) await session.rows(restore);
  const problems = [
    ...(isDeepStrictEqual(withIt.rows, without.rows) ? [] : ['THE ANSWERS DIFFER']),
    ...(sign.test(withIt.plan) && !sign.test(without.plan) ? [] : ['THE PLANS DO NOT DIFFER IN IT']),
  ];
  const cells = [figure(withIt.time, 1), figure(without.time, 1), figure(without.time / withIt.time, 2)];
  printRow(name, cells, problems.join(', ') || about);
  return problems.length === 0;
}

async function compareCases(server, cases, runs) {
  const session = await openSession(server);
  for (const sql of Object.values(Object.assign({}, ...cases.map(({ tables }) => tables)))) await session.rows(sql);
  printRow('', ['with, ms', 'without, ms', 'speed-up'], '');
  let allRight = true;
  for (const each of cases) allRight = (await compareCase(session, each, runs)) && allRight;
  return allRight;
}

/** The short query's time alone and beside the long one, and the long one's. */
async function latencies(server, rows, runs) {
  const [short, long] = [await server.connect(), await server.connect()];
  const time = async (connection, sql) => (await timed(() => connection.rows(sql))).milliseconds;
  const samples = [];
  while (samples.length <= runs) {
    const alone = await time(short, SHORT_QUERY);
    const longTime = time(long, `SELECT id % 1000, sum(id) FROM range(${50 * rows}) GROUP BY 1`);
    await untilBusy(short);
    samples.push([alone, await time(short, SHORT_QUERY), await longTime]);
  }
  return samples[0].map((_, i) => figure(median(samples.slice(1).map((sample) => sample[i])), 1));
}

await command(USAGE, FLAGS, async (flags) => {
  const rows = 100 * Math.ceil(positive(flags, 'millions') * 10_000);
  const runs = Math.ceil(positive(flags, 'runs'));
  const cases = featureCases(rows).filter(({ name }) => name.includes(flags.only));
  const wantsScheduling = 'scheduling'.includes(flags.only);
  if (cases.length === 0 && !wantsScheduling) throw new Error(`no case has "${flags.only}" in its name`);
  console.log(`${machine()}\n`);
  const allRight = cases.length === 0 || (await withServer(flags, (server) => compareCases(server, cases, runs)));
  if (!wantsScheduling) return allRight;
  printRow('\nscheduling, ms'.padEnd(19), ['short alone', 'beside long', 'long'], '');
  for (const mode of ['FAIR', 'FIFO']) {
    const conf = [...flags.conf, `spark.scheduler.mode=${mode.toLowerCase()}`];
    printRow(mode, await withServer({ ...flags, conf }, (server) => latencies(server, rows, runs)), '');
  }
  return allRight;
});
