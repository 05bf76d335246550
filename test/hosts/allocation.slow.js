import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Allocation } from '../../dist/exec/driver/allocation.js';
import { isRunning, MB, useCluster } from '../cluster/harness.js';
import { ENDLESS_QUERY, until } from '../support/waiting.js';
import { countExecutors, newFolder, readiness, startDriver, untilAlive, useCleanUp } from './support.js';

describe('dynamic allocation of local executors', () => {
  const later = useCleanUp();

  it('tells a query why none starts, grows from zero, keeps a cache, and shrinks to zero', async () => {
    const scratch = join(newFolder(later), 'scratch');
    writeFileSync(scratch, '');
    const conf = {
      'spark.local.dir': scratch,
      'spark.dynamicAllocation.enabled': true,
      'spark.dynamicAllocation.maxExecutors': 3,
      'spark.dynamicAllocation.schedulerBacklogTimeout': '200ms',
      'spark.dynamicAllocation.executorIdleTimeout': '300ms',
    };
    const driver = await startDriver(later, { conf, flags: ['--log-level', 'off'] });
    const { rows } = driver;
    assert.deepEqual([await countExecutors(driver), await readiness(driver)], [0, 200]);
    await assert.rejects(rows('SELECT sum(id) FROM range(10)'), { code: '53000', message: /could not start.*scratch/ });
    rmSync(scratch);
    await until(async () => (await readiness(driver)) === 200, 'it will try again');

    const busy = await driver.connect();
    const running = assert.rejects(busy.rows(ENDLESS_QUERY), { code: '57014' });
    await untilAlive(driver, 3);
    await rows('CREATE TABLE kept (id int); INSERT INTO kept VALUES (1)');
    const pids = (await rows('SELECT pid FROM system.executors')).map(Number);
    await rows(`SELECT pg_cancel_backend(${busy.client.processID})`);
    await running;
    await rows('OPTIMIZE kept');
    await rows('CACHE TABLE kept');
    await untilAlive(driver, 1);
    assert.deepEqual(await rows('SELECT memory_bytes > 0 FROM system.cache'), [['t']]);
    await rows('UNCACHE TABLE kept');
    await until(async () => (await countExecutors(driver)) === 0 && !pids.some(isRunning), 'all have gone');
    assert.deepEqual(await rows('SELECT count(*) FROM kept, range(5)'), [['5']]);
  });

  describe('however long an executor has been idle', () => {
    const rig = useCluster({
      conf: { 'spark.dynamicAllocation.enabled': true, 'spark.dynamicAllocation.initialExecutors': 2 },
    });

    it('keeps one with output that a running query needs, or with a suspended result', async () => {
      const allocation = new Allocation(rig.cluster, () => false);
      function leftAfterADay() {
        allocation.adjust(rig.scheduler.demand, performance.now() + 86_400_000);
        return rig.cluster.executors().map(({ id }) => id);
      }
      const [writer, reader] = [await rig.admit(), await rig.admit()];
      await writer.run(rig.tasks(1, undefined, { preferredExecutor: () => '1' }));
      const chunks = reader.stream(
        rig.tasks(1, () => ({ chunks: 10, chunkBytes: MB }), { preferredExecutor: () => '2' }),
      );
      await chunks.next();
      await until(() => rig.total('suspendedTasks') === 1, 'the task is suspended');
      assert.deepEqual(leftAfterADay(), ['1', '2']);
      writer.end();
      assert.deepEqual(leftAfterADay(), ['2']);
      let count = 1;
      while (!(await chunks.next()).done) count++;
      assert.equal(count, 10);
      assert.deepEqual([leftAfterADay(), rig.cluster.losses], [[], 0]);
    });
  });
});
