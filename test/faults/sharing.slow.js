// Which query ends first, never how soon. A long query here would run for many minutes.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { NO_BROADCAST, openSession, useServer } from '../support/session.js';
import { ENDLESS_QUERY, runningTasks, until, untilIdle } from '../support/waiting.js';
import { sendCancel } from '../support/wire.js';

const SHORT = 'SELECT count(*) FROM (SELECT id % 10 FROM range(1000) GROUP BY 1)';
/** Time for the first stages of a long query to pass, or for a query that should wait to show that it does not. */
const SETTLING_MILLISECONDS = 400;

/** Resolves once the query fills the pool, to a function that cancels it and so proves that it still ran. */
async function startLong(db, sql, settings) {
  const session = await openSession(db.server);
  const cancelled = assert.rejects(session.rows(sql, settings), { code: '57014' });
  await sleep(SETTLING_MILLISECONDS);
  await until(async () => (await runningTasks(db)) === 2, 'the pool is full');
  return async () => {
    await sendCancel(db.server.port, session.client);
    await cancelled;
    await session.end();
  };
}

async function assertShortWaits(db) {
  const cancelLong = await startLong(db, ENDLESS_QUERY);
  const short = db.value(SHORT);
  assert.equal(await Promise.race([short, sleep(SETTLING_MILLISECONDS, 'waiting')]), 'waiting');
  await cancelLong();
  assert.equal(await short, '10');
}

describe('FAIR scheduling', () => {
  const db = useServer({}, 'CREATE TABLE t AS SELECT id FROM range(1000000)');
  afterEach(() => untilIdle(db));
  const crossed = (table) => `SELECT sum(a.id * b.id % 7) FROM ${table} a, ${table} b`;

  for (const [what, sql, settings] of [
    [
      'scan',
      `SELECT count(*) FROM (${Array(200).fill('SELECT id FROM t').join(' UNION ALL ')}) WHERE md5(id::text) = ''`,
      { 'spark.sql.files.maxPartitionBytes': 1 },
    ],
    ['aggregate', 'SELECT id % 100, sum(id) FROM range(10000000000000) GROUP BY 1'],
    ['cross join of ranges', crossed('range(1000000)')],
    ['cross join of tables', crossed('t')],
    ['product', crossed('t'), NO_BROADCAST],
  ]) {
    it(`answers a short query during a long ${what}`, async () => {
      const cancelLong = await startLong(db, sql, settings);
      assert.equal(await db.value(SHORT, { statement_timeout: '20s' }).finally(cancelLong), '10');
    });
  }

  it('gives each pair once when a cross join is cut into short tasks', async () => {
    await db.rows('CREATE TABLE u AS SELECT nullif(id, 9) AS id FROM range(0, 13000, 1, 2)');
    for (const settings of [{}, NO_BROADCAST])
      assert.equal(
        await db.value('SELECT count(*) FROM u a JOIN u b ON a.id < b.id', settings),
        String((12999 * 12998) / 2),
      );
  });
});

describe('FIFO scheduling', () => {
  const db = useServer({ conf: { 'spark.scheduler.mode': 'fifo' } });
  it('holds a short query until the long one has ended', () => assertShortWaits(db));
});

describe('the queue', () => {
  const db = useServer({ conf: { 'spark.scheduler.maxConcurrentQueries': 1 } });
  it('holds a query until there is room', () => assertShortWaits(db));

  it('counts towards statement_timeout', async () => {
    const cancelLong = await startLong(db, ENDLESS_QUERY);
    await assert.rejects(db.rows(SHORT, { statement_timeout: '100ms' }).finally(cancelLong), { code: '57014' });
  });
});
