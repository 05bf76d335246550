import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { startServer } from '../support/server.js';
import { eventually, filesUnder, sharedServer, temporaryFolders } from './support.js';

const HELD = 16;
const upTo = (count) => Array.from({ length: count }, (_, i) => i);

describe('a table that changes', function () {
  this.timeout(60_000);
  const newFolder = temporaryFolders();
  const shared = sharedServer({ executors: 1, conf: { 'spark.sql.insert.maxHeldRows': HELD } });
  const sessions = (count) => Promise.all(upTo(count).map(() => shared.connect()));
  const pathsOf = async ({ rows }, table) =>
    (await rows('SELECT path FROM system.files WHERE table_name = $1', [table])).flat();
  const numbers = async ({ rows }, sql) => (await rows(sql)).flat().map(Number);
  const insertEach = async ({ rows }, table, values) => {
    for (const value of values) await rows(`INSERT INTO ${table} VALUES ($1)`, [value]);
  };

  describe('holding small inserts', () => {
    it('keeps their order among files, before and after they are written', async () => {
      const [a] = await sessions(1);
      await a.rows('CREATE TABLE ordered (n int)');
      await insertEach(a, 'ordered', upTo(5));
      assert.deepEqual(await pathsOf(a, 'ordered'), []);
      await a.rows('INSERT INTO ordered SELECT id FROM range(5, 10)');
      await insertEach(a, 'ordered', [10, 11]);
      assert.deepEqual(await numbers(a, 'TABLE ordered'), upTo(12));
      await insertEach(a, 'ordered', upTo(22).slice(12));
      await eventually(async () => (await pathsOf(a, 'ordered')).length === 3);
      assert.deepEqual(await numbers(a, 'TABLE ordered'), upTo(22));
      assert.deepEqual(await numbers(a, 'SELECT * FROM ordered VERSION AS OF 7'), upTo(11));
      assert.deepEqual(await numbers(a, 'SELECT * FROM ordered VERSION AS OF 18'), upTo(22));
    });

    it('gives every type back as it is from a file', async () => {
      const [a] = await sessions(1);
      const row = String.raw`'NaN'::float8 AS a, '-0'::float4 AS b, 9223372036854775807 AS c, 1.50 AS d,
        'é"\'::text AS e, '\x00ff'::bytea AS f, interval '1 mon -2 days 3.5 s' AS g, 'infinity'::timestamptz AS h,
        ARRAY[1, NULL] AS i, named_struct('x', date '2024-02-29') AS j, '{"k": 1}'::jsonb AS k, NULL::bool AS l`;
      await a.rows(`CREATE TABLE typed AS SELECT ${row}`);
      await a.rows(`INSERT INTO typed SELECT ${row}`);
      await a.rows('INSERT INTO typed (l) VALUES (true)');
      const [written, held] = await a.rows('SELECT * FROM typed VERSION AS OF 1');
      assert.equal((await pathsOf(a, 'typed')).length, 1);
      assert.deepEqual(held, written);
    });

    it('shows them through caches, ANALYZE and new columns', async () => {
      const [a] = await sessions(1);
      await a.rows('CREATE TABLE seen (n int); CREATE VIEW total AS SELECT sum(n) FROM seen');
      await a.rows('CACHE TABLE seen; CACHE TABLE total');
      for (const [n, sum] of [
        [1, 1],
        [2, 3],
        [4, 7],
      ]) {
        await insertEach(a, 'seen', [n]);
        assert.deepEqual(await numbers(a, 'SELECT max(n), (TABLE total) FROM seen'), [n, sum]);
      }
      await a.rows('ALTER TABLE seen ADD COLUMN m int DEFAULT 5; INSERT INTO seen VALUES (8, 6); ANALYZE seen');
      assert.deepEqual(await numbers(a, 'SELECT m FROM seen'), [5, 5, 5, 6]);
      assert.match(new Map(await a.rows('DESCRIBE EXTENDED seen')).get('Statistics of m'), /^2 distinct.* 4 rows/);
    });

    it('lets many sessions insert at once, beside OPTIMIZE', async () => {
      const [a, ...writers] = await sessions(7);
      await a.rows('CREATE TABLE busy (n int)');
      const inserts = writers.map((writer, w) =>
        insertEach(
          writer,
          'busy',
          upTo(30).map((i) => w * 30 + i),
        ),
      );
      const optimizing = async () => {
        for (let i = 0; i < 3; i++) await a.rows('OPTIMIZE busy');
      };
      await Promise.all([...inserts, optimizing()]);
      assert.deepEqual(await numbers(a, 'TABLE busy ORDER BY n'), upTo(180));
    });

    it("writes a long transaction's rows to files of its own, and removes them on rollback", async () => {
      const [a, b] = await sessions(2);
      await a.rows('CREATE TABLE batch (n int)');
      await a.rows('BEGIN');
      await insertEach(a, 'batch', upTo(20));
      await a.rows('SAVEPOINT s');
      await insertEach(a, 'batch', upTo(20));
      const paths = await pathsOf(a, 'batch');
      assert.equal(paths.length, 2);
      await a.rows('ROLLBACK TO s');
      await insertEach(b, 'batch', [20]);
      await a.rows('COMMIT');
      assert.deepEqual(await numbers(b, 'TABLE batch'), upTo(21));
      assert.equal(paths.filter(existsSync).length, 1);
    });

    it('leaves them in place for a transaction that may change them', async () => {
      const [a, b] = await sessions(2);
      await a.rows('CREATE TABLE waiting (n int); INSERT INTO waiting VALUES (100)');
      await a.rows('BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE waiting');
      await insertEach(b, 'waiting', upTo(2 * HELD));
      await a.rows('DELETE FROM waiting WHERE n = 100');
      await insertEach(b, 'waiting', upTo(5 * HELD).slice(2 * HELD));
      await a.rows('COMMIT');
      await insertEach(b, 'waiting', [5 * HELD]);
      await eventually(async () => (await pathsOf(b, 'waiting')).length === 1);
      assert.deepEqual(await numbers(b, 'TABLE waiting'), upTo(5 * HELD + 1));
    });
  });

  describe('under two writers', () => {
    const UPSERT = 'MERGE INTO $t USING (SELECT 1 AS m) s ON n = m WHEN MATCHED THEN UPDATE SET n = -1';
    const PAIRS = [
      ['UPDATE $t SET n = n + 1', 'UPDATE $t SET n = n + 2', '40001'],
      ['DELETE FROM $t WHERE n = 1', UPSERT, '40001'],
      ['UPDATE $t SET n = 0', 'OPTIMIZE $t', '40001'],
      ['INSERT OVERWRITE $t VALUES (7)', 'INSERT INTO $t VALUES (8)', '40001'],
      ['TRUNCATE $t', 'INSERT INTO $t SELECT id FROM range(3)', '40001'],
      ['UPDATE $t SET n = 0 WHERE n = 1', 'INSERT INTO $t VALUES (8)', [0, 2, 8, 50, 51]],
      ['UPDATE $t SET n = 0 WHERE n = 1', 'DELETE FROM $t WHERE n = 50', [0, 2, 51]],
      ['OPTIMIZE $t', 'INSERT INTO $t VALUES (8)', [1, 2, 8, 50, 51]],
      ['INSERT INTO $t VALUES (8)', 'TRUNCATE $t', [8]],
      [
        'SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; INSERT INTO $t SELECT max(n) FROM $t',
        'INSERT INTO $t VALUES (8)',
        '40001',
      ],
      [
        'SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; INSERT INTO $t SELECT max(n) FROM $t',
        'OPTIMIZE $t',
        [1, 2, 50, 51, 51],
      ],
    ];
    for (const [i, [slow, quick, outcome]] of PAIRS.entries()) {
      it(`${Array.isArray(outcome) ? 'commits' : 'refuses'} ${slow} across ${quick}`, async () => {
        const [a, b] = await sessions(2);
        const on = (sql) => sql.replaceAll('$t', `pair${i}`);
        await a.rows(on('CREATE TABLE $t AS SELECT id::int AS n FROM range(50, 52); INSERT INTO $t VALUES (1), (2)'));
        await a.rows(on(`BEGIN; ${slow}`));
        await b.rows(on(quick));
        const before = await numbers(b, on('TABLE $t ORDER BY n'));
        if (Array.isArray(outcome)) await a.rows('COMMIT');
        else await assert.rejects(a.rows('COMMIT'), { code: outcome });
        assert.deepEqual(await numbers(b, on('TABLE $t ORDER BY n')), Array.isArray(outcome) ? outcome : before);
      });
    }

    it('loses no increment', async () => {
      const all = await sessions(3);
      await all[0].rows('CREATE TABLE counter AS SELECT 0 AS n');
      const increment = ({ rows }) => rows('BEGIN; UPDATE counter SET n = n + 1; COMMIT').finally(() => rows('END'));
      const tries = [];
      while (tries.length < 9) tries.push(...(await Promise.allSettled(all.map(increment))));
      for (const { reason } of tries) if (reason) assert.equal(reason.code, '40001');
      assert.deepEqual(await numbers(all[0], 'TABLE counter'), [tries.filter(({ reason }) => !reason).length]);
    });

    it('lets statements outside BEGIN take turns, by either protocol', async () => {
      const all = await sessions(4);
      await all[0].rows('CREATE TABLE turns AS SELECT 0 AS n');
      const increment = async ({ rows }) => {
        await rows('UPDATE turns SET n = n + 1');
        await rows('UPDATE turns SET n = n + $1', [10]);
      };
      await Promise.all(all.map(increment));
      assert.deepEqual(await numbers(all[0], 'TABLE turns'), [44]);
    });
  });

  it('rewrites only the files that hold a changed row', async () => {
    const [a] = await sessions(1);
    await a.rows('CREATE TABLE spread AS SELECT id FROM range(0, 400, 1, 4)');
    const before = await pathsOf(a, 'spread');
    await a.rows('DELETE FROM spread WHERE id % 1000 = 150 OR id >= 300');
    const after = await pathsOf(a, 'spread');
    assert.deepEqual(
      before.map((path) => after.includes(path)),
      [true, false, true, false],
    );
    assert.deepEqual(
      await numbers(a, 'TABLE spread'),
      upTo(300).filter((id) => id !== 150),
    );
  });

  it('evaluates volatile expressions once for each row', async () => {
    const [a] = await sessions(1);
    await a.rows('CREATE TABLE dice AS SELECT id, -1::float8 AS r FROM range(0, 3000, 1, 3)');
    const byId = (rows) => rows.toSorted(([x], [y]) => x - y);
    const updated = await a.rows('UPDATE dice SET r = random() WHERE random() BETWEEN 0.2 AND 0.7 RETURNING *');
    assert.deepEqual(await a.rows('SELECT * FROM dice WHERE r >= 0 ORDER BY id'), byId(updated));
    const deleted = await numbers(a, 'DELETE FROM dice WHERE random() < 0.5 RETURNING id');
    const left = await numbers(a, 'SELECT id FROM dice');
    assert.ok(updated.length > 1000 && deleted.length > 1000 && left.length > 1000);
    assert.deepEqual(
      [...deleted, ...left].sort((x, y) => x - y),
      upTo(3000),
    );
    const added = await a.rows('INSERT INTO dice SELECT id, random() FROM range(5000, 5100) RETURNING *');
    assert.deepEqual(await a.rows('SELECT * FROM dice WHERE id >= 5000'), added);
  });

  it('takes parameters, and the privileges that PostgreSQL asks for', async () => {
    const [a] = await sessions(1);
    await a.rows('CREATE TABLE guarded (n int); INSERT INTO guarded VALUES (1); CREATE ROLE clerk');
    assert.deepEqual(await a.rows('UPDATE guarded SET n = $1 WHERE n = $2 RETURNING n', [2, 1]), [['2']]);
    assert.deepEqual(await a.rows('SELECT * FROM guarded VERSION AS OF $1', [0]), [['1']]);
    await a.rows('GRANT UPDATE, INSERT ON guarded TO clerk; SET ROLE clerk');
    await a.rows('UPDATE guarded SET n = 3');
    const DENIED = [
      ...[
        'UPDATE guarded SET n = n + 1',
        'UPDATE guarded SET n = 1 WHERE n = 3',
        'UPDATE guarded g SET n = 1 RETURNING g',
      ],
      ...['INSERT INTO guarded VALUES (1) RETURNING n', 'INSERT OVERWRITE guarded VALUES (1)', 'DELETE FROM guarded'],
      'UPDATE guarded SET n = 1 WHERE EXISTS (SELECT WHERE n = 3)',
      'MERGE INTO guarded USING range(1) ON n = id WHEN MATCHED THEN UPDATE SET n = 1',
      ...['TRUNCATE guarded', 'OPTIMIZE guarded', 'VACUUM guarded', 'DESCRIBE HISTORY guarded'],
      ...['SELECT * FROM guarded VERSION AS OF 0', `BACKUP TO '${newFolder()}'`],
    ];
    for (const sql of DENIED) await assert.rejects(a.rows(sql), { code: '42501' }, sql);
  });

  describe('with a history', () => {
    it('describes it, and reads a version by its time', async () => {
      const [a] = await sessions(1);
      for (const sql of [
        'CREATE TABLE past AS SELECT id FROM range(3)',
        'INSERT INTO past VALUES (9)',
        'TRUNCATE past',
      ])
        await a.rows(sql);
      const history = await a.rows('DESCRIBE HISTORY past');
      assert.deepEqual(
        history.map((row) => row.toSpliced(1, 1).join()),
        ['2,bulti,TRUNCATE,4,0,1', '1,bulti,INSERT,1,0,0', '0,bulti,CREATE TABLE,3,1,0'],
      );
      assert.deepEqual(await a.rows('DESCRIBE HISTORY past LIMIT 1'), history.slice(0, 1));
      const counts = history.map(([, time]) => `(SELECT count(*) FROM past TIMESTAMP AS OF '${time}')`);
      assert.deepEqual(await numbers(a, `SELECT ${counts}`), [0, 4, 3]);
      await assert.rejects(a.rows("SELECT * FROM past TIMESTAMP AS OF '2001-01-01'"), { code: '22023' });
    });

    it('removes old files by VACUUM, once no transaction can read them', async () => {
      const [a, reader] = await sessions(2);
      await a.rows('CREATE TABLE old AS SELECT id FROM range(100)');
      const [path] = await pathsOf(a, 'old');
      await reader.rows('BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE old');
      await a.rows('UPDATE old SET id = 0');
      await a.rows('VACUUM old');
      assert.deepEqual(await a.rows('VACUUM old RETAIN 0 HOURS DRY RUN'), [[path]]);
      assert.equal(await a.value('SELECT sum(id) FROM old VERSION AS OF 0'), '4950');
      await a.rows('VACUUM old RETAIN 0 HOURS');
      await assert.rejects(a.rows('SELECT * FROM old VERSION AS OF 0'), { code: '22023', detail: /versions 1 to 1/ });
      assert.equal(await reader.value('SELECT sum(id) FROM old'), '4950');
      await reader.rows('COMMIT');
      await eventually(() => !existsSync(path));
    });
  });

  it('is backed up while it is written to, and the backup can be served', async () => {
    const [a, b] = await sessions(2);
    await a.rows('CREATE TABLE saved AS SELECT id FROM range(100)');
    await a.rows('DELETE FROM saved WHERE id >= 50');
    const dataDirectory = join(newFolder(), 'copy');
    await Promise.all([insertEach(b, 'saved', upTo(90).slice(50)), a.rows(`BACKUP TO '${dataDirectory}'`)]);
    await assert.rejects(a.rows(`BACKUP TO '${dataDirectory}'`), { code: '58P02' });
    await assert.rejects(a.rows(`BACKUP TO '${shared.server.dataDirectory}/inside'`), { code: '22023' });
    const files = filesUnder(join(dataDirectory, 'warehouse'));

    const restored = await startServer({ executors: 1, dataDirectory });
    try {
      const copy = await restored.connect();
      const ids = await numbers(copy, 'TABLE saved');
      assert.deepEqual(ids, upTo(Math.max(50, ids.length)));
      assert.deepEqual(await numbers(copy, 'SELECT * FROM saved VERSION AS OF 0'), upTo(100));
      assert.deepEqual(filesUnder(join(dataDirectory, 'warehouse')), files);
    } finally {
      await restored.stop();
    }
  });
});
