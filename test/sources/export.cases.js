import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { filesUnder } from '../session/support.js';
import { naming } from './support.js';

export default function exportCases(db) {
  const copy = async (query, name, options = '') =>
    (await db.client.query(`COPY (${query}) TO '${db.folder}/${name}' ${options}`)).rowCount;
  const text = (name) => readFileSync(db.path(name), 'utf8');
  const total = (name) => db.rows(`SELECT count(*), sum(id) FROM read_parquet('${db.path(name)}')`);

  it("writes one file in the query's order", async () => {
    const query = 'SELECT id FROM range(0, 200000, 1, 5)';
    for (const [name, order, expected] of [
      ['a.parquet', '', 'file_row_number'],
      ['b.parquet', 'ORDER BY id DESC', '199999 - file_row_number'],
    ]) {
      await db.rows("SET spark.sql.adaptive.advisoryPartitionSizeInBytes = '100KB'");
      assert.equal(await copy(`${query} ${order}`, name), 200000);
      const check = `SELECT count(*) FROM read_parquet('${db.path(name)}', file_row_number = true) WHERE id = ${expected}`;
      assert.deepEqual(await db.duck(check), [['200000']]);
    }
    assert.deepEqual(readdirSync(db.folder), ['a.parquet', 'b.parquet']);
  });

  it('writes a folder in parallel, or by partitions', async () => {
    await copy('SELECT id FROM range(0, 100, 1, 4)', 'plain', '(FORMAT parquet, COMPRESSION zstd)');
    assert.equal(readdirSync(db.path('plain')).length, 4);
    assert.deepEqual(await db.duck(`SELECT DISTINCT compression FROM parquet_metadata('${db.path('plain')}/*')`), [
      ['ZSTD'],
    ]);
    const query = "SELECT id, (ARRAY['../up', 'b', NULL])[id % 3 + 1] AS k FROM range(30)";
    await copy(query, 'parts', '(PARTITION_BY (k))');
    const folders = filesUnder(db.path('parts')).map((path) => relative(db.path('parts'), dirname(path)));
    assert.deepEqual(folders, ['k=..%2Fup', 'k=__HIVE_DEFAULT_PARTITION__', 'k=b']);
    await copy(query, 'csv', '(FORMAT csv, HEADER, PARTITION_BY k)');
    for (const from of [`read_parquet('${db.path('parts')}')`, `read_csv('${db.path('csv')}')`]) {
      assert.deepEqual(await db.rows(`SELECT * FROM ${from} ORDER BY id`), await db.rows(query));
    }
  });

  it('reads back partitions whose column starts as a hidden name does', async () => {
    await copy(`SELECT 1 AS id, 'x' AS ".k", NULL::text AS _m`, 'dotted', '(PARTITION_BY (".k", _m))');
    assert.deepEqual(await db.rows(`SELECT id, ".k", _m FROM read_parquet('${db.path('dotted')}')`), [
      ['1', 'x', null],
    ]);
  });

  it("does not replace a folder's files with text that nobody asked for", async () => {
    await copy('SELECT 1 AS id', 'kept/');
    await assert.rejects(copy('SELECT 2 AS id', 'kept', '(OVERWRITE)'), { code: '42809', hint: /FORMAT/ });
    assert.deepEqual(await total('kept'), [['1', '1']]);
  });

  it('refuses a name that promises another kind of file', async () => {
    for (const name of ['a.csv.zst', 'a.json.BZ2', 'a.xlsx'])
      await assert.rejects(copy('SELECT 1 AS n', name), { code: '0A000' });
    assert.deepEqual(readdirSync(db.folder), []);
  });

  it("says so when a Delta table's folder is read as plain Parquet", async () => {
    await copy('SELECT 1 AS id', 'lake/');
    mkdirSync(db.path('lake/_delta_log'));
    const notices = [];
    db.client.once('notice', ({ message }) => notices.push(message));
    assert.deepEqual(await total('lake'), [['1', '1']]);
    assert.match(notices.join(), /lake" is a Delta table.*read_delta/);
  });

  it('keeps the columns of no rows', async () => {
    for (const name of ['a.parquet', 'folder/']) {
      assert.equal(await copy('SELECT id FROM range(10) WHERE id > 20', name), 0);
      assert.deepEqual(await total(name), [['0', null]]);
    }
  });

  it("writes PostgreSQL's forms as it does, over a file that is there", async () => {
    await db.rows("CREATE TABLE t AS SELECT * FROM (VALUES (1, E'a\\tb,'), (2, NULL), (3, '')) v(n, s)");
    db.write('out', 'old');
    const { mode } = statSync(db.path('out'));
    await db.rows(`COPY t TO '${db.path('out')}'`);
    assert.equal(text('out'), '1\ta\\tb,\n2\t\\N\n3\t\n');
    assert.equal(statSync(db.path('out')).mode, mode);
    await db.rows(`COPY t (s, n) TO '${db.path('out')}' WITH CSV`);
    assert.equal(text('out'), '"a\tb,",1\n,2\n"",3\n');
    await db.rows(`COPY t (n) TO '${db.path('named.csv.gz')}'`);
    assert.deepEqual(await db.duck(`SELECT sum(n) FROM read_csv('${db.path('named.csv.gz')}')`), [['6']]);
  });

  it('replaces or adds only when asked', async () => {
    await copy('SELECT 1 AS id', 'a.parquet');
    await assert.rejects(copy('SELECT 2 AS id', 'a.parquet'), naming('58P02', db.path('a.parquet')));
    await copy(`SELECT id + 1 AS id FROM read_parquet('${db.path('a.parquet')}')`, 'a.parquet', '(OVERWRITE)');
    assert.deepEqual(await total('a.parquet'), [['1', '2']]);
    await assert.rejects(copy('SELECT 2 AS id', 'a.parquet/', '(OVERWRITE)'), { code: '42809' });

    mkdirSync(db.path('d'));
    await copy('SELECT 1 AS id, 1 AS k', 'd', '(PARTITION_BY k)');
    for (const options of ['(PARTITION_BY k)', '(FORMAT csv)']) {
      await assert.rejects(copy('SELECT 2 AS id, 1 AS k', 'd', options), naming('58P02', db.path('d')));
    }
    await copy('SELECT 2 AS id, 2 AS k', 'd', '(PARTITION_BY k, APPEND)');
    assert.deepEqual(await total('d'), [['2', '3']]);
    await copy('SELECT 7 AS id, 1 AS k', 'd', '(PARTITION_BY k, OVERWRITE)');
    assert.deepEqual(await total('d'), [['1', '7']]);
    assert.deepEqual(readdirSync(db.path('d')), ['k=1']);
  });

  it('replaces a folder on S3 only when asked', async () => {
    const write = (id, more) => db.rows(`COPY (SELECT ${id} AS id) TO 's3://lake/out/' (FORMAT parquet${more})`);
    const sum = () => db.value("SELECT sum(id) FROM read_parquet('s3://lake/out')");
    await write(1, '');
    await assert.rejects(write(2, ''), naming('58P02', 's3://lake/out'));
    await write(2, ', APPEND');
    assert.equal(await sum(), '3');
    await write(7, ', OVERWRITE');
    assert.deepEqual([await sum(), db.lake.keys('out/').length], ['7', 1]);
  });

  it('leaves all as it was when the query fails', async () => {
    db.write('a.csv', 'old');
    db.write('d/kept', 'old');
    const failing = 'SELECT 1 / (90000 - id) AS id FROM range(0, 100000, 1, 4)';
    for (const name of ['a.csv', 'b.parquet', 'new/', 'd/']) {
      await assert.rejects(copy(failing, name, '(OVERWRITE)'), { code: '22012' });
    }
    assert.deepEqual(readdirSync(db.folder, { recursive: true }).sort(), ['a.csv', 'd', 'd/kept']);
    assert.equal(text('a.csv'), 'old');
  });

  it('keeps out of the data directory, and needs the privilege', async () => {
    symlinkSync(db.server.dataDirectory, db.path('link'));
    for (const path of [join(db.server.dataDirectory, 'new', 'a.parquet'), db.path('link/a.parquet')]) {
      await assert.rejects(db.rows(`COPY (SELECT 1) TO '${path}'`), { code: '42501', message: /data directory/ });
    }
    await db.rows('CREATE ROLE exporter');
    const asRole = db.rows(`BEGIN; SET LOCAL ROLE exporter; COPY (SELECT 1) TO '${db.path('a.csv')}'`);
    await assert.rejects(asRole, { code: '42501', message: /pg_write_server_files/ });
    await db.client.query('ROLLBACK');
  });

  it('refuses what it cannot write', async () => {
    for (const [query, name, options, code] of [
      ['SELECT 1', 'a', '(FORMAT delta)', '0A000'],
      ['SELECT 1', 'a.parquet', '(HEADER)', '0A000'],
      ['SELECT 1', 'a.parquet', '(COMPRESSION lzo)', '22023'],
      ['SELECT 1 AS a, 2 AS a', 'a.parquet', '', '42701'],
      ['SELECT 1 AS a', 'a', '(PARTITION_BY b)', '42703'],
    ]) {
      await assert.rejects(copy(query, name, options), { code });
    }
    assert.deepEqual(readdirSync(db.folder), []);
  });
}
