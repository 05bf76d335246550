import assert from 'node:assert/strict';
import fc from 'fast-check';
import { WINDOW_BYTES } from '../../dist/exec/driver/scheduler/streamed-run.js';
import { MB, range, until, useCluster } from './harness.js';

const WINDOW_CHUNKS = WINDOW_BYTES / MB;
const large = { chunks: 12, chunkBytes: MB };
const label = (chunk) => new Uint32Array(chunk.buffer, 0, 2).join('.');
const labels = (tasks, chunks) => range(tasks).flatMap((task) => range(chunks).map((chunk) => `${task}.${chunk}`));

async function read(stream, limit = Infinity) {
  const seen = [];
  while (seen.length < limit) {
    const { done, value } = await stream.next();
    if (done) break;
    seen.push(label(value));
  }
  return seen;
}

describe('streaming results', () => {
  const rig = useCluster();
  const stream = async (set, conf) => (await rig.admit(conf)).stream(set);
  const parked = (tasks) => until(() => rig.total('suspendedTasks') === tasks && rig.total('runningTasks') === 0);

  it('yields chunks in task order, each in its own buffer, and then the outcomes', async () => {
    const chunks = await stream(rig.tasks(12, (index) => ({ chunks: index % 3, sleep: index % 4 ? 0 : 10 })));
    const seen = [];
    let step;
    while (!(step = await chunks.next()).done) {
      assert.deepEqual([step.value.byteOffset, step.value.buffer.byteLength], [0, 16]);
      seen.push(label(step.value));
    }
    assert.deepEqual(
      seen,
      range(12).flatMap((task) => range(task % 3).map((chunk) => `${task}.${chunk}`)),
    );
    assert.deepEqual(
      step.value.map(({ index }) => index),
      range(12),
    );
  });

  it('runs only a little ahead of an idle consumer, which holds no slot', async () => {
    const set = rig.tasks(5, () => large);
    const chunks = await stream(set);
    const first = await read(chunks, 1);
    await parked(3);
    assert.deepEqual([set.events('start').length, set.events('chunk').length], [3, 3 * WINDOW_CHUNKS]);
    const others = await (await rig.admit()).run(rig.tasks(2));
    assert.equal(new Set(others.map(({ slotId }) => slotId)).size, 2);
    assert.deepEqual([...first, ...(await read(chunks))], labels(5, 12));
    assert.equal(set.events('start').length, 5);
  });

  it('closes running and suspended tasks when the consumer leaves', async () => {
    const set = rig.tasks(100, (index) => (index === 2 ? { until: rig.gate().path } : large));
    const chunks = await stream(set);
    await read(chunks, 1);
    await until(() => rig.total('suspendedTasks') === 2 && set.events('start').length === 3);
    await chunks.return();
    await until(() => set.events('close').length === 3);
    await rig.whole();
    for (const { result } of await (await rig.admit()).run(rig.tasks(2))) assert.equal(result.otherOpenTasks, 0);
  });

  it('frees the tasks on abort, without waiting for the consumer', async () => {
    const controller = new AbortController();
    const set = rig.tasks(100, () => large, { signal: controller.signal });
    const chunks = await stream(set);
    await read(chunks, 1);
    await parked(3);
    controller.abort(new Error('timed out'));
    await until(() => set.events('close').length === 3);
    await assert.rejects(chunks.next(), /timed out/);
  });

  it("throws a task's error", async () => {
    await assert.rejects(
      read(await stream(rig.tasks(9, (index) => (index === 5 ? { fault: 'data' } : { chunks: 1 })))),
      { code: '22012' },
    );
  });

  it('hides a retry, even of a task that does not repeat itself, if none of its chunks was yielded', async () => {
    const input = (_, attempt) => (attempt === 1 ? { chunks: 5, fault: 'io' } : { chunks: 2, salt: 1 });
    assert.deepEqual(await read(await stream(rig.tasks(4, input))), labels(4, 2));
  });

  it('skips what was yielded when a task is retried, again and again', async () => {
    const input = (_, attempt) => (attempt < 4 ? { ...large, faultAt: [7, 2, 11][attempt - 1], fault: 'io' } : large);
    assert.deepEqual(await read(await stream(rig.tasks(2, input))), labels(2, 12));
  });

  for (const [how, retry] of [
    ['other', { ...large, salt: 1 }],
    ['fewer', { ...large, chunks: 1 }],
  ]) {
    it(`fails if the retry gives ${how} chunks`, async () => {
      const set = rig.tasks(1, (_, attempt) => (attempt === 1 ? { ...large, faultAt: 9, fault: 'io' } : retry));
      await assert.rejects(read(await stream(set)), { code: '40001', message: /retry gave different rows/ });
    });
  }

  it('survives the death of the executors that hold its suspended tasks', async () => {
    const chunks = await stream(rig.tasks(4, () => large));
    const first = await read(chunks, 7);
    await parked(3);
    for (const { pid } of rig.cluster.executors()) process.kill(pid, 'SIGKILL');
    assert.deepEqual([...first, ...(await read(chunks))], labels(4, 12));
  });

  it('recovers lost input once for the tasks that miss it together, and asks for fresh inputs', async () => {
    const query = await rig.admit();
    const lost = [];
    const recover = async (error) => {
      await query.run(rig.tasks(2));
      lost.push([error.stageId, error.index]);
    };
    const set = rig.tasks(5, () => (lost.length > 0 ? { chunks: 2 } : { fault: 'lost' }), { recover });
    assert.deepEqual(await read(query.stream(set)), labels(5, 2));
    assert.deepEqual(lost, [[7, 3]]);
  });

  it('fails when recovery does, or there is none', async () => {
    const recover = () => Promise.reject(new Error('lost too often'));
    await assert.rejects(read(await stream(rig.tasks(3, () => ({ fault: 'lost' }), { recover }))), /lost too often/);
    await assert.rejects(read(await stream(rig.tasks(3, () => ({ fault: 'lost' })))), /task 3 of stage 7 is lost/);
  });

  it('never doubles or loses a chunk, whatever fails and however queries interleave', async () => {
    const task = fc.record({ chunks: fc.nat(7), faults: fc.array(fc.nat(7), { maxLength: 2 }), sleep: fc.nat(3) });
    const queries = fc.array(fc.array(task, { maxLength: 4 }), { minLength: 1, maxLength: 3 });
    const check = async (tasks) => {
      const input = (index, attempt) => {
        const { chunks, faults, sleep } = tasks[index];
        const faultAt = faults[attempt - 1];
        return { chunks, chunkBytes: MB, sleep, faultAt, fault: faultAt !== undefined && 'io' };
      };
      const query = await rig.admit();
      const expected = tasks.flatMap(({ chunks }, index) => range(chunks).map((chunk) => `${index}.${chunk}`));
      assert.deepEqual(await read(query.stream(rig.tasks(tasks.length, input))), expected);
      query.end();
    };
    const property = fc.asyncProperty(queries, async (all) => void (await Promise.all(all.map(check))));
    await fc.assert(property, { seed: 1, numRuns: 12 });
  });

  describe('with speculation', () => {
    const eager = { 'spark.speculation': true, 'spark.speculation.minTaskRuntime': 10 };

    it('yields the chunks of one copy only', async () => {
      const input = (index, attempt) => (index + attempt === 1 ? { chunks: 3, until: rig.gate().path } : { chunks: 2 });
      assert.deepEqual(await read(await stream(rig.tasks(30, input), eager)), labels(30, 2));
    });

    it('does not copy a task that has begun to yield', async () => {
      const gate = rig.gate();
      const set = rig.tasks(3, (index) => (index === 0 ? { ...large, sleep: 300 } : { until: gate.path }));
      const chunks = await stream(set, { ...eager, 'spark.speculation.multiplier': 0 });
      const first = await read(chunks, 1);
      gate.open();
      assert.deepEqual([...first, ...(await read(chunks))], labels(1, 12));
      assert.equal(set.attempts.get(0), 1);
    });
  });
});

describe('streaming results under TLS, which takes one write at a time', () => {
  const rig = useCluster({ executors: 1, conf: { 'spark.ssl.rpc.enabled': 'true' } });

  it('yields the chunks that piled up behind the first', async () => {
    assert.deepEqual(await read((await rig.admit()).stream(rig.tasks(2, () => large))), labels(2, large.chunks));
  });

  it('stops a task whose cancel may overtake its launch, and spares the next', async () => {
    const slots = rig.cluster.slotIds();
    for (let round = 0; round < 20; round++) {
      const query = await rig.admit();
      const cancelled = query.run(rig.tasks(1, () => ({ until: rig.gate().path })));
      query.end();
      await assert.rejects(cancelled, { code: '57014' });
      assert.deepEqual(await read((await rig.admit()).stream(rig.tasks(1, () => ({ chunks: 2 })))), labels(1, 2));
    }
    assert.deepEqual(rig.cluster.slotIds(), slots);
  });
});
