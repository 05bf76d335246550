// Aggregates over enough rows for a partial aggregate to change its ways, against DuckDB.
import assert from 'node:assert/strict';
import { drawn, startPeers } from './peer.js';

const ROWS = 240_000;
const EVENTS = `
  SELECT i AS id, i / 4 AS run, ${drawn('even', 40_000, 100)} AS even,
    CASE WHEN i < 30000 THEN i ELSE ${drawn('late', 10)} END AS late,
    ['', 'a', 'a longer value than thirty-two bytes', NULL][1 + ${drawn('kind', 4)}] AS kind,
    'name ' || ${drawn('name', 500_000, 50)} AS name,
    ((${drawn('amount', 2000, 9)} - 1000)::hugeint * 10000000000000000)::decimal(30, 0) AS amount
  FROM range(${ROWS}) t(i)`;

describe('many groups', function () {
  this.timeout(120_000);
  let peers;
  before(async () => (peers = await startPeers({ events: EVENTS }, { rowGroupRows: ROWS / 2 })));
  after(() => peers?.stop());

  const grouped = (keys) =>
    `SELECT ${keys}, count(*) AS n, sum(amount) AS total, min(name) AS least FROM events GROUP BY ${keys}`;
  /** Few rows that depend on every group. */
  const summary = (keys) =>
    `SELECT n, count(*), sum(abs(total)), count(least), max(least) FROM (${grouped(keys)}) g GROUP BY n`;

  for (const [title, keys, least, most] of [
    ['sends rows on as they are where keys hardly repeat', 'name, kind', 0.97 * ROWS, ROWS],
    ['starts afresh where keys come in runs', 'run', ROWS / 4, ROWS / 4 + 20],
    ['grows where it can hold all of the keys', 'even', 40_000, 80_002],
    ['gives right answers after giving up on keys that come to repeat', 'late', 30_000, ROWS],
    ['takes dictionary text', 'kind', 4, 8],
  ]) {
    it(`a partial aggregate ${title}`, async () => {
      await peers.assertSame(summary(keys));
      const plan = await peers.plan(`EXPLAIN ANALYZE SELECT max(n), max(total), max(least) FROM (${grouped(keys)}) g`);
      const rows = Number(/keys: \[\w.*partial_.*?\(rows: (\d+)/.exec(plan)?.[1]);
      assert.ok(rows >= least && rows <= most, plan);
    });
  }

  it('reads a table once for each DISTINCT argument', async () => {
    for (const keys of ['kind', '()']) {
      const sql = `SELECT count(DISTINCT even), count(DISTINCT name) FILTER (WHERE id > 9), sum(DISTINCT late), count(*), sum(amount)
        FROM events GROUP BY ${keys}`;
      assert.match(await peers.plan(`EXPLAIN ${sql}`), /Union/);
      await peers.assertSame(sql);
    }
  });

  it('groups before it expands sets', () =>
    peers.assertSame(`SELECT kind, even % 50, grouping(kind), count(*), count(even), sum(amount), max(name) FILTER (WHERE late = 1)
      FROM events GROUP BY CUBE (kind, even % 50)`));

  it('shuffles into more partitions when it expects many groups, unless their number is set or nothing would merge them', async () => {
    const planOf = (rows) => peers.plan(`EXPLAIN SELECT id, count(*) FROM range(${rows}) GROUP BY id`);
    assert.match(await planOf(1e6), /hashpartitioning\(id, 16\)/);
    assert.match(await planOf(1e9), /hashpartitioning\(id, 64\)/);
    await peers.set({ 'spark.sql.shuffle.partitions': 20 });
    assert.match(await planOf(1e9), /hashpartitioning\(id, 20\)/);
    await peers.set({ 'spark.sql.shuffle.partitions': 16, 'spark.sql.adaptive.coalescePartitions.enabled': false });
    assert.match(await planOf(1e9), /hashpartitioning\(id, 16\)/);
  });
});
