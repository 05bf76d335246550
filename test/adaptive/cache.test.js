import assert from 'node:assert/strict';
import { useServer } from '../support/session.js';

describe('the table cache', () => {
  // Cached, `large` takes 96 MB, and a slot has 48.
  const db = useServer(
    { executorMemory: '48m', conf: { 'spark.locality.wait': '10s' } },
    `CREATE TABLE small AS SELECT id, 'n' || id % 10 AS name FROM range(0, 40000, 1, 4);
     CREATE TABLE large AS SELECT id * 1000003 AS a, id * 1000033 AS b, id * 1000037 AS c FROM range(0, 4000000, 1, 40)`,
  );
  afterEach(() => db.rows('CLEAR CACHE'));
  const cache = (table, level) => db.rows(`CACHE TABLE ${table} OPTIONS ('storageLevel' '${level}')`);
  const usage = async (table) =>
    (await db.rows(`SELECT memory_bytes, disk_bytes FROM system.cache WHERE table_name = '${table}'`))[0].map(Number);
  const hits = async (sql) => Number(/InMemoryTableScan.*from cache: (\d+)/.exec(await db.analyze(sql))[1]);
  const SMALL = 'SELECT sum(id), max(name) FROM small';
  const LARGE = 'SELECT sum(a), sum(b), sum(c) FROM large';

  for (const [level, where] of [
    ['MEMORY_ONLY', [true, false]],
    ['MEMORY_AND_DISK', [true, false]],
    ['DISK_ONLY', [false, true]],
  ]) {
    it(`serves a table at level ${level}`, async () => {
      const rows = await db.rows(SMALL);
      await cache('small', level);
      assert.deepEqual((await usage('small')).map(Boolean), where);
      assert.equal(await hits(SMALL), 4);
      assert.deepEqual(await db.rows(SMALL), rows);
      await db.rows('UNCACHE TABLE small');
      assert.match(await db.analyze(SMALL), /Scan parquet/);
    });
  }

  it('fills a lazy cache at the first read', async () => {
    await db.rows('CACHE LAZY TABLE small');
    assert.deepEqual([await usage('small'), await hits(SMALL), await hits(SMALL)], [[0, 0], 0, 4]);
  });

  it('reads a bucket where it is cached', async () => {
    await db.rows(`CREATE TABLE b USING parquet CLUSTERED BY (id) INTO 12 BUCKETS AS SELECT id FROM range(0, 999, 1, 1);
                   CACHE TABLE b`);
    const grouped = 'SELECT id, count(*) FROM b GROUP BY id';
    assert.doesNotMatch(await db.explain(grouped), /hashpartitioning/);
    assert.equal(await hits(grouped), 12);
  });

  it('evicts the least recently used table when memory runs out', async () => {
    const rows = await db.rows(LARGE);
    await cache('small', 'MEMORY_ONLY');
    await cache('large', 'MEMORY_ONLY');
    assert.deepEqual(await usage('small'), [0, 0]);
    const [inMemory, onDisk] = await usage('large');
    assert.ok(inMemory > 0 && inMemory < 96e6 && onDisk === 0, `${inMemory} in memory, ${onDisk} on disk`);
    assert.deepEqual(await db.rows(LARGE), rows);
  });

  it('keeps the start of a table that does not fit, rather than lose each part before its next use', async () => {
    await cache('large', 'MEMORY_ONLY');
    const [first, second] = [await hits(LARGE), await hits(LARGE)];
    assert.ok(Math.min(first, second) >= 20 && second < 40, `${first} and ${second} hits`);
  });

  it('moves what it evicts to disk, and gives way to execution', async () => {
    const rows = await db.rows(LARGE);
    await cache('large', 'MEMORY_AND_DISK');
    assert.deepEqual((await usage('large')).map(Boolean), [true, true]);
    assert.equal(await db.value('SELECT count(DISTINCT id) FROM range(2000000)'), '2000000');
    assert.equal(await hits(LARGE), 40);
    assert.deepEqual(await db.rows(LARGE), rows);
  });

  it('is never stale, whoever writes', async () => {
    const writer = await db.server.connect();
    await db.rows('CREATE TABLE t AS SELECT id FROM range(10); CACHE TABLE t');
    await writer.rows('INSERT INTO t VALUES (100), (NULL)');
    assert.deepEqual(await db.rows('SELECT sum(id), count(*) FROM t'), [['145', '12']]);
    await writer.rows('DROP TABLE t; CREATE TABLE t AS SELECT id FROM range(3)');
    assert.equal(await db.value('SELECT sum(id) FROM t'), '3');
    await writer.end();
  });
});
