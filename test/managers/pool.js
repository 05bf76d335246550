// What a server must do under any cluster manager.
import assert from 'node:assert/strict';
import { startServer } from '../support/server.js';
import { until } from '../support/waiting.js';

const PATIENCE = { milliseconds: 90_000, interval: 100 };
const ROWS = 24_000;
const GROUPS = 7;
/** Each of the 12 tasks before the shuffle sleeps once, so that work waits long enough for the pool to grow. */
const SHUFFLE = `
  SELECT id % ${GROUPS} AS k, count(*), sum(id) FROM range(0, ${ROWS}, 1, 12)
  WHERE CASE WHEN id % ${ROWS / 12} = 0 THEN pg_sleep(0.25)::text = '' ELSE true END GROUP BY k ORDER BY k`;
const ANSWER = Array.from({ length: GROUPS }, (_, k) => {
  const ids = Array.from({ length: ROWS }, (_, id) => id).filter((id) => id % GROUPS === k);
  return [k, ids.length, ids.reduce((sum, id) => sum + id)].map(String);
});
const MOST_WRITERS = `
  SELECT max(n) FROM (SELECT count(DISTINCT executor_id) AS n FROM system.tasks
                      WHERE shuffle_write_bytes > 0 GROUP BY stage_id) t`;

const DYNAMIC = {
  'spark.dynamicAllocation.enabled': true,
  'spark.dynamicAllocation.schedulerBacklogTimeout': '50ms',
  'spark.dynamicAllocation.executorIdleTimeout': '500ms',
};

/** Calls `body` with a server and a connection to it, and stops them. */
export async function withServer({ master, env, conf }, options, body) {
  const log = [];
  const server = await startServer({
    ...{ executorMemory: '256m', ...options, env, flags: ['--master', master] },
    conf: { 'spark.driver.host': '127.0.0.1', ...conf, ...options.conf },
    onLog: (line) => log.push(line),
  });
  try {
    const { rows } = await server.connect();
    const alive = async () => rows("SELECT id, pid FROM system.executors WHERE state = 'alive' ORDER BY id");
    const untilAlive = (ids) => until(async () => `${(await alive()).map(([id]) => id)}` === ids, ids, PATIENCE);
    const untilLogged = (pattern) => until(() => log.some((line) => pattern.test(line)), `${pattern} is logged`);
    await body({ server, rows, log, alive, untilAlive, untilLogged });
  } catch (error) {
    error.message += `\n${log.join('\n')}`;
    throw error;
  } finally {
    await server.stop();
  }
}

/**
 * `managerOf` gives the server's `master`, `env` and `conf`, and:
 * - `held()`: the pods or jobs that the manager has, oldest first;
 * - `takeAway(one)`: ends one as an administrator would, with SIGTERM first;
 * - `killedCause` and `takenCause`: what the log must say of an executor that got SIGKILL, or was taken away;
 * - `broken` and `brokenCause`: settings under which no executor starts, and what a query must then say.
 */
export function itKeepsAPool(managerOf) {
  const untilHeld = (count) =>
    until(async () => (await managerOf().held()).length === count, `the manager holds ${count}`, PATIENCE);

  it('grows from zero for a query, shuffles between executors, and shrinks to zero', async () => {
    await withServer(managerOf(), { conf: DYNAMIC }, async ({ rows, log }) => {
      assert.deepEqual(await rows('SELECT count(*) FROM system.executors'), [['0']]);
      assert.deepEqual(await managerOf().held(), []);
      // On a busy machine the first executor may finish before the second has started.
      const hasSpread = async () => {
        assert.deepEqual(await rows(SHUFFLE), ANSWER);
        return (await rows(MOST_WRITERS))[0][0] === '2';
      };
      await until(hasSpread, 'two executors have written one shuffle', PATIENCE);
      await untilHeld(0);
      assert.deepEqual(await rows('SELECT count(*) FROM system.executors'), [['0']]);
      assert.deepEqual(
        log.filter((line) => !line.includes('executor waiting')),
        [],
      );
    });
  });

  it('replaces an executor that is killed, drains one that is taken away, and leaves nothing behind', async () => {
    const manager = managerOf();
    await withServer(manager, { executors: 1 }, async ({ server, rows, alive, untilAlive, untilLogged }) => {
      await untilAlive('1');
      process.kill(Number((await alive())[0][1]), 'SIGKILL');
      await untilLogged(manager.killedCause);
      await untilAlive('2');
      await untilHeld(1);

      const [[held], observer] = await Promise.all([manager.held(), server.connect()]);
      const sleeper = rows("SELECT count(*) FROM range(0, 2, 1, 1) WHERE pg_sleep(id)::text = ''");
      const isBusy = async () => (await observer.rows('SELECT running_tasks FROM system.executors'))[0][0] === '1';
      await until(isBusy, 'the task runs');
      await manager.takeAway(held);
      assert.deepEqual(await sleeper, [['2']]);
      assert.deepEqual(await rows("SELECT count(*) FROM system.tasks WHERE state <> 'succeeded'"), [['0']]);
      await untilLogged(manager.takenCause);
      await untilAlive('3');
    });
    await untilHeld(0);
  });

  it('tells a query why no executor can start', async () => {
    const { broken, brokenCause } = managerOf();
    await withServer(managerOf(), { executors: 1, conf: { ...DYNAMIC, ...broken } }, async ({ rows }) => {
      await assert.rejects(rows(SHUFFLE), { code: '53000', message: brokenCause });
    });
    await untilHeld(0);
  });
}
