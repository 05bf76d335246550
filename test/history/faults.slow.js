// The history of real servers and executors that die or stand still.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { executorPids, untilPoolIsWhole } from '../faults/support.js';
import { startServer, temporaryDirectory } from '../support/server.js';
import { useServer } from '../support/session.js';
import { ENDLESS_QUERY, until, untilBusy } from '../support/waiting.js';

describe('the history of a server that is killed', () => {
  const dataDirectory = temporaryDirectory();
  let server;
  after(async () => {
    await server.stop();
    rmSync(dataDirectory, { recursive: true, force: true, maxRetries: 5 });
  });

  it('has what ended a second before, and shows what ran as failed', async () => {
    server = await startServer({ dataDirectory, executors: 1 });
    const [first, second] = [await server.connect(), await server.connect()];
    await first.rows('SELECT sum(id) FROM range($1)', [100000]);
    const endless = assert.rejects(second.rows(ENDLESS_QUERY));
    await untilBusy(first);
    await sleep(1000);
    const [[lastId, lastStage]] = await first.rows(
      'SELECT max(id), (SELECT max(id) FROM system.stages) FROM system.queries',
    );
    await server.stop('SIGKILL');
    await endless;

    server = await startServer({ dataDirectory, executors: 1 });
    const { rows } = await server.connect();
    const old = `
      SELECT q.state, q.error_code, protocol, string_agg(s.state, ',') FROM system.queries q JOIN system.stages s ON query_id = q.id
      GROUP BY q.id, 1, 2, 3 ORDER BY q.id`;
    assert.deepEqual(await rows(old), [
      ['finished', null, 'postgres', 'finished,finished'],
      ['failed', '57P02', 'postgres', 'failed'],
    ]);
    await rows('SELECT sum(id) FROM range(100001)');
    const isNew = `SELECT bool_and(q.id > ${lastId} AND s.id > ${lastStage}) FROM system.queries q JOIN system.stages s ON query_id = q.id`;
    assert.deepEqual(await rows(`${isNew} WHERE sql LIKE '%(100001)'`), [['t']]);
  });
});

describe('the history of a server that can write no more', () => {
  const db = useServer({ executors: 1 });

  it('fails no query', async function () {
    const limit = (bytes) => execFileSync('prlimit', ['--pid', String(db.server.pid), `--fsize=${bytes}:`]);
    if (process.platform !== 'linux') this.skip();
    limit(1);
    for (let i = 0; i < 20; i++) {
      assert.equal(await db.value(`SELECT ${i} AS cramped`), String(i));
      await sleep(20);
    }
    assert.equal(await db.value("SELECT count(*) FROM system.queries WHERE sql LIKE '%AS cramped'"), '20');
    limit('unlimited');
    await db.rows('SELECT sum(id) FROM range(100000)');
    assert.equal(await db.value("SELECT count(*) FROM system.stages WHERE state = 'finished'"), '2');
  });
});

describe('the history of executors that fail', () => {
  const db = useServer({ conf: { 'spark.network.timeout': '10min' } });
  const WORK = 'SELECT count(*) FROM range(0, 160000000, 1, 40) WHERE id % 1000 = 1';
  const LAST = `(SELECT max(id) FROM system.queries WHERE sql = '${WORK}')`;
  const attempts = (where) =>
    db.rows(`SELECT state, error_code FROM system.tasks WHERE query_id = ${LAST} AND ${where}`);
  const findings = () => db.value(`SELECT findings FROM system.queries WHERE id = ${LAST}`);

  /** Runs the work, and signals an executor while it has a task. */
  async function disturbed(signal, settings) {
    const watcher = await db.server.connect();
    const result = db.value(WORK, settings);
    let pid;
    await until(async () => ([pid] = await executorPids(watcher, 'running_tasks > 0')).length > 0, 'a task runs', {
      interval: 1,
    });
    process.kill(pid, signal);
    await watcher.end();
    return { pid, result };
  }

  it('finds a straggler, which speculation then overtakes', async () => {
    await db.rows(WORK);
    assert.equal(await findings(), '{}');
    const slow = await disturbed('SIGSTOP');
    await sleep(2500);
    process.kill(slow.pid, 'SIGCONT');
    assert.equal(await slow.result, '160000');
    assert.equal(await findings(), '{straggler}');

    const { pid, result } = await disturbed('SIGSTOP', { 'spark.speculation': true });
    assert.equal(await result.finally(() => process.kill(pid, 'SIGCONT')), '160000');
    assert.equal(await findings(), '{}');
    assert.ok((await attempts("is_speculative AND attempt = 1 AND state = 'succeeded'")).length > 0);
    assert.ok((await attempts("state = 'cancelled'")).length > 0);
  });

  it('has the attempt that was lost, and the one that took its place', async () => {
    const { pid, result } = await disturbed('SIGKILL');
    assert.equal(await result, '160000');
    await untilPoolIsWhole(db, pid);
    assert.deepEqual(await attempts("error_code = '58000'"), [['lost', '58000']]);
    assert.ok((await attempts("attempt = 1 AND state = 'succeeded'")).length > 0);
  });
});
