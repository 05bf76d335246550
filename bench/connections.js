// Many connections that read and write at once: whether any fails, and whether the server's memory grows.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '../test/support/session.js';
import { command, positive } from './support/command.js';
import { SERVER_FLAGS, SERVER_USAGE, startBultiServer } from './support/engines.js';
import { figure, machine, median } from './support/measure.js';

const USAGE = `Usage: node bench/connections.js [FLAGS]

  --connections N   clients at one time (100)
  --seconds N       how long they run (120)
${SERVER_USAGE}`;

const FLAGS = {
  ...SERVER_FLAGS,
  connections: { type: 'string', default: '100' },
  seconds: { type: 'string', default: '120' },
};

const SAMPLES = 12;
const FACT_ROWS = 100_000;
const SET_UP = `CREATE TABLE facts AS SELECT id, id % 100 AS kind FROM range(${FACT_ROWS});
  CREATE TABLE events (client int, amount int)`;

function expect(rows, value) {
  if (rows[0]?.[0] !== String(value)) throw new Error(`wrong answer: ${rows[0]?.[0]} in place of ${value}`);
}

const insert = ({ db, id }) => db.rows('INSERT INTO events VALUES ($1, 1)', [id]);

/** Each is a weight and a step, which checks its answer. */
const WORK = {
  insert: [6, (client) => insert(client).then(() => client.written++)],
  lookup: [4, async ({ db }, n) => expect(await db.rows('SELECT kind FROM facts WHERE id = $1', [n]), n % 100)],
  aggregate: [
    1,
    async ({ db }, n) =>
      expect(await db.rows('SELECT count(*) FROM facts WHERE kind = $1', [n % 100]), FACT_ROWS / 100),
  ],
  'read own writes': [
    2,
    async ({ db, id, written }) =>
      expect(await db.rows('SELECT count(*) FROM events WHERE client = $1', [id]), written),
  ],
  catalog: [1, async ({ db }) => expect(await db.rows("SELECT count(*) FROM pg_class WHERE relname = 'facts'"), 1)],
  transaction: [
    2,
    async (client, n) => {
      await client.db.rows('BEGIN');
      await insert(client);
      await client.db.rows(n % 2 ? 'COMMIT' : 'ROLLBACK');
      client.written += n % 2;
    },
  ],
  cursor: [
    1,
    async ({ db }) => {
      await db.rows('BEGIN; DECLARE c CURSOR FOR SELECT id FROM facts WHERE kind = 0 ORDER BY id; MOVE 2 IN c');
      expect(await db.rows('FETCH c'), 200);
      await db.rows('COMMIT');
    },
  ],
  'temporary table': [
    1,
    async ({ db }, n) => {
      await db.rows(`CREATE TEMP TABLE scratch (a int); INSERT INTO scratch VALUES (${n})`);
      expect(await db.rows('SELECT a FROM scratch'), n);
      await db.rows('DISCARD ALL');
    },
  ],
  reconnect: [
    1,
    async (client) => {
      await client.db.end();
      client.db = await client.server.connect();
    },
  ],
};
const DECK = Object.entries(WORK).flatMap(([name, [weight, step]]) => Array(weight).fill({ name, step }));

function residentMegabytes(pid) {
  try {
    return Number(/VmRSS:\s*(\d+) kB/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
  } catch {
    return NaN;
  }
}

async function runClient(client, tally) {
  const random = seededRandom(client.id * 7919 + 1);
  while (!tally.isOver) {
    const { name, step } = DECK[Math.floor(random() * DECK.length)];
    try {
      await step(client, Math.floor(random() * FACT_ROWS));
      tally.steps++;
    } catch ({ message }) {
      tally.errors.push(`${name}: ${message}`);
      await client.db.rows('ROLLBACK').catch(() => (tally.isOver = true));
    }
  }
  await client.db.end();
}

/** Prints a line at a time, and resolves to each sample's megabytes: the driver's, and the executors' together. */
async function watch(server, executors, seconds, tally) {
  const samples = [];
  console.log('seconds    steps  errors  driver MB  executors MB');
  while (samples.length < SAMPLES) {
    await sleep((seconds * 1000) / SAMPLES);
    const sample = [residentMegabytes(server.pid), executors.reduce((sum, pid) => sum + residentMegabytes(pid), 0)];
    const cells = [(seconds * samples.push(sample)) / SAMPLES, tally.steps, tally.errors.length, ...sample];
    console.log(cells.map((cell, i) => figure(cell).padStart([7, 9, 8, 11, 14][i])).join(''));
  }
  tally.isOver = true;
  return samples;
}

function reportGrowth(samples) {
  const third = SAMPLES / 3;
  ['driver', 'executors'].forEach((name, i) => {
    const [middle, last] = [third, 2 * third].map((from) =>
      median(samples.slice(from, from + third).map((sample) => sample[i])),
    );
    console.log(`memory of the ${name}, last third over middle third: ${figure(last / middle, 2)}`);
  });
}

await command(USAGE, FLAGS, async (flags) => {
  const [connections, seconds] = [positive(flags, 'connections'), positive(flags, 'seconds')];
  const server = await startBultiServer(flags);
  try {
    const watcher = await server.connect();
    await watcher.rows(SET_UP);
    const executors = (await watcher.rows('SELECT pid FROM system.executors')).flat();
    const open = async (_, id) => ({ id, server, db: await server.connect(), written: 0 });
    const clients = await Promise.all(Array.from({ length: connections }, open));
    const tally = { steps: 0, errors: [], isOver: false };
    console.log(`${machine()}; ${connections} connections`);
    const running = clients.map((client) => runClient(client, tally));
    reportGrowth(await watch(server, executors, seconds, tally));
    await Promise.all(running);
    expect(
      await watcher.rows('SELECT count(*) FROM events'),
      clients.reduce((sum, { written }) => sum + written, 0),
    );
    console.log(`${tally.steps} steps, ${tally.errors.length} errors`);
    for (const error of new Set(tally.errors)) console.log(`  ${error}`);
    return tally.errors.length === 0;
  } finally {
    await server.stop();
  }
});
