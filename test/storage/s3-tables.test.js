// One server whose warehouse is on the tests' S3 server. What needs a restart is in s3-warehouse.slow.js.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { FAULTS, KEYS, startS3Server } from '../support/s3-server.js';
import { startServer } from '../support/server.js';
import { openSession } from '../support/session.js';
import { until, untilIdle } from '../support/waiting.js';

describe('tables on S3', () => {
  let s3, lake, server, db;

  const stored = () => lake.keys('house/').filter((key) => !key.endsWith('/_owner'));
  const published = async () =>
    (await db.rows('SELECT path FROM system.files')).flat().filter((path) => path.startsWith('s3://lake/house/'));
  const untilTidy = () =>
    until(
      async () => String(stored().map((key) => `s3://lake/${key}`)) === String((await published()).sort()),
      'only published files are left',
    );

  before(async () => {
    s3 = await startS3Server();
    lake = s3.addBucket('lake');
    const conf = { ...s3.conf, 'spark.sql.warehouse.dir': 's3a://lake/house/' };
    server = await startServer({ executors: 1, conf });
    db = await openSession(server);
  });
  beforeEach(() => s3.reset());
  after(async () => {
    await server?.stop();
    await s3.stop();
  });

  describe('as sources', () => {
    it('are written by COPY TO and read back, with partitions and globs', async () => {
      await db.rows(
        "COPY (SELECT id, 'a +/' || id % 3 AS k FROM range(300)) TO 's3://lake/out' (FORMAT parquet, PARTITION_BY (k))",
      );
      assert.deepEqual(
        lake.keys('out/').map((key) => key.split('/')[1]),
        ['k=a +%2F0', 'k=a +%2F1', 'k=a +%2F2'],
      );
      await db.rows("CREATE TABLE outside USING parquet LOCATION 's3a://lake/out/'");
      assert.deepEqual(await db.rows("SELECT count(*), sum(id) FROM outside WHERE k = 'a +/1'"), [['100', '14950']]);
      assert.equal(await db.value("SELECT count(*) FROM read_parquet('s3://lake/out/k=*[01]/*.parquet')"), '200');
      await db.rows('DROP TABLE outside');
      assert.equal(lake.keys('out/').length, 3);
    });

    it('may be text, and are seen to change', async () => {
      await db.rows("COPY (VALUES (1, 'x')) TO 's3://lake/one.csv' (FORMAT csv)");
      assert.deepEqual([lake.keys('.'), String(lake.objects.get('one.csv').data)], [[], '1,x\n']);
      for (const number of ['1', '2']) {
        lake.put('two.csv', `n\n${number}\n`);
        assert.equal(await db.value("SELECT n FROM read_csv('s3://lake/two.csv')"), number);
      }
    });

    it('are scanned in few requests, for the wanted columns alone', async () => {
      const columns = 'id AS a, id * 3 AS b, md5(id::text) AS wide, md5((-id)::text) AS wider';
      await db.rows(`COPY (SELECT ${columns} FROM range(100000)) TO 's3://lake/big.parquet'`);
      assert.ok(s3.requests.some(({ query }) => query.has('partNumber')));
      s3.reset();
      assert.equal(await db.value("SELECT sum(a + b) FROM read_parquet('s3://lake/big.parquet')"), '19999800000');
      const ranges = s3.requests.flatMap(
        ({ headers }) =>
          headers.range
            ?.slice(6)
            .split('-')
            .reduce((first, last) => last - first) ?? [],
      );
      assert.ok(s3.requests.length <= 6, `${s3.requests.length} requests`);
      assert.ok(ranges.reduce((sum, bytes) => sum + bytes) < lake.objects.get('big.parquet').data.length / 3);
    });

    it('can be cancelled while the store is silent, in planning and in a task', async () => {
      const isData = ({ headers }) => headers.range?.startsWith('bytes=4-');
      for (const when of [() => true, isData]) {
        s3.reset();
        s3.fail(FAULTS.silence, when, Infinity);
        const reading = assert.rejects(db.rows("SELECT sum(a) FROM read_parquet('s3://lake/big.parquet')"), {
          code: '57014',
        });
        await until(() => s3.requests.some(when), 'the request has arrived');
        const other = await server.connect();
        await other.rows(`SELECT pg_cancel_backend(${db.client.processID})`);
        await Promise.all([reading, other.end()]);
        await until(() => !s3.requests.some(({ isOpen }) => isOpen), 'the request is cut');
        await untilIdle(db);
      }
    });

    it('name what is wrong', async () => {
      await assert.rejects(db.rows("SELECT * FROM read_parquet('s3://nowhere/t')"), {
        code: '58P01',
        message: /no bucket "nowhere"/,
      });
      await assert.rejects(db.rows("SELECT * FROM read_parquet('s3://lake/one.csv')"), {
        message: /s3:\/\/lake\/one.csv/,
      });
      await assert.rejects(db.rows("COPY (SELECT 1) TO 's3://lake/house' (FORMAT parquet, OVERWRITE)"), {
        code: '42501',
      });
    });
  });

  describe('in the warehouse', () => {
    it('are written, changed and read, now and as they were', async () => {
      await db.rows('CREATE TABLE t USING parquet PARTITIONED BY (k) AS SELECT id, id % 2 AS k FROM range(50000)');
      assert.equal(stored().length, 2);
      await db.rows('INSERT INTO t VALUES (-1, 0); UPDATE t SET id = 0 WHERE k = 1');
      assert.deepEqual(await db.rows('SELECT count(*), sum(id) FROM t'), [['50001', '624974999']]);
      const first = (await db.rows('DESCRIBE HISTORY t')).at(-1)[0];
      assert.equal(await db.value(`SELECT sum(id) FROM t VERSION AS OF ${first}`), '1249975000');
    });

    it('lose their old files to VACUUM', async () => {
      await db.rows('OPTIMIZE t');
      assert.ok(stored().length > (await published()).length);
      await db.rows('VACUUM t RETAIN 0 HOURS');
      await untilTidy();
      assert.equal(await db.value('SELECT sum(id) FROM t'), '624974999');
    });

    it('keep nothing of a write that is rolled back or fails', async () => {
      const before = stored();
      await db.rows('BEGIN; INSERT INTO t SELECT id, 7 FROM range(50000)');
      assert.ok(stored().length > before.length);
      await db.rows('ROLLBACK');
      s3.fail(FAULTS.denied, ({ method, key }) => method === 'PUT' && key.includes('k=9'));
      await assert.rejects(db.rows('INSERT INTO t SELECT id, 8 + id % 2 FROM range(50000)'), {
        code: '42501',
        message: /k=9/,
      });
      await untilTidy();
      assert.deepEqual(stored(), before);
    });

    it('go with DROP', async () => {
      await db.rows('DROP TABLE t');
      await until(() => stored().length === 0, 'the files are gone');
    });
  });

  it('never show their keys', async () => {
    const name = 'spark.hadoop.fs.s3a.secret.key';
    const shown = [];
    for (const sql of [
      'SHOW ALL',
      'SET',

      `SET ${name}`,
      `SHOW ${name}`,
      `SELECT current_setting('${name}')`,
      'TABLE pg_settings',
    ]) {
      shown.push(JSON.stringify(await db.rows(sql)));
    }
    assert.match(shown[0], /secret\.key","\*+\(redacted\)/);
    await assert.rejects(db.rows(`SET ${name} = 'x'`), { code: '55P02' });
    if (process.platform === 'linux') {
      shown.push(readFileSync(`/proc/${await db.value('SELECT pid FROM system.executors')}/cmdline`, 'utf8'));
    }
    for (const secret of Object.values(KEYS)) assert.ok(!shown.join().includes(secret), secret);
  });
});
