// Measures the server apart from its engine: start-up, latency, history, streaming, and letting go of work.
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../test/support/server.js';
import { ENDLESS_QUERY, runningTasks, until } from '../test/support/waiting.js';
import { query, sendCancel } from '../test/support/wire.js';
import { command, positive } from './support/command.js';
import { SERVER_FLAGS, SERVER_USAGE, startBultiServer, startDuckDb } from './support/engines.js';
import { figure, machine, median, peakMegabytes, timed } from './support/measure.js';

const USAGE = `Usage: npm run bench:server -- [FLAGS]

  --rows N       rows that are streamed to the slow client (20000000)
  --rate N       megabytes a second that it reads (30)
  --runs N       starts, cancels and dropped connections; the median counts. Also turns with and without history (5)
  --peer URL     a PostgreSQL server to measure beside Bulti, as postgres://USER@HOST:PORT/DATABASE
${SERVER_USAGE}`;

const FLAGS = {
  ...SERVER_FLAGS,
  rows: { type: 'string', default: '20000000' },
  rate: { type: 'string', default: '30' },
  runs: { type: 'string', default: '5' },
  peer: { type: 'string' },
};

const LATENCY_RUNS = 2000;
const RECORDING_MILLISECONDS = 300;
const SHORT_QUERIES = {
  'SELECT 1': ['SELECT 1', LATENCY_RUNS],
  'a small query of two stages': ['SELECT id % 3, count(*) FROM range(100000) GROUP BY 1', LATENCY_RUNS / 8],
};
const STALL_MILLISECONDS = 2000;
const READY_FOR_QUERY = Buffer.from('Z\0\0\0\x05I');

const bultiTarget = (server) => ({
  connect: server.connect,
  endless: ENDLESS_QUERY,
  isBusy: async (watcher) => (await runningTasks(watcher)) > 0,
});

const postgresTarget = (connectionString) => ({
  // By default PostgreSQL does not notice a dropped connection until it next writes.
  connect: () => connect(undefined, { connectionString, options: '-c client_connection_check_interval=10' }),
  endless: 'SELECT count(*) FROM generate_series(1, 100000) a, generate_series(1, 100000) b',
  async isBusy(watcher, { processID }) {
    const rows = await watcher.rows("SELECT 1 FROM pg_stat_activity WHERE pid = $1 AND state = 'active'", [processID]);
    return rows.length > 0;
  },
});

const INTERRUPTIONS = {
  'a cancel': (client) => sendCancel(client.port, client, client.host),
  'a dropped connection': (client) => client.connection.stream.destroy(),
};

async function medianOf(runs, measure) {
  const values = [];
  while (values.length < runs) values.push(await measure());
  return median(values);
}

async function startUpTime(start) {
  const { value, milliseconds } = await timed(start);
  await value.stop();
  return milliseconds;
}

async function latency(target) {
  const { rows, end } = await target.connect();
  return medianOf(LATENCY_RUNS, async () => (await timed(() => rows('SELECT 1'))).milliseconds).finally(end);
}

/** The servers take turns, so that both meet the same load. It is the mean that counts, since records are made in batches. */
async function meanTimes(servers, sql, runs, turns) {
  const connections = await Promise.all(servers.map((server) => server.connect()));
  const totals = servers.map(() => 0);
  for (let round = 0; round <= turns; round++) {
    for (const [i, { rows }] of connections.entries()) {
      const { milliseconds } = await timed(async () => {
        for (let run = 0; run < runs; run++) await rows(sql);
      });
      // The first round warms them up. What one has left to record must not fall in the other's turn.
      if (round > 0) totals[i] += milliseconds;
      await sleep(RECORDING_MILLISECONDS);
    }
  }
  await Promise.all(connections.map(({ end }) => end()));
  return totals.map((total) => total / (turns * runs));
}

