import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { naming, SHARED } from './support.js';

export default function fileCases(db) {
  async function noticesOf(sql) {
    const notices = [];
    const note = ({ severity, message }) => notices.push(`${severity}: ${message}`);
    db.client.on('notice', note);
    await db.rows(sql).finally(() => db.client.off('notice', note));
    return notices;
  }

  it('merges the schemas of Parquet files by name, widening inside structs too', async () => {
    await db.put('a.parquet', "SELECT 1 AS n, 1.5::decimal(3,1) AS d, 1 AS f, {'x': 1} AS s, DATE '2024-01-01' AS t");
    await db.put(
      'b.parquet',
      `SELECT 'new' AS more, [1] AS l, 3000000000 AS "N", 1000 AS d, 0.5::double AS f, {'y': 'y', 'x': 2::bigint} AS s,
         TIMESTAMP '2024-01-02 03:00' AS t`,
    );
    assert.deepEqual(await db.rows(`SELECT * FROM read_parquet('${db.folder}') WHERE f > 0 AND t > '2023-01-01'`), [
      ['1', '1.5', '1', '{"x":1,"y":null}', '2024-01-01 00:00:00', null, null],
      ['3000000000', '1000.0', '0.5', '{"x":2,"y":"y"}', '2024-01-02 03:00:00', 'new', '{1}'],
    ]);
    const second = naming('42804', db.path('b.parquet'));
    await assert.rejects(db.rows(`SELECT * FROM read_parquet('${db.folder}', mergeSchema => false)`), second);
    await db.put('c.parquet', "SELECT 'text' AS n");
    await assert.rejects(db.rows(`SELECT 1 FROM read_parquet('${db.folder}')`), naming('42804', db.path('c.parquet')));
  });

  it('takes options, a list of paths and a schema, in each spelling', async () => {
    db.write('a.csv', '1;x\n');
    db.write('b.csv', '2;y\n');
    const [a, b] = [db.path('a.csv'), db.path('b.csv')];
    await db.rows(`CREATE TABLE t (n int, s text) USING csv OPTIONS (sep ';', header false) LOCATION '${db.folder}';
      CREATE OR REPLACE TEMPORARY VIEW v (n INT, s STRING) USING csv OPTIONS (path '${db.folder}', sep ';', header 'false')`);
    for (const from of [
      't',
      'v',
      `read_csv(ARRAY['${a}', '${b}'], sep => ';', header => false, schema => 'n int, s text')`,
      `read_csv(path = '${db.folder}/*.csv', sep = ';', header = false, schema = 'n int, s text')`,
    ]) {
      assert.deepEqual(
        await db.rows(`SELECT n + 1, s FROM ${from} ORDER BY n`),
        [
          ['2', 'x'],
          ['3', 'y'],
        ],
        from,
      );
    }
    for (const [call, code] of [
      [`read_xml('${a}')`, '0A000'],
      [`read_parquet('${a}', header => true)`, '0A000'],
      [`read_csv('${a}', sep => ';', sep => ',')`, '42601'],
      [`read_csv('${a}', '${b}')`, '42883'],
      [`read_csv('${a}', schema => 'int')`, '22023'],
    ]) {
      await assert.rejects(db.rows(`SELECT * FROM ${call}`), { code }, call);
    }
  });

  it('never answers from a guessed count, and keeps apart two readings of one file', async () => {
    db.write('a.csv', `${'x'.repeat(3000)}\n${'y\n'.repeat(50000)}`);
    const count = (header) =>
      `(SELECT count(*) FROM read_csv('${db.folder}', header => ${header}, schema => 'a text'))`;
    assert.deepEqual(await db.rows(`SELECT ${count(false)}, ${count(true)}`), [['50001', '50000']]);
  });

  it('warns once of the malformed rows, however often a query reads them', async () => {
    db.write('a.csv', '1\nx\n3\ny\n');
    await db.rows(
      `CREATE TABLE t (n int) USING csv OPTIONS (header false, mode 'DROPMALFORMED') LOCATION '${db.folder}'`,
    );
    const notices = await noticesOf('SELECT n FROM t UNION ALL SELECT n + 1 FROM t');
    assert.deepEqual(
      notices.map((notice) => notice.slice(0, 25)),
      ['WARNING: 2 malformed rows'],
    );
  });

  it('passes on what a format had to guess, and reads files that come after their table', async () => {
    await db.rows(`CREATE TABLE t (n int, day date) USING csv OPTIONS (header true) LOCATION '${db.folder}'`);
    db.write('a.csv', 'n,day\n1,2024-04-03\n');
    assert.deepEqual(await db.rows('TABLE t'), [['1', '2024-04-03']]);
    db.write('a.csv', 'n,day\n1,03/04/2024\n');
    for (let time = 0; time < 2; time++) {
      assert.match((await noticesOf(`SELECT * FROM read_csv('${db.folder}')`)).join(), /^NOTICE: .*day/);
    }
  });

  it('caches a format that is read by rows, and reads it again when it changes', async () => {
    db.write('k=1/a.csv', `n,s\n${Array.from({ length: 9000 }, (_, n) => `${n},${n % 2 ? 'odd' : ''}\n`).join('')}`);
    await db.rows(`CREATE TABLE t USING csv LOCATION '${db.folder}'; CACHE TABLE t`);
    const query = "SELECT count(*), sum(n), sum(k) FROM t WHERE s = 'odd'";
    assert.match(await db.analyze(query), /from cache: 1/);
    assert.deepEqual(await db.rows(query), [['4500', '20250000', '4500']]);
    db.write('k=1/a.csv', 'n,s\n5,odd\n');
    assert.deepEqual(await db.rows(query), [['1', '5', '1']]);
    assert.doesNotMatch(await db.analyze('SELECT 1 FROM t WHERE k = 2'), /row groups read: 1/);
  });

  it('follows a table of many files, and describes and drops one that cannot be read', async () => {
    await db.put('0.parquet', 'SELECT 1 AS n');
    for (let i = 1; i < 600; i++) copyFileSync(db.path('0.parquet'), db.path(`${i}.parquet`));
    await db.rows(`CREATE TABLE t USING parquet LOCATION '${db.folder}'`);
    const sum = () => db.value('SELECT sum(n) FROM t');
    assert.equal(await sum(), '600');
    await db.put('5.parquet', 'SELECT 1001 AS n');
    rmSync(db.path('6.parquet'));
    assert.equal(await sum(), '1599');
    truncateSync(db.path('7.parquet'), 30);
    await assert.rejects(sum(), naming('XX001', db.path('7.parquet')));
    assert.equal(await db.value('DESCRIBE EXTENDED t'), 'n');
    await db.rows('REFRESH TABLE t; DROP TABLE t');
  });

  it("gives each row's file", async () => {
    for (const n of [1, 2]) await db.put(`${n}.parquet`, `SELECT ${n} AS n FROM range(${n})`);
    const from = `read_parquet('${db.folder}')`;
    assert.deepEqual(
      await db.rows(`SELECT input_file_name(), sum(n) FROM (SELECT * FROM ${from}) s GROUP BY 1 ORDER BY 1`),
      [
        [db.path('1.parquet'), '1'],
        [db.path('2.parquet'), '4'],
      ],
    );
    assert.deepEqual(await db.rows(`SELECT * FROM ${from} WHERE input_file_name() LIKE '%1.parquet'`), [['1']]);
    for (const rows of [`${from} a, ${from} b`, 'range(1)']) {
      await assert.rejects(db.rows(`SELECT input_file_name() FROM ${rows}`), { code: '0A000' });
    }
  });

  it("reads other writers' Parquet files with DuckDB's values", async function () {
    if (!existsSync(SHARED)) this.skip();
    const names = readdirSync(join(SHARED, 'parquet'));
    assert.ok(names.length >= 27);
    const rowsOf = (path) => db.duck(`SELECT * FROM read_parquet('${path}')`);
    for (const name of names) {
      await db.rows(`COPY (SELECT * FROM read_parquet('${join(SHARED, 'parquet', name)}')) TO '${db.path(name)}'`);
      // DuckDB lacks Hadoop's LZ4, whose file has a twin, and overflows on the last of Spark's timestamps.
      const expected = await rowsOf(join(SHARED, 'parquet', name.replace('hadoop_lz4', 'lz4_raw')));
      if (name === 'int96_from_spark.parquet') expected[5] = ['290000-12-30 23:00:00'];
      assert.deepEqual(await rowsOf(db.path(name)), expected, name);
    }
  });

  it("reads Hive's partitions and Spark's buckets", async function () {
    if (!existsSync(SHARED)) this.skip();
    const [hive, buckets] = [join(SHARED, 'hive-partitioned'), join(SHARED, 'bucketed', 'part')];
    const listed = 'SELECT value, year::text, month::text, day::text FROM';
    assert.deepEqual(
      await db.rows(`${listed} read_parquet('${hive}') ORDER BY 1`),
      await db.duck(`${listed} read_parquet('${hive}/**/*.parquet') ORDER BY 1`),
    );
    await db.rows(`CREATE TABLE t USING parquet CLUSTERED BY (p_partkey) INTO 2 BUCKETS LOCATION '${buckets}'`);
    const joined = (from) =>
      `SELECT count(*)::text, max(a.p_name) FROM ${from} a JOIN range(0, 500, 3) b(id) ON p_partkey = id`;
    const noBroadcast = { 'spark.sql.autoBroadcastJoinThreshold': -1 };
    assert.deepEqual(await db.rows(joined('t'), noBroadcast), await db.duck(joined(`'${buckets}/*.parquet'`)));
  });
}
