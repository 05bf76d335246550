import assert from 'node:assert/strict';
import { NO_BROADCAST, NOT_ADAPTIVE, SORT_MERGE, useServer } from '../support/session.js';

const NO_BUCKETING = { 'spark.sql.sources.bucketing.enabled': false };
const NO_EXCHANGE = /^(?![^]*Exchange)/;
const ENDLESS = 'range(10000000000000)';

describe('the layout of rows in tasks', () => {
  const bucketed = (name, count, rows) =>
    `CREATE TABLE ${name} USING parquet CLUSTERED BY (k) SORTED BY (k) INTO ${count} BUCKETS AS SELECT id % 500 AS k, id FROM range(${rows})`;
  const db = useServer(
    {},
    `${bucketed('a', 5, 2000)}; ${bucketed('b', 5, 400)}; ${bucketed('c', 3, 300)};
     INSERT INTO a VALUES (7, -1), (NULL, -2);
     CREATE TABLE pieces AS SELECT id FROM range(0, 24000, 1, 12)`,
  );
  /** For each partition in order: its rows, least and greatest id, and distinct values of id % 7. */
  const partitionsOf = async (query, settings) =>
    (
      await db.rows(
        `SELECT count(*), min(id), max(id), count(DISTINCT id % 7)
         FROM (SELECT id, spark_partition_id() AS part FROM (${query})) GROUP BY part ORDER BY part`,
        settings,
      )
    ).map((row) => row.map(Number));
  const hinted = (hint, settings) =>
    partitionsOf(`SELECT /*+ ${hint} */ id, id % 7 AS k FROM range(0, 6000, 1, 6)`, settings);
  const sum = (partitions, at) => partitions.reduce((total, partition) => total + partition[at], 0);

  describe('buckets', () => {
    it('join and aggregate with no exchange', async () => {
      for (const settings of [NO_BROADCAST, SORT_MERGE]) {
        for (const sql of [
          'SELECT * FROM a JOIN b USING (k)',
          'SELECT * FROM a FULL JOIN b USING (k)',
          'SELECT k, count(*), count(DISTINCT id) FROM a GROUP BY k',
          'SELECT b.k, sum(a.id) FROM a JOIN b ON a.k = b.k GROUP BY b.k',
        ])
          await db.assertSwitches(sql, NO_EXCHANGE, settings, NO_BUCKETING);
      }
    });

    it("do not meet a side that has as many partitions by the engine's own hash", async () => {
      const settings = { ...NO_BROADCAST, 'spark.sql.shuffle.partitions': 5 };
      for (const rows of [600, 60_000]) {
        const grouped = `SELECT id % 1000 AS k, count(*) FROM range(0, ${rows}, 1, 3) GROUP BY 1`;
        for (const side of ['b', '(SELECT id AS k FROM range(0, 400, 1, 2) DISTRIBUTE BY k) d'])
          for (const more of [{}, NOT_ADAPTIVE])
            assert.deepEqual(
              await db.rows(`SELECT count(*) FROM ${side} JOIN (${grouped}) g USING (k)`, { ...settings, ...more }),
              [['400']],
            );
      }
    });

    it('need no broadcast either, under the default settings', () =>
      db.assertSwitches('SELECT * FROM a JOIN b USING (k)', NO_EXCHANGE, {}, NO_BUCKETING));

    it('shuffle only the smaller side when the counts differ', () =>
      db.assertSwitches(
        'SELECT * FROM a JOIN c USING (k)',
        /^(?![^]*Exchange[^]*Exchange)[^]*hashpartitioning\(k, 5\)/,
        NO_BROADCAST,
        NO_BUCKETING,
      ));

    it('are skipped by an equality', () =>
      db.assertSwitches('SELECT * FROM b WHERE k = 200', /row groups read: 1 of 5/, {}, NO_BUCKETING));
  });

  describe('hints and clauses', () => {
    it('REPARTITION(n) deals rows evenly, and is not coalesced', async () => {
      const sizes = (await hinted('REPARTITION(5)')).map(([rows]) => rows);
      assert.deepEqual(sizes, Array(5).fill(1200));
    });

    it('REPARTITION by a column and DISTRIBUTE BY keep a key in one partition', async () => {
      for (const partitions of [
        await hinted('REPARTITION(4, k)'),
        await hinted('REPARTITION(k)', NOT_ADAPTIVE),
        await partitionsOf('SELECT id FROM range(0, 6000, 1, 6) DISTRIBUTE BY id % 7', NOT_ADAPTIVE),
      ]) {
        assert.ok(partitions.length > 1);
        assert.deepEqual([sum(partitions, 0), sum(partitions, 3)], [6000, 7]);
      }
    });

    it('REPARTITION_BY_RANGE gives ranges in order', async () => {
      const partitions = await hinted('REPARTITION_BY_RANGE(4, id)');
      assert.equal(partitions.length, 4);
      partitions.forEach(([rows, least, greatest], i) => {
        assert.ok(rows > 750);
        assert.deepEqual([least, greatest], [i === 0 ? 0 : partitions[i - 1][2] + 1, least + rows - 1]);
      });
    });

    it('COALESCE joins tasks with no shuffle, and never adds any', async () => {
      assert.deepEqual(
        (await hinted('COALESCE(2)')).map(([rows]) => rows),
        [3000, 3000],
      );
      assert.equal((await hinted('COALESCE(50)')).length, 6);
      assert.match(await db.analyze('SELECT /*+ COALESCE(2) */ * FROM pieces'), NO_EXCHANGE);
    });

    it('REBALANCE sizes partitions by their bytes', async () => {
      assert.equal((await hinted('REBALANCE')).length, 1);
      assert.equal((await hinted('REBALANCE', NOT_ADAPTIVE)).length, 16);
    });

    it('SORT BY orders each partition alone', async () => {
      assert.equal((await db.rows('SELECT id FROM range(0, 6, 1, 2) SORT BY id DESC')).join(), '2,1,0,5,4,3');
    });

    it('CLUSTER BY brings equal keys together, in order within a partition', async () => {
      const rows = await db.rows(
        'SELECT spark_partition_id(), k FROM (SELECT id % 40 AS k FROM range(0, 400, 1, 4) CLUSTER BY k)',
        NOT_ADAPTIVE,
      );
      assert.deepEqual(
        rows,
        rows.toSorted((x, y) => x[0] - y[0] || x[1] - y[1]),
      );
      assert.equal(new Set(rows.map(String)).size, 40);
      assert.ok(rows.at(-1)[0] > rows[0][0]);
    });
  });

  it('packs files into tasks by their size and the cost of opening one', async () => {
    const tasks = async (maxPartitionBytes, openCostInBytes) => {
      const settings = {
        'spark.sql.files.maxPartitionBytes': maxPartitionBytes,
        'spark.sql.files.openCostInBytes': openCostInBytes,
      };
      const partitions = await partitionsOf('SELECT id FROM pieces', settings);
      assert.equal(sum(partitions, 0), 24000);
      return partitions.length;
    };
    assert.deepEqual(
      [await tasks('1GB', 0), await tasks(1, 0), await tasks('3100KB', 0), await tasks('3100KB', '1MB')],
      [2, 12, 2, 4],
    );
  });

  it('makes shorter tasks where each row costs more', async () => {
    const tasks = async (filter) => (await partitionsOf(`SELECT id FROM range(600000) WHERE ${filter}`)).length;
    assert.deepEqual([await tasks('id % 1000 = 0'), await tasks("id % 1000 = 0 AND md5(id::text) <> ''")], [2, 6]);
  });

  it('writes files in the codec of the setting', async () => {
    const bytes = {};
    for (const codec of ['uncompressed', 'snappy', 'zstd', 'gzip']) {
      const sql = `CREATE TABLE in_${codec} AS SELECT repeat('ab', 50) || id AS s FROM range(5000)`;
      await db.rows(sql, { 'spark.sql.parquet.compression.codec': codec });
      bytes[codec] = Number(await db.value(`SELECT sum(bytes) FROM system.files WHERE table_name = 'in_${codec}'`));
    }
    assert.equal(new Set(Object.values(bytes)).size, 4);
    assert.equal(Math.max(...Object.values(bytes)), bytes.uncompressed);
  });

  describe('ORDER BY and LIMIT', () => {
    const MANY = { 'spark.sql.shuffle.partitions': 37, 'spark.sql.adaptive.coalescePartitions.enabled': false };
    const SHUFFLED = '(SELECT nullif(id * 7919 % 70001, 5) AS n FROM range(0, 70001, 1, 5))';
    const descending = [null, ...Array.from({ length: 70001 }, (_, i) => String(70000 - i)).filter((n) => n !== '5')];

    it('sorts across many range partitions', async () => {
      const sql = `SELECT n FROM ${SHUFFLED} ORDER BY n DESC`;
      assert.match(await db.analyze(sql, MANY), /rangepartitioning\(n DESC, 37\)/);
      for (const settings of [MANY, {}]) assert.deepEqual((await db.rows(sql, settings)).flat(), descending);
    });

    it('cuts a sorted result anywhere, also in a subquery', async () => {
      const sql = `SELECT n FROM ${SHUFFLED} ORDER BY n DESC LIMIT 3 OFFSET 60000`;
      for (const query of [sql, `SELECT n + 0 FROM (${sql}) WHERE n > 0`])
        assert.deepEqual((await db.rows(query, MANY)).flat(), descending.slice(60000, 60003));
    });

    it('stops an endless input early', async () => {
      assert.equal((await db.rows(`SELECT id FROM ${ENDLESS} LIMIT 2 OFFSET 5000`)).join(), '5000,5001');
      assert.equal((await db.rows(`SELECT id + 1 FROM ${ENDLESS} LIMIT 2`)).join(), '1,2');
      assert.equal(
        await db.value(`SELECT count(*) FROM (SELECT id FROM ${ENDLESS} WHERE id % 9 = 0 LIMIT 10 OFFSET 3)`),
        '10',
      );
      assert.equal(await db.value(`SELECT EXISTS (SELECT 1 FROM ${ENDLESS})`), 't');
    });

    it('computes nothing that can fail on rows beyond the limit', async () => {
      const sql = `SELECT 1 / (70000 - id) FROM (SELECT id FROM range(70001) ORDER BY id LIMIT 70000) OFFSET 69999`;
      assert.equal((await db.rows(sql, MANY)).join(), '1');
      assert.equal((await db.rows('SELECT 1 / (id - 1) FROM range(0, 2, 1, 2) LIMIT 1')).join(), '-1');
    });
  });
});
