import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRunning, useCluster } from '../cluster/harness.js';
import { bulti } from '../support/cli.js';
import { until } from '../support/waiting.js';
import {
  countExecutors,
  newFolder,
  readiness,
  SECRET,
  startDriver,
  startExecutor,
  startTap,
  untilAlive,
  useCleanUp,
} from './support.js';

const SHUFFLED = 'SELECT count(*) FROM (SELECT DISTINCT id % 1000 FROM range(0, 100000, 1, 4)) AS few';

describe('executors that join by hand', () => {
  const later = useCleanUp();

  it('are all that --executors 0 has, and bring their own cores and memory', async () => {
    const conf = { 'spark.scheduler.maxRegisteredResourcesWaitingTime': 0 };
    const driver = await startDriver(later, { executorCores: 4, conf });
    const { driverPort, rows } = driver;
    await assert.rejects(rows(SHUFFLED), { code: '53000', hint: new RegExp(`--driver 127.0.0.1:${driverPort}$`) });
    assert.equal(await readiness(driver), 503);

    const cramped = await startExecutor(later, driverPort, '--memory', '64m');
    assert.equal(cramped.code, 1);
    assert.match(cramped.stderr, /64m is too little for 4 cores/);

    const secretFile = join(newFolder(later), 'secret');
    writeFileSync(secretFile, `${SECRET}\n`);
    const flags = ['--driver', `127.0.0.1:${driverPort}`, '--local-dir', newFolder(later), '--cores', 2];
    const fitting = bulti(['executor', ...flags, '--memory', '128m'], {
      env: { BULTI_CLUSTER_SECRET_FILE: secretFile },
    });
    later(() => (fitting.child.kill(), fitting));
    await untilAlive(driver, 1);
    assert.deepEqual([await rows(SHUFFLED), await readiness(driver)], [[['1000']], 200]);
    const status = await (await fetch(`http://127.0.0.1:${driver.httpPort}/v1/status/executors`)).text();
    assert.match(status, new RegExp(`"cores":2,.*"memoryBytes":${128 * 2 ** 20},`));
  });

  it('rejoin a restarted driver with --wait, and otherwise exit, as launched ones do', async () => {
    const first = await startDriver(later, { executors: 1 });
    const [[launched]] = await first.rows('SELECT pid FROM system.executors');
    const [leaving, waiting] = [[], ['--wait', 'forever']].map((flags) =>
      startExecutor(later, first.driverPort, ...flags),
    );
    await untilAlive(first, 3);
    const pids = [first.pid, launched, leaving.child.pid].join();
    assert.ok(!execFileSync('ps', ['-ww', '-o', 'args=', '-p', pids]).includes(SECRET));
    await first.stop('SIGKILL');
    assert.equal((await leaving).code, 0);
    await until(() => !isRunning(Number(launched)), 'the launched one has gone');

    const second = await startDriver(later, { port: first.driverPort });
    assert.deepEqual(await second.rows(SHUFFLED), [['1000']]);
    assert.deepEqual(await second.rows('SELECT pid FROM system.executors'), [[String(waiting.child.pid)]]);
  });

  it('show no secret on the wire, and under TLS no row or setting', async () => {
    for (const tls of [false, true]) {
      const conf = { 'spark.ssl.rpc.enabled': tls, 'spark.hadoop.fs.s3a.secret.key': 'the key to the lake' };
      const driver = await startDriver(later, { conf });
      const tap = await startTap(driver.driverPort);
      later(tap.close);
      const executor = startExecutor(later, tap.address.port);
      assert.deepEqual(await driver.rows("SELECT 'private row ' || id FROM range(7, 8)"), [['private row 7']]);
      await driver.stop();
      assert.equal((await executor).code, 0);
      const heard = Buffer.concat([tap.sent(), tap.answered()]);
      const readable = [SECRET, 'private row 7', 'the key to the lake'].map((text) => heard.includes(text));
      assert.deepEqual(readable, [false, !tls, !tls]);
    }
  });

  describe('two of them', () => {
    const cleanUps = [];
    let driver, executors;
    before(async () => {
      const atEnd = (step) => cleanUps.unshift(step);
      const conf = { 'spark.reducer.maxSizeInFlight': '64KB', 'spark.executor.decommission.forceKillTimeout': '1h' };
      driver = await startDriver(atEnd, { conf });
      executors = [0, 1].map(() => startExecutor(atEnd, driver.driverPort));
      await untilAlive(driver, 2);
    });
    after(async () => {
      for (const step of cleanUps) await step();
    });
    const tasksOf = (marker) =>
      `system.tasks WHERE query_id = (SELECT min(id) FROM system.queries WHERE sql LIKE '%AS ${marker}%')`;

    it('exchange blocks that are larger than a range, and than all that may be in flight', async () => {
      const wide = 'SELECT /*+ REPARTITION(4) */ id, repeat(md5(id::text), 20000) AS t FROM range(0, 12, 1, 4)';
      const sql = `SELECT count(*) FILTER (WHERE t = repeat(md5(id::text), 20000)), sum(length(t)) FROM (${wide}) AS wide`;
      assert.deepEqual(await driver.rows(sql), [['12', String(12 * 32 * 20_000)]]);
      const moved = `SELECT count(DISTINCT executor_id), sum(shuffle_read_bytes) > 7e6 FROM ${tasksOf('wide')}`;
      assert.deepEqual(await driver.rows(moved), [['2', 't']]);
    });

    it('get the tasks whose shuffled input they hold', async () => {
      const holders = [];
      for (const half of [0, 1]) {
        const marker = `half${half}`;
        const kept = `SELECT id FROM range(0, 200000, 1, 2) WHERE id / 100000 = ${half}`;
        await driver.rows(`SELECT sum(n) FROM (SELECT row_number() OVER () AS n FROM (${kept}) AS kept) AS ${marker}`);
        const where = (moved) => driver.rows(`SELECT executor_id FROM ${tasksOf(marker)} AND ${moved} = 100000`);
        const [[holder]] = await where('shuffle_write_rows');
        assert.deepEqual(await where('shuffle_read_rows'), [[holder]]);
        holders.push(holder);
      }
      assert.deepEqual(holders.sort(), ['1', '2']);
    });

    it('finish a query after SIGTERM, with no task lost, and then exit', async () => {
      const reader = await driver.connect();
      const sql = "SELECT id, repeat('x', 300) AS padded FROM range(0, 100000, 1, 4) ORDER BY -id";
      await reader.rows(`BEGIN; DECLARE slow NO SCROLL CURSOR FOR ${sql}; FETCH 1 FROM slow`);
      for (const { child } of executors) child.kill('SIGTERM');
      await until(async () => (await countExecutors(driver, "state = 'draining'")) === 2, 'they drain');
      assert.equal(await readiness(driver), 503);
      await reader.rows('MOVE 99998 FROM slow');
      assert.deepEqual(
        (await reader.rows('FETCH ALL FROM slow')).map(([id]) => id),
        ['0'],
      );
      assert.deepEqual(
        (await Promise.all(executors)).map(({ code }) => code),
        [0, 0],
      );
      const attempts = `SELECT DISTINCT state, attempt = min(attempt) OVER () FROM ${tasksOf('padded')}`;
      assert.deepEqual(await driver.rows(attempts), [['succeeded', 't']]);
    });
  });
});

