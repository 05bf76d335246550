// Drives a real driver with simulated executors, to find where the driver itself becomes the limit.
import { fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { startServer } from '../test/support/server.js';
import { until } from '../test/support/waiting.js';
import { command, positive } from './support/command.js';
import { figure, machine, mainThreadMilliseconds, peakMegabytes, timed } from './support/measure.js';

const USAGE = `Usage: node bench/scheduler.js [FLAGS]

  --executors N   simulated executors (500)
  --cores N       slots of each (1)
  --tasks N       tasks of the large stages (100000)
  --shuffle N     tasks on each side of the shuffle (2000)
  --tls           use TLS on their connections`;

const FLAGS = {
  executors: { type: 'string', default: '500' },
  cores: { type: 'string', default: '1' },
  tasks: { type: 'string', default: '100000' },
  shuffle: { type: 'string', default: '2000' },
  tls: { type: 'boolean', default: false },
};

const MAX_RANGE_PARTITIONS = 10_000;

function rangeIn(tasks) {
  const ranges = [];
  for (let left = tasks; left > 0; left -= MAX_RANGE_PARTITIONS) {
    const partitions = Math.min(left, MAX_RANGE_PARTITIONS);
    ranges.push(`SELECT id FROM range(${left}, ${left + partitions * 1e6}, 1, ${partitions})`);
  }
  return `(${ranges.join(' UNION ALL ')}) ids`;
}

const cases = (tasks, width) => [
  { name: `a stage of ${tasks} tasks, and their sum`, least: tasks, sql: `SELECT max(id) FROM ${rangeIn(tasks)}` },
  { name: `a result of ${tasks} tasks, in order`, least: tasks, sql: `SELECT id FROM ${rangeIn(tasks)}` },
  {
    name: `a shuffle of ${width} tasks by ${width}`,
    least: 2 * width,
    sql: `SET spark.sql.shuffle.partitions = ${width}; SELECT id / 2, count(*) FROM ${rangeIn(width)} GROUP BY 1`,
  },
];

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Each case has a driver of its own, so that the peak of its memory is that case's. */
async function measure({ name, least, sql }, executors, cores, tls) {
  const [port, env] = [await freePort(), { BULTI_CLUSTER_SECRET: randomBytes(32).toString('hex') }];
  const conf = { 'spark.driver.port': port, 'spark.ssl.rpc.enabled': tls };
  const server = await startServer({ executors: '0', executorCores: cores, conf, env });
  const pool = fork(new URL('support/simulated-executors.js', import.meta.url), [port, executors], { env });
  try {
    const { rows } = await server.connect();
    const alive = async () => Number((await rows("SELECT count(*) FROM system.executors WHERE state = 'alive'"))[0]);
    await once(pool, 'message');
    await until(async () => (await alive()) === executors, 'all have joined');
    const [idle, busyBefore] = [peakMegabytes(server.pid), mainThreadMilliseconds(server.pid)];
    const { milliseconds } = await timed(() => rows(sql));
    const busy = mainThreadMilliseconds(server.pid) - busyBefore;
    pool.send('how many tasks?');
    const [tasks] = await once(pool, 'message');
    if (tasks < least) throw new Error(`${name}: only ${tasks} tasks ran`);
    const figures = [tasks, (1000 * tasks) / milliseconds, (1000 * busy) / tasks, idle, peakMegabytes(server.pid)];
    printLine(name, ...figures.map((each) => figure(each)));
  } finally {
    await server.stop();
    pool.kill();
  }
}

const printLine = (name, ...cells) => console.log(name.padEnd(42) + cells.map((cell) => cell.padStart(16)).join(''));

await command(USAGE, FLAGS, async (flags) => {
  const [executors, cores, tasks, width] = ['executors', 'cores', 'tasks', 'shuffle'].map((name) =>
    Math.ceil(positive(flags, name)),
  );
  console.log(`${machine()}; ${executors} executors, ${executors * cores} slots\n`);
  printLine('', 'tasks', 'a second', 'driver µs each', 'MB before', 'MB at most');
  for (const each of cases(tasks, width)) await measure(each, executors, cores, flags.tls);
  return true;
});
