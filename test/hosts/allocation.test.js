import assert from 'node:assert/strict';
import { configuredValues } from '../../dist/catalog/settings/values.js';
import { poolBounds } from '../../dist/exec/cluster/pool-bounds.js';
import { Staffing } from '../../dist/exec/cluster/staffing.js';
import { Allocation } from '../../dist/exec/driver/allocation.js';

const settingsOf = (conf) =>
  configuredValues(
    Object.fromEntries(
      Object.entries({ enabled: true, ...conf }).map(([name, value]) => [
        `spark.dynamicAllocation.${name}`,
        `${value}`,
      ]),
    ),
  );

/** The rules alone, over executors of two cores that are no processes. allocation.slow.js has real ones. */
function newPool(conf, { arrives = true } = {}) {
  const settings = settingsOf(conf);
  const bounds = poolBounds(settings, 20);
  let now = 0;
  const staffing = new Staffing(() => {
    const executor = {
      ...{ connected: arrives, state: arrives ? 'alive' : 'starting', spareSince: now },
      dismiss: () => staffing.left(executor, { wasDismissed: true }),
    };
    return executor;
  });
  staffing.aimFor(bounds.initial);
  const cluster = { staffing, bounds, options: { settings, executorCores: 2 }, roster: { takers: 0 } };
  const allocation = new Allocation(cluster, ({ hasCache }) => hasCache);
  /** The pool's size after each of these moments. */
  const sizesAt = (moments, demand) =>
    moments.map((moment) => {
      allocation.adjust({ waiting: 0, running: 0, ...demand }, (now = moment));
      return staffing.executors.length;
    });
  return { staffing, sizesAt };
}

describe('dynamic allocation', () => {
  it('adds one executor at once, and then two, four and eight, up to the most', () => {
    const { sizesAt } = newPool({});
    assert.deepEqual(
      sizesAt([0, 999, 1000, 1999, 2000, 3000, 4000, 5000], { waiting: 99 }),
      [1, 1, 3, 3, 7, 15, 20, 20],
    );
  });

  it('waits for a backlog to last, and starts from one again after a pause', () => {
    const { sizesAt } = newPool({ initialExecutors: 1, sustainedSchedulerBacklogTimeout: '100ms' });
    assert.deepEqual(sizesAt([0, 999, 1000, 1099, 1100], { waiting: 99 }), [1, 1, 2, 2, 4]);
    assert.deepEqual(sizesAt([1200], { running: 8 }), [4]);
    assert.deepEqual(sizesAt([1300, 2299, 2300], { waiting: 99 }), [4, 4, 5]);
  });

  it('adds no more than the tasks can use', () => {
    const moments = [0, 1000, 2000, 3000];
    assert.deepEqual(newPool({}).sizesAt(moments, { waiting: 7, running: 2 }), [1, 3, 5, 5]);
    assert.deepEqual(newPool({ executorAllocationRatio: 0.5 }).sizesAt(moments, { waiting: 8 }), [1, 2, 2, 2]);
    assert.deepEqual(newPool({ maxExecutors: 2 }).sizesAt(moments, { waiting: 99 }), [1, 2, 2, 2]);
  });

  it('withdraws launches that are no longer needed, but the initial ones only after the first task', () => {
    const { sizesAt } = newPool({ initialExecutors: 3, minExecutors: 1 }, { arrives: false });
    assert.deepEqual(sizesAt([0, 500_000]), [3, 3]);
    assert.deepEqual(sizesAt([500_100], { waiting: 4 }), [2]);
    assert.deepEqual(sizesAt([500_200]), [1]);
  });

  it('dismisses idle executors down to the fewest', () => {
    assert.deepEqual(newPool({ initialExecutors: 3 }).sizesAt([59_999, 60_000, 60_100]), [3, 0, 0]);
    assert.deepEqual(newPool({ initialExecutors: 3, minExecutors: 2 }).sizesAt([60_000, 500_000]), [2, 2]);
  });

  it('keeps an executor with cached data for ever, or for its own timeout', () => {
    for (const [conf, sizes] of [
      [{}, [1, 1, 1]],
      [{ cachedExecutorIdleTimeout: '100s' }, [1, 1, 0]],
    ]) {
      const { staffing, sizesAt } = newPool({ initialExecutors: 2, ...conf });
      staffing.executors[1].hasCache = true;
      assert.deepEqual(sizesAt([60_000, 99_999, 100_000]), sizes);
    }
  });

  it('refuses bounds that contradict each other', () => {
    assert.deepEqual(poolBounds(settingsOf({ minExecutors: 3 }), 2), { least: 3, initial: 3, most: 3 });
    for (const conf of [{ minExecutors: 3, maxExecutors: 2 }, { initialExecutors: 3, maxExecutors: 2 }, {}])
      assert.throws(() => poolBounds(settingsOf(conf), 0), { code: '22023', message: /maxExecutors/ });
  });
});