async function compareHistory(server, flags, turns) {
  const unrecorded = await startBultiServer({ ...flags, conf: [...flags.conf, 'spark.eventLog.enabled=false'] });
  try {
    for (const [what, [sql, runs]] of Object.entries(SHORT_QUERIES)) {
      print(`${what}, mean ms`, ...(await meanTimes([server, unrecorded], sql, runs, turns)), 'with no history');
    }
  } finally {
    await unrecorded.stop();
  }
}

async function timeToFree(target, interrupt) {
  const [watcher, worker] = [await target.connect(), await target.connect()];
  const isBusy = () => target.isBusy(watcher, worker.client);
  const outcome = worker.rows(target.endless).catch(() => {});
  await until(isBusy, 'the query runs');
  await sleep(200);
  const { milliseconds } = await timed(async () => {
    await interrupt(worker.client);
    await until(async () => !(await isBusy()), 'the query stops', { interval: 1 });
  });
  await Promise.all([outcome, watcher.end(), worker.end()]);
  return milliseconds;
}

/** Reads nothing for a while, and then at a fixed rate. The bytes are counted, not decoded. */
async function streamSlowly(server, rows, megabytesPerSecond) {
  const { client } = await server.connect();
  const socket = client.connection.stream.removeAllListeners('data').pause();
  socket.write(query(`SELECT id, id % 1000 AS small, 'row ' || id AS label FROM range(${rows})`));
  await sleep(STALL_MILLISECONDS);
  const start = performance.now();
  let [bytes, tail] = [0, Buffer.alloc(0)];
  for await (const chunk of socket) {
    bytes += chunk.length;
    tail = Buffer.concat([tail, chunk.subarray(-200)]).subarray(-200);
    if (tail.subarray(-READY_FOR_QUERY.length).equals(READY_FOR_QUERY)) break;
    const ahead = start + (1000 * bytes) / (megabytesPerSecond * 2 ** 20) - performance.now();
    if (ahead > 5) await sleep(ahead);
  }
  if (!tail.includes(`SELECT ${rows}\0`)) throw new Error(`the stream ended early: ${JSON.stringify(String(tail))}`);
  return { megabytes: bytes / 2 ** 20, seconds: (performance.now() - start) / 1000 };
}

function print(what, ours, theirs, peer) {
  const beside =
    theirs === undefined ? '' : `${figure(theirs, 2).padStart(10)}  ${peer}; ratio ${figure(ours / theirs, 2)}`;
  console.log(`${what.padEnd(40)}${figure(ours, 2).padStart(10)}${beside}`);
}

await command(USAGE, FLAGS, async (flags) => {
  const [runs, rows] = ['runs', 'rows'].map((name) => Math.ceil(positive(flags, name)));
  const rate = positive(flags, 'rate');
  console.log(`${machine()}\n`);
  const ready = await medianOf(runs, () => startUpTime(() => startBultiServer(flags)));
  print('ready, ms', ready, await medianOf(runs, () => startUpTime(() => startDuckDb(1))), 'Node with DuckDB');

  const server = await startBultiServer(flags);
  const compare = async (what, measure) =>
    print(
      what,
      await measure(bultiTarget(server)),
      flags.peer && (await measure(postgresTarget(flags.peer))),
      'PostgreSQL',
    );
  try {
    await compare('SELECT 1, ms', latency);
    await compareHistory(server, flags, runs);
    for (const [name, interrupt] of Object.entries(INTERRUPTIONS)) {
      await compare(`free after ${name}, ms`, (target) => medianOf(runs, () => timeToFree(target, interrupt)));
    }
    const before = peakMegabytes(server.pid);
    const { megabytes, seconds } = await streamSlowly(server, rows, rate);
    print("driver's peak while streaming, MB", peakMegabytes(server.pid), before, 'before it');
    console.log(`  (${rows} rows, ${figure(megabytes)} MB, read in ${figure(seconds, 1)} s)`);
    return true;
  } finally {
    await server.stop();
  }
});
