import assert from 'node:assert/strict';
import { eventually, sharedServer, warehouseFiles } from './support.js';

const ENDLESS = 'SELECT id FROM range(1000000000000) WHERE id % 1000003 = id % 7 - 8';

describe('concurrent sessions', () => {
  const shared = sharedServer();
  let a, b;
  beforeEach(async () => {
    [a, b] = [await shared.connect(), await shared.connect()];
    await a.rows('DROP SCHEMA public CASCADE; CREATE SCHEMA public; CREATE TABLE t AS SELECT 1 AS n');
  });
  const count = (session) => session.value('SELECT count(n) FROM t');
  const files = () => warehouseFiles(shared.server);

  it('see rows and tables only once they are committed', async () => {
    await a.rows('BEGIN; INSERT INTO t VALUES (2); CREATE TABLE u AS SELECT * FROM t');
    assert.deepEqual([await count(a), await count(b)], ['2', '1']);
    await assert.rejects(b.rows('SELECT * FROM u'), { code: '42P01' });
    await a.rows('COMMIT');
    assert.deepEqual(await b.rows('SELECT sum(n) FROM u'), [['3']]);
  });

  it('lose no row when they all append at once', async () => {
    const writers = await Promise.all([0, 1, 2, 3].map(() => shared.connect()));
    await Promise.all(
      writers.map(async (writer, w) => {
        for (let i = 0; i < 10; i++) await writer.rows('INSERT INTO t VALUES ($1)', [2 + w * 10 + i]);
      }),
    );
    assert.deepEqual(await a.rows('SELECT count(*), count(DISTINCT n), max(n) FROM t'), [['41', '41', '41']]);
  });

  it('keep a snapshot, and its files, under REPEATABLE READ', async () => {
    await a.rows('BEGIN ISOLATION LEVEL REPEATABLE READ');
    await b.rows('INSERT INTO t VALUES (2)');
    assert.equal(await count(a), '2');
    await b.rows('INSERT INTO t VALUES (3)');
    await b.rows('DROP TABLE t');
    assert.equal(await a.value('SELECT sum(n) FROM t'), '3');
    await a.rows('COMMIT');
    assert.deepEqual(files(), []);
  });

  it('cannot both act on what the other changes under SERIALIZABLE, though plain appends can', async () => {
    const both = async (sql) => {
      for (const session of [a, b]) await session.rows(`BEGIN ISOLATION LEVEL SERIALIZABLE; ${sql}`);
      await a.rows('COMMIT');
      await b.rows('COMMIT');
    };
    await both('INSERT INTO t VALUES (1)');
    await assert.rejects(both('INSERT INTO t SELECT max(n) + 1 FROM t'), { code: '40001' });
    assert.deepEqual(await b.rows('SELECT count(*), sum(n) FROM t'), [['4', '5']]);
  });

  it('fail the commit of an insert into a table that was dropped and made again', async () => {
    await a.rows('BEGIN; INSERT INTO t VALUES (2)');
    await b.rows('DROP TABLE t; CREATE TABLE t (n int)');
    await assert.rejects(a.rows('COMMIT'), { code: '40001', message: /table t was dropped/ });
    assert.equal(await count(a), '0');
    assert.deepEqual(files(), []);
  });

  it('leave no file after an error, a rollback or a lost connection', async () => {
    const before = files();
    await assert.rejects(a.rows('INSERT INTO t SELECT 1 / (id - 50000) FROM range(100000)'), { code: '22012' });
    await assert.rejects(a.rows('CREATE TABLE u AS SELECT 1 AS n; SELECT 1 / 0'), { code: '22012' });
    await a.rows('BEGIN; SAVEPOINT s; INSERT INTO t SELECT id FROM range(2); ROLLBACK TO s; COMMIT');
    assert.deepEqual(files(), before);
    await a.rows('BEGIN; INSERT INTO t SELECT id FROM range(2)');
    assert.equal(files().length, before.length + 1);
    await a.end();
    await eventually(() => files().length === before.length);
    assert.equal(await count(b), '1');
  });

  it('stop a statement at its timeout, and go on', async () => {
    await a.rows("SET statement_timeout = '100ms'");
    const timeout = { code: '57014', message: 'canceling statement due to statement timeout' };
    await assert.rejects(a.rows(ENDLESS), timeout);
    await assert.rejects(a.rows(`INSERT INTO t ${ENDLESS}`), timeout);
    await eventually(async () => (await b.value('SELECT sum(running_tasks) FROM system.executors')) === '0');
    await a.rows('SET statement_timeout = 0');
    assert.equal(await count(a), '1');
  });

  it('keep their settings to themselves', async () => {
    await a.rows('SET spark.sql.shuffle.partitions = 3; SET search_path = system');
    assert.equal(await count(b), '1');
    assert.notEqual(await b.value('SHOW spark.sql.shuffle.partitions'), '3');
  });
});
