import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { MB, until, useCluster } from './harness.js';

describe('sharing slots', () => {
  const rig = useCluster({ executors: 1, executorCores: 4 });
  const inPool = (pool) => ({ 'spark.sql.thriftserver.scheduler.pool': pool });
  const endless = () => ({ until: rig.gate().path });
  const start = (query, set) => void query.run(set).catch(() => {});

  /** Has queries in these pools wait while all slots are busy, then frees the slots and counts what each got. */
  async function slotsWon(conf, pools) {
    rig.newScheduler(conf);
    const blocker = await rig.admit(inPool('blocker'));
    start(blocker, rig.tasks(4, endless));
    const sets = pools.map(() => rig.tasks(10, endless));
    for (const [index, pool] of pools.entries()) start(await rig.admit(inPool(pool)), sets[index]);
    blocker.end();
    await blocker.stopped;
    return sets.map((set) => set.attempts.size);
  }

  for (const [title, conf, pools, expected] of [
    ['FIFO serves the oldest query', { 'spark.scheduler.mode': 'fifo' }, ['a', 'b'], [4, 0]],
    ['FAIR shares one pool among its queries', {}, ['a', 'a'], [2, 2]],
    ['FAIR shares by pool before query', {}, ['a', 'a', 'b'], [1, 1, 2]],
    ['FAIR follows weights', { 'spark.scheduler.pools': 'b:3:0' }, ['a', 'b'], [1, 3]],
    ['FAIR meets minShare before weights', { 'spark.scheduler.pools': 'a:100:0, b:1:3' }, ['a', 'b'], [1, 3]],
  ]) {
    it(title, async () => assert.deepEqual(await slotsWon(conf, pools), expected));
  }

  it('gives a short query the next free slot, and lets it keep that slot from stage to stage', async () => {
    const gate = rig.gate();
    const long = rig.tasks(1000, (index) => (index === 0 ? { until: gate.path } : endless()));
    start(await rig.admit(), long);
    const short = await rig.admit();
    gate.open();
    for (let stage = 0; stage < 3; stage++) await short.run(rig.tasks(2));
    assert.equal(long.attempts.size, 4);
    await until(() => long.attempts.size === 5);
  });

  it('takes turns between equals', async () => {
    start(await rig.admit(inPool('blocker')), rig.tasks(3, endless));
    const order = [];
    const queries = [await rig.admit(inPool('a')), await rig.admit(inPool('b'))];
    await Promise.all(queries.map((query, name) => query.run(rig.tasks(3, () => ({ echo: order.push(name) })))));
    assert.deepEqual(order, [0, 1, 0, 1, 0, 1]);
  });

  it('refuses bad pools by name', () => {
    for (const [pools, why] of [
      ['etl:heavy:1', /"etl:heavy:1" in spark.scheduler.pools: the weight/],
      ['etl:0:1', /weight/],
      ['etl:1:-1', /minShare/],
      ['etl:1:1:1', /name:weight:minShare/],
      [':1:1', /name:weight:minShare/],
      ['etl:1:1,etl:2:2', /twice/],
    ]) {
      assert.throws(() => rig.newScheduler({ 'spark.scheduler.pools': pools }), { code: '22023', message: why });
    }
  });

  describe('the queue', () => {
    beforeEach(() => rig.newScheduler({ 'spark.scheduler.maxConcurrentQueries': 1 }));

    it('admits in order of arrival, and drops those that give up', async () => {
      const first = await rig.admit();
      const controller = new AbortController();
      const admitted = [];
      const queue = (name, signal) => rig.admit({}, signal).then((query) => (admitted.push(name), query));
      const [second, third, fourth] = [queue('second'), queue('third', controller.signal), queue('fourth')];
      controller.abort(new Error('gave up'));
      await assert.rejects(third, /gave up/);
      await assert.rejects(rig.admit({}, controller.signal), /gave up/);
      assert.deepEqual(admitted, []);
      first.end();
      await second;
      assert.deepEqual(admitted, ['second']);
      (await second).end();
      await fourth;
    });

    it('is held up by a query that works, but not by one whose client does not read', async () => {
      const stream = (await rig.admit()).stream(rig.tasks(1, () => ({ chunks: 10, chunkBytes: MB })));
      await stream.next();
      start(await rig.admit(), rig.tasks(1, endless));
      const third = rig.admit();
      assert.equal(await Promise.race([third, sleep(1400, 'waiting')]), 'waiting');
      // The second query was not put on the slot that the first must resume on.
      let rest = 0;
      for await (const chunk of stream) rest += chunk.length;
      assert.equal(rest, 9 * MB);
    });
  });
});
