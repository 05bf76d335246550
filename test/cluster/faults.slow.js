import assert from 'node:assert/strict';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRunning, MB, range, until, useCluster, withEnvironment } from './harness.js';

describe('faults', () => {
  withEnvironment('NODE_OPTIONS', '--max-old-space-size=48');
  const rig = useCluster({ conf: { 'spark.executor.heartbeatInterval': 50, 'spark.network.timeout': 800 } });
  const run = async (set, conf) => (await rig.admit(conf)).run(set);
  const ids = () => rig.cluster.executors().map(({ id }) => id);
  const once = (fault) => rig.tasks(1, (_, attempt) => (attempt === 1 ? { fault } : {}));

  for (const signal of ['SIGKILL', 'SIGSTOP']) {
    it(`replaces an executor after ${signal}, removes its files, and runs its task again`, async () => {
      const [victim] = rig.cluster.executors();
      const input = (index, attempt) => (index + attempt === 1 ? { until: rig.gate().path } : { echo: index });
      const running = (await rig.admit()).run(rig.tasks(6, input));
      process.kill(victim.pid, signal);
      const outcomes = await running;
      assert.deepEqual(
        outcomes.map(({ result }) => result.echo),
        range(6),
      );
      assert.deepEqual([outcomes[0].attempts, rig.cluster.roster.at(victim.id)], [2, []]);
      await until(() => !isRunning(victim.pid) && !existsSync(victim.scratchDirectory));
    });
  }

  it('does not blame executors when the driver was stalled', async () => {
    const before = ids();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
    await run(rig.tasks(2, () => ({ sleep: 100 })));
    assert.deepEqual(ids(), before);
  });

  it('gives up on a task that kills every executor it runs on', async () => {
    const set = rig.tasks(1, () => ({ fault: 'crashProcess' }));
    await assert.rejects(run(set, { 'spark.task.maxFailures': 2 }), {
      code: '58000',
      message: /executor \d+ was lost/,
    });
    assert.equal(set.attempts.get(0), 2);
  });

  it('replaces a thread that crashes, and keeps its executor', async () => {
    const [executors, slots] = [ids(), rig.cluster.slotIds()];
    assert.equal((await run(once('crashThread')))[0].attempts, 2);
    await rig.whole();
    assert.deepEqual(ids(), executors);
    assert.notDeepEqual(rig.cluster.slotIds(), slots);
  });

  it('replaces a slot whose connection is cut, and runs its task again', async () => {
    const [executors, gate] = [ids(), rig.gate()];
    const set = rig.tasks(1, () => ({ until: gate.path }));
    const running = run(set);
    await until(() => set.events('wait').length === 1);
    rig.cluster.slots.find(({ idle }) => !idle).link.close();
    gate.open();
    assert.equal((await running)[0].attempts, 2);
    await rig.whole();
    assert.deepEqual(ids(), executors);
  });

  it('does not retry a task that exhausts the JavaScript heap', async () => {
    await assert.rejects(run(once('heap')), { code: '53200' });
  });

  it("terminates a slot that ignores cancellation, at no cost to another query's suspended task", async () => {
    const executors = ids();
    const [slot] = rig.cluster.slotIds();
    const onSlot = { preferredSlot: () => slot };
    const patient = { 'spark.task.maxFailures': 1, 'spark.locality.wait': 60_000 };
    const chunks = (await rig.admit(patient)).stream(rig.tasks(1, () => ({ chunks: 9, chunkBytes: MB }), onSlot));
    let bytes = (await chunks.next()).value.length;
    const stuck = await rig.admit(patient);
    const set = rig.tasks(1, () => ({ fault: 'spin' }), onSlot);
    const running = stuck.run(set);
    await until(() => set.events('fault').length === 1);
    stuck.end();
    await assert.rejects(running, { code: '57014' });
    await stuck.stopped;
    for await (const chunk of chunks) bytes += chunk.length;
    await rig.whole();
    assert.deepEqual([bytes, ids(), rig.cluster.slotIds().includes(slot)], [9 * MB, executors, false]);
  });

  it('replaces the executor when a cancelled task is stuck in a system call', async () => {
    const [victim] = rig.cluster.executors();
    const query = await rig.admit();
    const running = query.run(rig.tasks(1, () => ({ writeFile: true, fault: 'block' })));
    await until(() => existsSync(join(victim.scratchDirectory, String(query.id), 'blocked')));
    query.end();
    await assert.rejects(running, { code: '57014' });
    await until(() => !isRunning(victim.pid));
  });

  it('fails queries while no executor can start, and serves them again when one can', async () => {
    const sabotage = join(rig.scratch, 'sabotage');
    writeFileSync(sabotage, '');
    try {
      const running = (await rig.admit()).run(rig.tasks(4, () => ({ until: rig.gate().path })));
      for (const { pid } of rig.cluster.executors()) process.kill(pid, 'SIGKILL');
      const expected = { code: '53000', message: /no executor is running.*the runner is sabotaged/ };
      await assert.rejects(running, expected);
      await assert.rejects(run(rig.tasks(1)), expected);
    } finally {
      rmSync(sabotage);
    }
    await rig.whole();
    assert.equal((await run(rig.tasks(4))).length, 4);
  });
});