describe('a launched executor that gets SIGTERM', () => {
  const rig = useCluster({ executors: 1, conf: { 'spark.executor.decommission.forceKillTimeout': 3_600_000 } });

  it('is replaced, takes no new task, and stays until the query that needs its output has ended', async () => {
    const [query, gate] = [await rig.admit(), rig.gate()];
    const tasks = rig.tasks(3, (index) => (index === 0 ? { until: gate.path } : {}));
    const running = query.run(tasks);
    await until(() => tasks.events('wait').length > 0, 'the task runs');
    const [{ pid }] = rig.cluster.executors();
    process.kill(pid, 'SIGTERM');
    await until(() => tasks.events('close').length === 2, 'its successor has done the rest');
    gate.open();
    const placed = ({ executorId, attempts }) => `${executorId} in ${attempts}`;
    assert.deepEqual((await running).map(placed), ['1 in 1', '2 in 1', '2 in 1']);
    assert.deepEqual((await query.run(rig.tasks(2))).map(placed), ['2 in 1', '2 in 1']);
    assert.deepEqual(
      rig.cluster.executors().map(({ state }) => state),
      ['draining', 'alive'],
    );
    query.end();
    await until(() => !isRunning(pid), 'it has gone');
    assert.equal(rig.cluster.losses, 0);
  });
});

describe('a draining executor whose time is up', () => {
  const rig = useCluster({ executors: 1, conf: { 'spark.executor.decommission.forceKillTimeout': 50 } });

  it('leaves its task to another', async () => {
    const tasks = rig.tasks(1, (_, attempt) => (attempt === 1 ? { until: rig.gate().path } : {}));
    const running = (await rig.admit()).run(tasks);
    await until(() => tasks.events('wait').length > 0, 'the task runs');
    process.kill(rig.cluster.executors()[0].pid, 'SIGTERM');
    const [{ executorId, attempts }] = await running;
    assert.deepEqual([executorId, attempts], ['2', 2]);
  });
});
