import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { useServer } from '../support/session.js';

describe('a cached table when the pool changes', () => {
  const db = useServer(
    { executors: 3, executorCores: 1, conf: { 'spark.locality.wait': '10s' } },
    'CREATE TABLE t AS SELECT id FROM range(0, 120000, 1, 12); CACHE TABLE t',
  );
  const SUM = 'SELECT sum(id) FROM t';
  const facts = async () => {
    const plan = await db.analyze(SUM);
    return [/from cache: (\d+)/, /tasks: (\d+)/].map((pattern) => Number(pattern.exec(plan)[1]));
  };
  const pids = async () => (await db.rows(`SELECT pid FROM system.executors WHERE state = 'alive' ORDER BY id`)).flat();

  it('loses only what the lost executor held', async () => {
    assert.deepEqual(await facts(), [12, 3]);
    const [victim] = await pids();
    process.kill(Number(victim), 'SIGKILL');
    for (let alive = [victim]; alive.includes(victim) || alive.length < 3; alive = await pids()) await setTimeout(50);
    assert.equal((await facts())[0], 8);
    assert.deepEqual(await facts(), [12, 3]);
    assert.equal(await db.value(SUM), '7199940000');
  });
});
