import assert from 'node:assert/strict';
import { useServer } from '../support/session.js';
import { ENDLESS_QUERY, until } from '../support/waiting.js';
import { executorPids, untilPoolIsWhole } from './support.js';

const IDS = 'range(0, 60000000, 1, 12) WHERE id % 1000 = 1';

/** Stops an executor while it runs a task of the work, and gives its pid. */
async function freezeDuring(db, work) {
  const watcher = await db.server.connect();
  let busy;
  const result = work();
  await until(async () => ([busy] = await executorPids(watcher, 'running_tasks > 0')).length > 0, 'a task runs', {
    interval: 1,
  });
  process.kill(busy, 'SIGSTOP');
  await watcher.end();
  return { pid: busy, result };
}

describe('a frozen executor', () => {
  const db = useServer({ conf: { 'spark.executor.heartbeatInterval': '100ms', 'spark.network.timeout': '1500ms' } });

  it('is replaced, and its work is done again', async () => {
    const sql = `SELECT count(*), sum(n) FROM (SELECT id % 7, count(*) AS n FROM ${IDS} GROUP BY 1)`;
    const { pid, result } = await freezeDuring(db, () => db.rows(sql));
    assert.deepEqual(await result, [['7', '60000']]);
    await untilPoolIsWhole(db, pid);
    assert.ok(!(await executorPids(db)).includes(pid));
  });

  it('fails the query when a task has no attempt left', async () => {
    const { result } = await freezeDuring(db, () => db.rows(ENDLESS_QUERY, { 'spark.task.maxFailures': 1 }));
    await assert.rejects(result, { code: '58000' });
  });
});

describe('speculation', () => {
  const db = useServer({ conf: { 'spark.network.timeout': '10min' } });
  const ON = { 'spark.speculation': true, 'spark.speculation.quantile': 0.5, 'spark.speculation.multiplier': 1.5 };

  it('finishes a query while an executor stands still', async () => {
    const { pid, result } = await freezeDuring(db, () => db.analyze(`SELECT id FROM ${IDS}`, ON));
    const plan = await result.finally(() => process.kill(pid, 'SIGCONT'));
    assert.match(plan, /^[^\n]*\(rows: 60000\b[^]*Extra task attempts/);
  });

  it('doubles no row of a table when every task may be copied', async () => {
    const eager = {
      ...ON,
      'spark.speculation.quantile': 0,
      'spark.speculation.multiplier': 0,
      'spark.speculation.minTaskRuntime': 0,
    };
    const sql =
      'CREATE TABLE t AS SELECT id, rand() AS r FROM range(10) UNION ALL SELECT id, rand() FROM range(10, 3000000, 1, 1)';
    assert.match(await db.analyze(sql, eager), /Extra task attempts/);
    assert.deepEqual(await db.rows('SELECT count(*), count(DISTINCT id) FROM t'), [['3000000', '3000000']]);
  });
});
