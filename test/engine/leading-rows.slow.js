// Top-N, large offsets, percentiles and limits per group, where they take their short cuts and where they may not, against DuckDB.
import assert from 'node:assert/strict';
import { drawn, startPeers } from './peer.js';

const ROWS = 120_000;
const EVENTS = `
  SELECT i AS id, i // 7 AS tick, CASE WHEN i % 50000 < 20000 OR i % 9 > 0 THEN i // 3 END AS gappy,
    CASE WHEN i = 777 THEN 'nan'::double ELSE i + 0.5 END AS measure, ${drawn('few', 6, 9)}::int AS few,
    ${drawn('many', 40_000, 40)} AS many, 'user ' || ${drawn('name', 3000, 30)} AS name, i % 4 AS part
  FROM range(${ROWS}) t(i)`;
const WIDE = `SELECT id, many, few, repeat('x', 700) || id AS body FROM (${EVENTS})`;
const LARGE = `SELECT i::int AS id, ${drawn('many', 9000, 40)}::int AS many, 'one text for all the rows' AS body FROM range(2200000) t(i)`;

describe('the leading rows', function () {
  this.timeout(120_000);
  let peers;
  before(async () => {
    const tables = {
      events: EVENTS,
      wide: WIDE,
      large: LARGE,
      kinds: 'SELECT i::int AS few, i * 10 AS label FROM range(4) t(i)',
    };
    peers = await startPeers(tables, { rowGroupRows: 4096, executors: 1 });
  });
  after(() => peers?.stop());

  const same = (sql, duckSql) => peers.assertSame(sql, { ordered: true, duckSql });
  const analyzed = (sql) => peers.plan(`EXPLAIN ANALYZE ${sql}`);
  const rowGroupsRead = async (sql) => Number(/row groups read: (\d+)/.exec(await analyzed(sql))[1]);

  describe('of a scan', () => {
    it('are right in every direction, with ties, NULLs and NaN', async () => {
      for (const key of ['tick', 'gappy', 'measure', 'name'])
        for (const way of ['', 'DESC', 'NULLS FIRST', 'DESC NULLS LAST'])
          await same(
            `SELECT id, name FROM events WHERE few <> 2 OR id = 777 ORDER BY ${key} ${way}, many, id LIMIT 30`,
          );
    });

    it('are right from a cache, whose windows have bounds too', async () => {
      await peers.session.rows('CREATE TABLE cached AS SELECT *, few > 2 AS flag FROM events; CACHE TABLE cached');
      for (const order of ['tick DESC', 'gappy NULLS FIRST', 'gappy DESC NULLS LAST', 'few', 'flag DESC NULLS LAST']) {
        const sql = `SELECT id, name FROM cached ORDER BY ${order}, many, id LIMIT 30`;
        await same(sql, `WITH cached AS (SELECT *, few > 2 AS flag FROM events) ${sql}`);
      }
    });

    it('are right through joins', async () => {
      for (const join of ['JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'])
        await same(`SELECT id, label FROM events ${join} kinds USING (few) ORDER BY tick DESC, id, label LIMIT 20`);
    });

    it('come from the row groups that can hold them', async () => {
      assert.ok((await rowGroupsRead('SELECT id, name FROM events ORDER BY tick DESC LIMIT 5')) <= 4);
      assert.equal(await rowGroupsRead('SELECT id FROM events ORDER BY many DESC LIMIT 5'), Math.ceil(ROWS / 4096));
    });

    it('hide no error of a later row', async () => {
      for (const sql of [
        'SELECT id FROM events WHERE 1 / (id - 90000) < 5 ORDER BY id LIMIT 1',
        'SELECT id, name FROM events ORDER BY id, 1 / (id - 90000) LIMIT 1',
        'SELECT * FROM wide WHERE 1 / (id - 90000) < 5 ORDER BY id LIMIT 1',
      ])
        await assert.rejects(peers.session.rows(sql), { code: '22012' }, sql);
    });
  });

  describe('of a wide table', () => {
    it('are found first and fetched afterwards', async () => {
      for (const [tail, rows] of [
        ['ORDER BY many, id LIMIT 3', 3],
        ['WHERE few = 1 ORDER BY id DESC LIMIT 2 OFFSET 1', 2],
        ['WHERE few = 1 AND many % 2 = 5 ORDER BY id LIMIT 2', 0],
      ]) {
        const sql = `SELECT body, many FROM wide ${tail}`;
        assert.match(await peers.plan(`EXPLAIN ${sql}`), /FetchRows/);
        assert.equal(await same(sql), rows);
      }
    });

    it('are fetched from the right files of a partitioned table', async () => {
      await peers.session.rows('CREATE TABLE parts USING parquet PARTITIONED BY (few) AS SELECT * FROM wide');
      const sql = 'SELECT id, few, body FROM parts ORDER BY many, id LIMIT 1';
      assert.match(await peers.plan(`EXPLAIN ${sql}`), /FetchRows/);
      await same(sql, sql.replace('parts', 'wide'));
    });

    it('are read at once if they are narrow, many, or could fail', async () => {
      for (const sql of [
        'SELECT id, few FROM wide ORDER BY many LIMIT 3',
        'SELECT * FROM wide ORDER BY many LIMIT 1000',
        'SELECT * FROM wide ORDER BY body LIMIT 3',
        'SELECT * FROM wide ORDER BY many / id LIMIT 3',
      ])
        assert.doesNotMatch(await peers.plan(`EXPLAIN ${sql}`), /FetchRows/, sql);
    });
  });

  describe('after a large offset', () => {
    it('are right however the ranges are grouped', async () => {
      for (const adaptive of [false, true]) {
        await peers.set({ 'spark.sql.adaptive.enabled': adaptive });
        for (const cut of ['OFFSET 119990', 'LIMIT 9000 OFFSET 60001', `OFFSET ${ROWS}`])
          await same(`SELECT id FROM events ORDER BY name DESC, id ${cut}`);
        await same(
          'SELECT count(*), sum(id) FROM (SELECT id FROM events ORDER BY few, many, id LIMIT 70000 OFFSET 3) t',
        );
        await same('SELECT id FROM events WHERE id < 9 ORDER BY id DESC OFFSET 2');
      }
    });

    it('come from ranges that a sample of a large table has set, unless it is filtered', async () => {
      for (const order of ['id DESC', 'many NULLS FIRST, id']) {
        const sql = `SELECT * FROM large ORDER BY ${order} LIMIT 50 OFFSET 1234567`;
        assert.match(await peers.plan(`EXPLAIN ${sql}`), /SampleKeys/);
        await same(sql);
      }
      for (const sql of ['SELECT * FROM large WHERE many > 5 ORDER BY id', 'SELECT id FROM large ORDER BY id'])
        assert.doesNotMatch(await peers.plan(`EXPLAIN ${sql}`), /SampleKeys/, sql);
    });

    it('are numbered in one order when many tasks have sorted them for a window', async () => {
      const ranked = 'SELECT id, rank() OVER (ORDER BY id % 9001 DESC) AS place FROM range(8400000) r(id)';
      const sql = `SELECT max(place), sum(place * (id % 7)) FROM (${ranked}) t`;
      assert.match(await peers.plan(`EXPLAIN ${sql}`), /Window.*\n.*SinglePartition\n.*Sort.*\n.*rangepartitioning/);
      await same(sql);
    });

    it('need only their own ranges sorted', async () =>
      assert.match(await analyzed('SELECT id FROM events ORDER BY many OFFSET 119990'), /ranges sorted: 1 of 16/));
  });

  describe('by their place in an aggregate', () => {
    it('are right in groups that are sorted whole, and in those that are cut into ranges', async () => {
      const calls = [
        ...[0, 0.37, 1].map((fraction) => `percentile_disc(${fraction}) WITHIN GROUP (ORDER BY many)`),
        'percentile_disc(0.5) WITHIN GROUP (ORDER BY few)',
        'percentile_disc(0.9) WITHIN GROUP (ORDER BY name) FILTER (WHERE id % 50 > 0)',
        '(4 * percentile_cont(0.25) WITHIN GROUP (ORDER BY gappy DESC))::bigint',
        '(2 * median(many) FILTER (WHERE few = 1))::bigint',
        `md5(string_agg(name, ',' ORDER BY few DESC, id) FILTER (WHERE part = 1))`,
      ];
      for (const groups of ['()', 'id < 50000', 'tick % 5000'])
        await peers.assertSame(`SELECT ${calls} FROM events GROUP BY ${groups}`);
    });
  });

  describe('of each group', () => {
    const ranked = (calls, test) =>
      `SELECT count(*), sum(id), sum(place) FROM (SELECT id, ${calls} FROM events) t WHERE ${test}`;

    it('are kept before the shuffle, with few groups, many or one', async () => {
      for (const partition of ['', 'PARTITION BY few, part', 'PARTITION BY name', 'PARTITION BY many']) {
        for (const [fn, order, test] of [
          ['row_number', 'gappy DESC, id', 'place <= 3'],
          ['rank', 'tick / 100 DESC', '5 > place'],
          ['dense_rank', 'few NULLS FIRST', 'place = 2'],
        ]) {
          const sql = ranked(`${fn}() OVER (${partition} ORDER BY ${order}) AS place`, test);
          assert.match(await peers.plan(`EXPLAIN ${sql}`), /WindowGroupLimit/);
          await same(sql);
        }
      }
      const plan = await analyzed(ranked('row_number() OVER (PARTITION BY part ORDER BY many) AS place', 'place <= 2'));
      assert.ok(Number(/WindowGroupLimit.*rows: (\d+)/.exec(plan)[1]) < 100, plan);
    });

    it('are not singled out where later rows count', async () => {
      const over = 'OVER (PARTITION BY few ORDER BY id)';
      for (const [calls, test] of [
        [`rank() ${over} AS place, lead(id) ${over} AS next`, 'place = 1 AND next > 0'],
        [`rank() ${over} AS place`, 'place > 3'],
        [`rank() ${over} AS place`, 'place < 3 OR id = 5000'],
      ]) {
        assert.doesNotMatch(await peers.plan(`EXPLAIN ${ranked(calls, test)}`), /WindowGroupLimit/);
        await same(ranked(calls, test));
      }
    });

    it('are counted rightly when text partitions are grouped and not ordered', async () => {
      const sql = `SELECT name, id, lag(id) OVER (PARTITION BY name ORDER BY id DESC) FROM events ORDER BY name, id LIMIT 3000`;
      assert.match(await peers.plan(`EXPLAIN ${sql}`), /name GROUPED/);
      for (const spillAfter of [9000, 2 ** 31 - 1]) {
        await peers.set({ 'spark.shuffle.spill.numElementsForceSpillThreshold': spillAfter });
        await same(sql);
      }
    });
  });
});
