import assert from 'node:assert/strict';
import { NO_BROADCAST, NOT_ADAPTIVE, SORT_MERGE, useServer } from '../support/session.js';

const adaptive = (name, value) => ({ [`spark.sql.adaptive.${name}`]: value });
const occurrences = (plan, word) => plan.split(word).length - 1;

describe('adaptive execution', () => {
  const db = useServer({ executorMemory: '128m' });

  describe('coalescing', () => {
    const GROUPS = 'SELECT id % 100000 AS k, count(*) FROM range(200000) GROUP BY 1';
    const tasksAfter = async (settings) =>
      Number(/coalesced \d+ partitions into (\d+)/.exec(await db.analyze(GROUPS, settings))[1]);

    it('reads small partitions together', async () => {
      const sql = 'SELECT id % 50, count(*) FROM range(100000) GROUP BY 1';
      const many = { 'spark.sql.shuffle.partitions': 40 };
      for (const off of [adaptive('coalescePartitions.enabled', false), NOT_ADAPTIVE])
        await db.assertSwitches(sql, /coalesced 40 partitions into 1\b/, many, off);
    });

    it('sizes tasks by the slots, the advisory size and the least size', async () => {
      assert.equal(await tasksAfter({}), 2);
      assert.equal(await tasksAfter(adaptive('coalescePartitions.parallelismFirst', false)), 1);
      assert.equal(await tasksAfter(adaptive('coalescePartitions.minPartitionSize', '100MB')), 1);
      assert.ok((await tasksAfter(adaptive('advisoryPartitionSizeInBytes', '500KB'))) >= 6);
    });
  });

  describe('small stages', () => {
    const OFF = adaptive('coalescePartitions.enabled', false);
    const sums = (modulus, rows = 50000) =>
      `SELECT nullif(id % ${modulus}, 3) AS k, sum(id) AS s FROM range(0, ${rows}, 1, 2) GROUP BY 1`;
    const totals = (a, b) => `SELECT s % 4, count(k), sum(s) FROM (${a} UNION ALL ${b}) GROUP BY 1`;

    it('are grouped again by the task that reads their union', async () => {
      const sql = totals(sums(9), sums(20));
      await db.assertSwitches(sql, /^(?:(?!Exchange|partial_)[^])*Union/, {}, OFF);
      assert.match(await db.analyze(totals(sums(9), sums(100000, 200000))), /Exchange[^]*partial_[^]*Union/);
    });

    it('are cut by one limit, with no partial one', async () => {
      for (const [sql, operator] of [
        [`${sums(20)} ORDER BY s LIMIT 3 OFFSET 2`, 'TakeOrdered'],
        [`SELECT count(*) FROM (${sums(20)} LIMIT 7 OFFSET 15)`, 'Limit'],
      ]) {
        assert.equal(occurrences(await db.analyze(sql), operator), 1);
        assert.equal(occurrences(await db.analyze(sql, OFF), operator), 2);
        assert.deepEqual(await db.rows(sql), await db.rows(sql, OFF));
      }
    });

    it('are joined to each other with no broadcast between', async () => {
      const from = (rows) => `WITH c AS MATERIALIZED (${sums(rows, 200000)}) SELECT count(*), sum(a.s - b.s) FROM c a`;
      const ON = '(SELECT k + 2 AS k, s FROM c WHERE s % 3 > 0) b ON a.k = b.k';
      for (const type of ['INNER', 'LEFT'])
        await db.assertSwitches(`${from(20)} ${type} JOIN ${ON}`, /^(?![^]*BroadcastExchange)/, {}, OFF);
      assert.match(await db.analyze(`${from(100000)} LEFT JOIN ${ON}`), /BroadcastExchange/);
    });

    it('meet a scalar subquery in the task that sorts them', () =>
      db.assertSwitches(
        `SELECT * FROM (${sums(20)}) WHERE s > (SELECT avg(id) * 1250 FROM range(100000)) ORDER BY s`,
        /^(?:(?!Exchange)[^])*BroadcastNestedLoopJoin/,
        {},
        OFF,
      ));
  });

  describe('the switch to broadcast', () => {
    // The planner cannot tell that the filter leaves 20 rows.
    const RARE = 'SELECT id FROM range(400000) WHERE id % 20000 < 1';
    const TIGHT = { 'spark.sql.autoBroadcastJoinThreshold': '10KB' };

    for (const [name, sql] of Object.entries({
      inner: `SELECT a.id FROM range(500000) a JOIN (${RARE}) b ON a.id = b.id`,
      left: `SELECT count(*), sum(b.id) FROM range(500000) a LEFT JOIN (${RARE}) b ON a.id = b.id`,
      anti: `SELECT sum(a.id) FROM range(500000) a LEFT ANTI JOIN (${RARE}) b ON a.id = b.id`,
    })) {
      it(`serves a join of type ${name} whose side turns out small`, async () => {
        assert.match(await db.explain(sql, TIGHT), /ShuffledHashJoin/);
        for (const off of [adaptive('autoBroadcastJoinThreshold', -1), NOT_ADAPTIVE])
          await db.assertSwitches(sql, /BroadcastHashJoin.*planned as a shuffle/, TIGHT, off);
      });
    }

    it('spares the large side its shuffle', async () => {
      const plan = await db.analyze(`SELECT a.id FROM range(500000) a JOIN (${RARE}) b ON a.id = b.id`, TIGHT);
      assert.equal(occurrences(plan, 'Exchange'), 1, plan);
    });

    it('sees through an aggregate', async () => {
      const sql = `SELECT a.id, n FROM range(500000) a JOIN (SELECT id, count(*) n FROM (${RARE}) GROUP BY id) b USING (id)`;
      await db.assertSwitches(sql, /BroadcastHashJoin/, TIGHT, NOT_ADAPTIVE);
    });

    it('has a threshold of its own, and leaves a hint alone', async () => {
      const on = { ...SORT_MERGE, ...adaptive('autoBroadcastJoinThreshold', '10KB') };
      const from = `a.id FROM range(500000) a JOIN (${RARE}) b ON a.id = b.id`;
      assert.match(await db.analyze(`SELECT ${from}`, on), /BroadcastHashJoin/);
      assert.match(await db.analyze(`SELECT /*+ MERGE(b) */ ${from}`, on), /SortMergeJoin/);
    });
  });

  it('keeps a broadcast that turns out a little over the threshold, but not one far over', async () => {
    // The planner expects the filter to leave a third of 240 KB.
    const sql =
      'SELECT count(*) FROM range(500000) a JOIN (SELECT id FROM range(30000) WHERE id * id > -id) b USING (id)';
    const [near, far] = ['150KB', '100KB'].map((size) => ({ 'spark.sql.autoBroadcastJoinThreshold': size }));
    await db.assertSwitches(sql, /ShuffledHashJoin.*planned as a broadcast/, far, near);
  });

  it('shuffles a broadcast that turns out too large for a slot', async () => {
    const sql =
      'SELECT /*+ BROADCAST(b) */ count(*), sum(b.id) FROM range(1000) a LEFT JOIN range(1500000) b USING (id)';
    assert.match(await db.explain(sql), /BroadcastHashJoin/);
    for (const settings of [{}, NOT_ADAPTIVE]) {
      assert.match(await db.analyze(sql, settings), /ShuffledHashJoin.*planned as a broadcast/);
      assert.deepEqual(await db.rows(sql, settings), [['1000', '499500']]);
    }
  });

  describe('skew splitting', () => {
    const HOT = '(SELECT CASE WHEN id % 10 = 0 THEN id ELSE 7 END AS k, id FROM range(0, 200000, 1, 8))';
    const EVEN = '(SELECT id % 19000 AS k FROM range(20000))';
    const SMALL = {
      ...NO_BROADCAST,
      ...adaptive('skewJoin.skewedPartitionThresholdInBytes', '100KB'),
      ...adaptive('advisoryPartitionSizeInBytes', '300KB'),
    };
    const SPLIT = /skew split 1 partition into \d+ tasks/;
    const joined = (type, left = HOT, right = EVEN) =>
      `SELECT count(*), sum(a.k) FROM ${left} a ${type} JOIN ${right} b ON a.k = b.k`;

    for (const type of ['INNER', 'LEFT', 'LEFT SEMI', 'LEFT ANTI']) {
      it(`splits the left side of a ${type} JOIN`, async () => {
        for (const on of [SMALL, { ...SMALL, ...SORT_MERGE }])
          await db.assertSwitches(joined(type), SPLIT, on, adaptive('skewJoin.enabled', false));
      });
    }

    it('goes by the factor and the threshold', async () => {
      for (const off of [
        adaptive('skewJoin.skewedPartitionFactor', 1000),
        adaptive('skewJoin.skewedPartitionThresholdInBytes', '1GB'),
        NOT_ADAPTIVE,
      ])
        await db.assertSwitches(joined('INNER', EVEN, HOT), SPLIT, SMALL, off);
    });

    it('leaves a side whose every match must be seen by one task', async () => {
      for (const sql of [joined('FULL'), joined('LEFT', EVEN, HOT), joined('LEFT ANTI', EVEN, HOT)])
        assert.doesNotMatch(await db.analyze(sql, SMALL), /skew split/);
    });

    it('adds a shuffle only when forced', async () => {
      const sql = `SELECT a.k, count(*) FROM ${HOT} a JOIN ${EVEN} b ON a.k = b.k GROUP BY a.k`;
      const forced = (value) => adaptive('forceOptimizeSkewedJoin', value);
      await db.assertSwitches(sql, SPLIT, { ...SMALL, ...forced(true) }, forced(false));
    });

    it('evens out a REBALANCE', () =>
      db.assertSwitches(
        `SELECT sum(id) FROM (SELECT /*+ REBALANCE(k) */ * FROM ${HOT})`,
        /skew split/,
        SMALL,
        NOT_ADAPTIVE,
      ));
  });

  describe('empty folding', () => {
    const NONE = '(SELECT id FROM range(1000) WHERE id * id = 2)';

    for (const type of ['INNER', 'LEFT', 'RIGHT', 'FULL', 'LEFT SEMI', 'LEFT ANTI']) {
      it(`drops a ${type} JOIN with an empty side`, async () => {
        const sql = `SELECT * FROM range(2000) a ${type} JOIN ${NONE} b ON a.id = b.id`;
        for (const off of [adaptive('propagateEmptyRelation.enabled', false), NOT_ADAPTIVE])
          await db.assertSwitches(sql, /^(?![^]*Join)/, NO_BROADCAST, off);
      });
    }

    it('never runs the other side, and keeps the row of a global aggregate', async () => {
      const sql = `SELECT count(*), max(a.id) FROM range(10000000000000) a JOIN ${NONE} b ON a.id = b.id`;
      for (const settings of [{}, NO_BROADCAST]) assert.deepEqual(await db.rows(sql, settings), [['0', null]]);
    });
  });

  describe('reuse', () => {
    const OFF = { 'spark.sql.exchange.reuse': false };
    const sums = (modulus) => `(SELECT id % ${modulus} AS k, sum(id) AS s FROM range(50000) GROUP BY 1)`;

    it('runs equal exchanges once', () =>
      db.assertSwitches(`SELECT * FROM ${sums(9)} a UNION ALL SELECT * FROM ${sums(9)} b`, /ReusedExchange/, {}, OFF));

    it('keeps apart exchanges that differ in a constant, or that draw random numbers', async () => {
      const drawn = '(SELECT sum(rand()) FROM range(50000))';
      for (const [a, b] of [
        [sums(9), sums(8)],
        [drawn, drawn],
      ])
        assert.doesNotMatch(await db.analyze(`SELECT * FROM ${a} a UNION ALL SELECT * FROM ${b} b`), /Reused/);
    });

    it('runs a repeated CTE once', () =>
      db.assertSwitches(
        `WITH c AS ${sums(9)} SELECT * FROM c WHERE s = (SELECT max(s) FROM c)`,
        /ReusedExchange/,
        {},
        OFF,
      ));

    it('gives every use of a random CTE the same rows, even with reuse off', async () => {
      const sql = `WITH c AS (SELECT id, rand() AS r FROM range(70000))
        SELECT count(*) FROM c a JOIN c b ON a.id = b.id AND a.r = b.r`;
      for (const settings of [{}, OFF, NO_BROADCAST]) assert.equal(await db.value(sql, settings), '70000');
    });
  });
});
