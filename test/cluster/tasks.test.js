import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { LostOutput } from '../../dist/exec/cluster/task.js';
import { MB, range, until, useCluster } from './harness.js';

describe('running tasks', () => {
  const rig = useCluster({ executorCores: 2 });
  const run = async (set, conf) => (await rig.admit(conf)).run(set);
  const queryFolders = () => rig.cluster.executors().flatMap((executor) => readdirSync(executor.scratchDirectory));

  it('gives one outcome for each index, using every slot, and sends the stage once to each', async () => {
    const seen = [];
    const echo = (index) => ({ index: BigInt(index), bytes: new Uint8Array(index * 1000).fill(index) });
    const set = rig.tasks(100, (index) => ({ echo: echo(index) }), { onOutcome: ({ index }) => seen.push(index) });
    const outcomes = await run(set);
    assert.deepEqual(
      outcomes.map(({ result }) => result.echo),
      range(100).map(echo),
    );
    assert.deepEqual(
      seen.toSorted((a, b) => a - b),
      range(100),
    );
    assert.deepEqual(new Set(outcomes.map(({ slotId }) => slotId)), new Set(rig.cluster.slotIds()));
    for (const { result, executorId, attempts } of outcomes) {
      assert.deepEqual([result.executorId, result.memoryBytes, result.stages, attempts], [executorId, 32 * MB, 1, 1]);
    }
  });

  it('runs an empty set', async () => assert.deepEqual(await run(rig.tasks(0)), []));

  it('describes its executors', async () => {
    const gate = rig.gate();
    const running = run(rig.tasks(3, () => ({ until: gate.path })));
    await until(() => rig.total('runningTasks') === 3);
    for (const { id, state, cores, residentBytes, pid } of rig.cluster.executors()) {
      assert.deepEqual([state, cores, rig.cluster.roster.at(id).length], ['alive', 2, 2]);
      assert.ok(residentBytes > MB && pid !== process.pid);
    }
    gate.open();
    await running;
  });

  it('makes only the tasks that it launches', async () => {
    const controller = new AbortController();
    const onOutcome = ({ index }) => index >= 20 && controller.abort(new Error('enough'));
    const set = rig.tasks(1e9, undefined, { signal: controller.signal, onOutcome });
    await assert.rejects(run(set), /enough/);
    assert.ok(set.attempts.size < 30);
  });

  it('tells every slot of a notice, and of the end of a query', async () => {
    const earlier = await rig.admit();
    await earlier.run(rig.tasks(4));
    earlier.end();
    rig.cluster.notifyAll({ drop: 'orders' });
    for (const { result } of await run(rig.tasks(4))) {
      assert.deepEqual(
        result.notices.filter((notice) => notice !== 'idle'),
        [{ drop: 'orders' }],
      );
      assert.ok(result.endedQueries.includes(earlier.id));
    }
    await assert.rejects(earlier.run(rig.tasks(1)), { code: '57014' });
  });

  it('fails the set, and nothing else, when one of its callbacks throws', async () => {
    const fail = () => assert.fail('callback');
    await assert.rejects(run(rig.tasks(9, (index) => (index === 6 ? fail() : {}))), /callback/);
    await assert.rejects(run(rig.tasks(1, undefined, { onOutcome: fail })), /callback/);
    await assert.rejects(run(rig.tasks(1, () => ({ echo: fail }))), /could not be cloned/);
    assert.equal((await run(rig.tasks(9))).length, 9);
  });

  describe('errors', () => {
    for (const [fault, expected] of Object.entries({
      data: { code: '22012', message: 'division by zero', details: { hint: 'Do not.' } },
      memory: { code: '53200' },
      disk: { code: '53100', message: /disk full/ },
      bug: { code: 'XX000', stack: /runner\.js/ },
      lost: (error) => error instanceof LostOutput && error.stageId === 7 && error.index === 3,
    })) {
      it(`fails at once on a ${fault} fault, and cancels the other tasks`, async () => {
        const set = rig.tasks(3, (index) => (index === 1 ? { fault } : { until: rig.gate().path }));
        await assert.rejects(run(set), expected);
        await rig.whole();
        assert.deepEqual(set.events('close').sort(), [0, 1, 2]);
      });
    }

    it('retries an I/O error up to spark.task.maxFailures', async () => {
      const flaky = () => rig.tasks(1, (_, attempt) => (attempt < 4 ? { fault: 'io' } : {}));
      assert.equal((await run(flaky()))[0].attempts, 4);
      const error = await run(flaky(), { 'spark.task.maxFailures': 3 }).catch((thrown) => thrown);
      assert.equal(error.code, '58030');
      assert.match(`${error.message} ${error.details.detail}`, /no\/such\/file.*failed 3 times/);
    });
  });

  describe('cancellation', () => {
    it('reaches running tasks, whose slots live on', async () => {
      const slots = rig.cluster.slotIds();
      const controller = new AbortController();
      const set = rig.tasks(50, () => ({ until: rig.gate().path }));
      const running = (await rig.admit({}, controller.signal)).run(set);
      await until(() => set.events('start').length === 4);
      controller.abort(new Error('the user said so'));
      await assert.rejects(running, /the user said so/);
      await rig.whole();
      assert.deepEqual([set.events('close').length, rig.cluster.slotIds()], [4, slots]);
    });

    it("removes a query's files, but only after its cancelled tasks have stopped", async () => {
      const query = await rig.admit();
      await query.run(rig.tasks(4, () => ({ writeFile: true })));
      assert.deepEqual(queryFolders(), [String(query.id), String(query.id)]);
      const set = rig.tasks(1, () => ({ until: rig.gate().path, writeFileLate: true }));
      const running = query.run(set);
      await until(() => set.events('wait').length === 1);
      query.end();
      await assert.rejects(running, { code: '57014' });
      await query.stopped;
      assert.deepEqual(set.events('close'), [0]);
      await until(() => queryFolders().length === 0);
      assert.ok(rig.cluster.executors().every(({ scratchDirectory }) => existsSync(scratchDirectory)));
    });
  });

  describe('locality', () => {
    const patient = { 'spark.locality.wait': 60_000 };

    it('runs each task on the slot that it prefers', async () => {
      const slots = rig.cluster.slotIds();
      const preferredSlot = (index) => slots[3 - Math.floor(index / 50)];
      const outcomes = await run(rig.tasks(200, undefined, { preferredSlot }), patient);
      assert.deepEqual(
        outcomes.map(({ slotId }) => slotId),
        range(200).map(preferredSlot),
      );
    });

    it('does not wait for a slot that is gone', async () => {
      assert.equal((await run(rig.tasks(5, undefined, { preferredSlot: () => '99.0' }), patient)).length, 5);
    });

    it('gives a task to another slot after a wait', async () => {
      const gate = rig.gate();
      const preferred = rig.cluster.slotIds()[2];
      const input = (index) => (index === 0 ? { until: gate.path } : {});
      const [first, second] = await run(rig.tasks(2, input, { preferredSlot: () => preferred, onOutcome: gate.open }));
      assert.equal(first.slotId, preferred);
      assert.notEqual(second.slotId, preferred);
    });
  });

  describe('speculation', () => {
    const eager = { 'spark.speculation': true, 'spark.speculation.minTaskRuntime': 10 };

    it('copies a straggler to another executor, takes the first to finish, and cancels the other', async () => {
      const seen = [];
      const input = (index, attempt) => (index === 0 && attempt === 1 ? { until: rig.gate().path } : { echo: attempt });
      const set = rig.tasks(10, input, { onOutcome: ({ index }) => seen.push(index) });
      const [straggler] = await run(set, eager);
      assert.deepEqual([straggler.attempts, straggler.result.echo], [2, 2]);
      assert.notEqual(straggler.executorId, rig.cluster.executors()[0].id);
      await rig.whole();
      assert.deepEqual(seen.sort(), range(10));
    });

    it('keeps the original if it finishes first', async () => {
      const gate = rig.gate();
      const input = (index, attempt) => {
        if (index === 0 && attempt === 2) gate.open();
        return index === 0 ? { until: (attempt === 1 ? gate : rig.gate()).path, echo: attempt } : {};
      };
      const [straggler] = await run(rig.tasks(4, input), eager);
      assert.deepEqual([straggler.attempts, straggler.result.echo], [2, 1]);
    });

    it('copies nothing when it is off, before the quantile, or before the least run time', async () => {
      const confs = [
        {},
        { ...eager, 'spark.speculation.quantile': 1 },
        { ...eager, 'spark.speculation.minTaskRuntime': 60_000 },
      ];
      const slow = () => rig.tasks(4, (index) => (index === 0 ? { sleep: 250 } : {}));
      for (const conf of confs) assert.equal((await run(slow(), conf))[0].attempts, 1);
    });
  });
});
