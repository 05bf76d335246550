// What the pool gives: a second executor against one, many clients against one, and its memory when idle.
import { setTimeout as sleep } from 'node:timers/promises';
import { command, positive } from './support/command.js';
import { compareRows } from './support/compare.js';
import { startBulti, startDuckDb } from './support/engines.js';
import { figure, machine, median, timed } from './support/measure.js';
import { withWorkload, WORKLOAD_FLAGS, WORKLOAD_USAGE } from './support/workload.js';

const USAGE = `Usage: node bench/pool.js [FLAGS]

${WORKLOAD_USAGE}
  --runs N                   runs of each query on each pool; the median counts (3)
  --clients N                how many run all the queries at once; 1 leaves that out (8)`;

const FLAGS = {
  ...WORKLOAD_FLAGS,
  runs: { type: 'string', default: '3' },
  clients: { type: 'string', default: '8' },
};

/** Idle slots give their memory back within this time. */
const REST_MILLISECONDS = 25_000;

const sum = (values) => values.reduce((a, b) => a + b, 0);

async function runChecked(engine, query) {
  const { rows, milliseconds } = await engine.run(query.sql);
  const { problem } = compareRows(rows, (query.answer ??= rows));
  if (problem) throw new Error(`${query.name}: wrong answer: ${problem}`);
  return milliseconds;
}

/** The engines take turns, so that all meet the same load. The first gives the answers. */
async function totalTimes(engines, queries, runs) {
  const totals = engines.map(() => 0);
  for (const query of queries) {
    const times = engines.map(() => []);
    for (let run = 0; run < runs; run++)
      for (const [i, engine] of engines.entries()) times[i].push(await runChecked(engine, query));
    times.forEach((each, i) => (totals[i] += median(each)));
  }
  return totals;
}

/** Two servers that share nothing show what the machine's second core is worth. Each runs every query, at the same time. */
const sideBySide = (servers) => ({
  async run(sql) {
    const [first, second] = await Promise.all(servers.map((server) => server.run(sql)));
    return { rows: second.rows, milliseconds: (first.milliseconds + second.milliseconds) / 2 };
  },
});

function printSpeedUp(name, one, two) {
  console.log(
    `${name}: ${figure(one)} ms on one core, ${figure(two)} ms on two; ${figure(one / two, 2)} times as fast`,
  );
}

/** Queries a second. Each client runs them all, starting at a different one. */
async function throughput(bulti, queries, clients) {
  const sessions = await Promise.all(Array.from({ length: clients }, () => bulti.connect()));
  const runAll = async (session, client) => {
    const first = Math.floor((client * queries.length) / clients);
    for (const query of [...queries.slice(first), ...queries.slice(0, first)]) await runChecked(session, query);
  };
  const { milliseconds } = await timed(() => Promise.all(sessions.map(runAll)));
  return (1000 * clients * queries.length) / milliseconds;
}

/** One client runs before and after, in case the machine's speed drifts. */
async function compareClients(bulti, queries, clients) {
  const rates = [];
  for (const count of [1, clients, 1]) rates.push(await throughput(bulti, queries, count));
  const [alone, together] = [(rates[0] + rates[2]) / 2, rates[1]];
  const share = figure((100 * together) / alone);
  console.log(`queries a second: ${figure(alone, 1)} for one client, ${figure(together, 1)} for ${clients}; ${share}%`);
}

async function printResident(when, bulti) {
  const each = await bulti.residents();
  console.log(`idle ${when}: ${figure(sum(each))} MB (${each.map((size) => figure(size)).join(' + ')})`);
}

await command(USAGE, FLAGS, (flags) => {
  const [runs, clients] = ['runs', 'clients'].map((name) => Math.ceil(positive(flags, name)));
  return withWorkload(flags, async ({ tables, queries }) => {
    console.log(`${machine()}; median of ${runs}\n`);
    const engines = [];
    try {
      for (const threads of [1, 2]) engines.push(await startDuckDb(threads));
      for (const executors of [1, 1, 2]) engines.push(await startBulti({ executors, 'executor-cores': 1, conf: [] }));
      const [duckOne, duckTwo, single, twin, bulti] = engines;
      await printResident('after the start', bulti);
      for (const { name, path } of tables) for (const engine of engines) await engine.addTable(name, path);

      const totals = await totalTimes([duckOne, duckTwo, single, bulti, sideBySide([single, twin])], queries, runs);
      printSpeedUp('DuckDB', totals[0], totals[1]);
      printSpeedUp('Bulti', totals[2], totals[3]);
      printSpeedUp('Two separate servers of one executor', totals[2], totals[4] / 2);

      if (clients > 1) await compareClients(bulti, queries, clients);

      await sleep(REST_MILLISECONDS);
      await printResident('after the queries', bulti);
      return true;
    } finally {
      await Promise.all(engines.map((engine) => engine.stop()));
    }
  });
});
