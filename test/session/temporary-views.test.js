import assert from 'node:assert/strict';
import { sharedServer } from './support.js';

describe('temporary views', () => {
  const shared = sharedServer({ executors: 1 });
  const fails = (connection, sql, code) => assert.rejects(connection.rows(sql), { code });

  it('belong to one session, and hide a table of the same name', async () => {
    const [a, b] = [await shared.connect(), await shared.connect()];
    await a.rows("CREATE TABLE who AS SELECT 'table' AS name; CREATE TEMPORARY VIEW who AS SELECT 'a' AS name");
    assert.equal(await a.value('SELECT name FROM who'), 'a');
    assert.equal(await a.value('SELECT name FROM public.who'), 'table');
    assert.equal(await b.value('SELECT name FROM who'), 'table');
    await b.rows("CREATE TEMP VIEW who AS SELECT 'b' AS name");
    assert.deepEqual([await a.value('TABLE who'), await b.value('TABLE pg_temp.who')], ['a', 'b']);
    await a.rows('DROP VIEW who');
    assert.deepEqual([await a.value('TABLE who'), await b.value('TABLE who')], ['table', 'b']);
  });

  it('follow rollbacks and savepoints, while others commit', async () => {
    const [a, b] = [await shared.connect(), await shared.connect()];
    await a.rows('BEGIN; CREATE TEMP VIEW v AS SELECT 1 AS n; SAVEPOINT s; CREATE OR REPLACE TEMP VIEW v AS SELECT 2');
    await b.rows('CREATE SCHEMA meanwhile');
    assert.equal(await a.value('TABLE v'), '2');
    await a.rows('ROLLBACK TO s; COMMIT');
    assert.equal(await a.value('SELECT n FROM v'), '1');
    await a.rows('BEGIN; DROP VIEW v; CREATE TEMP VIEW w AS SELECT 3; ROLLBACK');
    assert.equal(await a.value('TABLE v'), '1');
    await fails(a, 'TABLE w', '42P01');
  });

  it('are lost with a commit that fails', async () => {
    const [a, b] = [await shared.connect(), await shared.connect()];
    await a.rows('BEGIN; CREATE TABLE raced (n int); CREATE TEMP VIEW v AS TABLE raced');
    await b.rows('CREATE TABLE raced (n int)');
    await fails(a, 'COMMIT', '42P07');
    await fails(a, 'TABLE v', '42P01');
  });

  it("hold back their own session's DROP, and no other's", async () => {
    const [a, b] = [await shared.connect(), await shared.connect()];
    await a.rows('CREATE TABLE base (n int); CREATE TEMP VIEW v AS TABLE base; CREATE VIEW above AS TABLE v');
    await fails(b, 'TABLE above', '42P01');
    await fails(a, 'CREATE VIEW public.lasting AS TABLE v', '42P16');
    await fails(a, 'DROP TABLE base', '2BP01');
    await b.rows('DROP TABLE base');
    await assert.rejects(a.rows('TABLE above'), { code: '42P01', message: /"public.base"/ });
    await a.rows('DISCARD ALL');
    assert.deepEqual(await a.rows('SHOW VIEWS'), []);
  });

  it('read Parquet files', async () => {
    const a = await shared.connect();
    await a.rows('CREATE TABLE source AS SELECT id FROM range(5)');
    const path = await a.value("SELECT path FROM system.files WHERE table_name = 'source'");
    await a.rows(`CREATE OR REPLACE TEMPORARY VIEW files USING parquet OPTIONS (path "${path}")`);
    assert.equal(await a.value('SELECT sum(id) FROM files'), '10');
    await fails(a, `CREATE TEMP VIEW x USING parquet OPTIONS (path '${path}', header true)`, '0A000');
  });

  it('and tables are made again by what SHOW CREATE TABLE gives', async () => {
    const a = await shared.connect();
    await a.rows(`CREATE TABLE "Odd""name" ("select" int NOT NULL, b numeric(6,2), c STRUCT<x: ARRAY<DOUBLE>>, d date)
      PARTITIONED BY (d) CLUSTERED BY ("select") SORTED BY (b) INTO 3 BUCKETS;
      CREATE TEMP VIEW v ("A") AS SELECT 1L DIV 2`);
    for (const [kind, name] of Object.entries({ TABLE: '"Odd""name"', VIEW: 'v' })) {
      const look = async () => [await a.value(`SHOW CREATE TABLE ${name}`), await a.rows(`DESCRIBE ${name}`)];
      const before = await look();
      await a.rows(`DROP ${kind} ${name}; ${before[0]}`);
      assert.deepEqual(await look(), before);
    }
  });
});
