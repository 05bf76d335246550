import { DuckDBInstance } from '@duckdb/node-api';
import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { filesUnder, sharedServer, temporaryFolders } from './support.js';

describe('tables over files', () => {
  const shared = sharedServer();
  const newFolder = temporaryFolders();
  let duckdb, folder, rows, value;
  before(async () => (duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect()));
  beforeEach(async () => {
    folder = newFolder();
    ({ rows, value } = await shared.connect());
    await rows('DROP TABLE IF EXISTS t');
  });

  async function put(name, query) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    await duckdb.run(`COPY (${query}) TO '${join(folder, name)}' (FORMAT parquet)`);
  }
  const create = (clauses = '') => rows(`CREATE TABLE t ${clauses || 'USING parquet'} LOCATION '${folder}'`);

  for (const mode of ['uncached', 'cached']) {
    it(`follow their files as they come, change and go, ${mode}`, async () => {
      await put('a.parquet', 'SELECT 1 AS n');
      await create();
      await rows(`ANALYZE t; ${mode === 'cached' ? 'CACHE TABLE t' : ''}`);
      const expect = async (...expected) => {
        for (const from of ['t', `read_parquet('${folder}')`]) {
          assert.deepEqual(await rows(`SELECT sum(n), count(*) FILTER (WHERE n IS NULL) FROM ${from}`), [expected]);
        }
      };
      await expect('1', '0');
      await put('b.parquet', 'SELECT * FROM (VALUES (20), (NULL)) v(n)');
      await expect('21', '1');
      await put('a.parquet', 'SELECT * FROM (VALUES (300), (4000)) v(n)');
      await expect('4320', '1');
      rmSync(join(folder, 'b.parquet'));
      await expect('4300', '0');
      await rows('DROP TABLE t');
      assert.deepEqual(filesUnder(folder), [join(folder, 'a.parquet')]);
    });
  }

  it('discover partitions and their types', async () => {
    await put('m=01/day=2024-01-05/zip=01234/big=1/f.parquet', 'SELECT 1 AS n');
    await put('m=12/day=__HIVE_DEFAULT_PARTITION__/zip=a%2Fb/big=3000000000/f.parquet', 'SELECT 2 AS n');
    await create();
    const types = (await rows('DESCRIBE t')).slice(0, 5).map(([name, type]) => `${name} ${type}`);
    assert.deepEqual(types, ['n integer', 'm integer', 'day date', 'zip text', 'big bigint']);
    assert.deepEqual(await rows('SELECT * FROM t ORDER BY n'), [
      ['1', '1', '2024-01-05', '01234', '1'],
      ['2', '12', null, 'a/b', '3000000000'],
    ]);
    assert.equal(await value('SELECT n FROM t WHERE day IS NULL'), '2');
  });

  it('tell of a declared column that no file has', async () => {
    await put('m=1/a.parquet', 'SELECT 1 AS "N"');
    await put('m=1/b.parquet', 'SELECT 2 AS late');
    const { client } = await shared.connect();
    const notices = [];
    client.on('notice', ({ message }) => notices.push(message));
    await client.query(`CREATE TABLE t (n int, late int, lte int, m int) USING parquet LOCATION '${folder}'`);
    assert.deepEqual(notices, ['no file has a column "lte", so it is NULL in all of their rows']);
  });

  it('take declared columns and partition types, and name a folder that does not fit', async () => {
    await put('m=01/f.parquet', 'SELECT 1 AS n, 2 AS other');
    await create('(m numeric(3, 1), n bigint, absent text) USING parquet');
    assert.deepEqual(await rows('SELECT * FROM t'), [['1.0', '1', null]]);
    await put('m=x/f.parquet', 'SELECT 1 AS n');
    await assert.rejects(rows('SELECT * FROM t'), { code: '22P02', message: /column "m" of file ".*m=x/ });
    await rows('DROP TABLE t');
    await create('USING parquet PARTITIONED BY (m text)');
    assert.deepEqual(await rows('SELECT m, other FROM t ORDER BY m'), [
      ['01', '2'],
      ['x', null],
    ]);
  });

  it('name the file that spoils a location', async () => {
    await assert.rejects(create(), { code: '58P01', message: /no files/ });
    await put('k=1/f.parquet', 'SELECT 1 AS n');
    await assert.rejects(create('USING parquet CLUSTERED BY (n) INTO 2 BUCKETS'), { message: /f\.parquet.*2 buckets/ });
    writeFileSync(join(folder, 'k=1', 'notes.txt'), 'these are not rows of Parquet');
    await assert.rejects(create(), { message: /notes\.txt/ });
    await put('stray.parquet', 'SELECT 1 AS n');
    await assert.rejects(create(), { code: '42P16', message: /stray\.parquet" have different partition folders/ });
  });

  it('keep an absolute location, refuse writes, and can be dropped when it is gone', async () => {
    await put('a.parquet', 'SELECT 1 AS n');
    await rows(`CREATE TABLE t USING parquet LOCATION '${relative(process.cwd(), folder)}/*.parquet'`);
    const details = new Map(await rows('DESCRIBE EXTENDED t'));
    assert.equal(details.get('Location'), join(folder, '*.parquet'));
    await assert.rejects(rows('INSERT INTO t VALUES (2)'), { code: '0A000', message: /external table "t"/ });
    rmSync(folder, { recursive: true });
    await assert.rejects(rows('SELECT * FROM t'), { code: '58P01' });
    assert.equal(await value("SELECT count(*) FROM system.files WHERE table_name = 't'"), '0');
    await rows('DROP TABLE t');
  });

  it("read a managed table's partitions and buckets back, as DuckDB does", async () => {
    const layout = 'USING parquet PARTITIONED BY (k) CLUSTERED BY (id) INTO 3 BUCKETS';
    await rows(`CREATE TABLE "../m" ${layout} AS SELECT id, 'a/' || (id % 2)::text AS k FROM range(100)`);
    const written = await rows("SELECT path, partition, bucket FROM system.files WHERE table_name = '../m'");
    for (const [path, partition] of written) {
      assert.match(relative(shared.server.dataDirectory, path), /^warehouse\/\d+\/\w+\/k=a%2F[01]\/part-/);
      mkdirSync(join(folder, partition), { recursive: true });
      copyFileSync(path, join(folder, partition, basename(path)));
    }
    assert.deepEqual(new Set(written.map(([, , bucket]) => bucket)), new Set(['0', '1', '2']));
    await create(layout);
    const sums = (from) => `SELECT k, sum(id)::text FROM ${from} GROUP BY k ORDER BY k`;
    const expected = (await duckdb.runAndReadAll(sums(`read_parquet('${folder}/*/*')`))).getRows();
    assert.deepEqual(expected.flat(), ['a/0', '2450', 'a/1', '2500']);
    assert.deepEqual(await rows(sums('t JOIN "../m" USING (id, k)')), expected);
  });
});
