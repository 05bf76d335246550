import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { startServer } from '../support/server.js';
import { bind, execute, parse, query, sync, Wire } from '../support/wire.js';
import { eventually, sharedServer, temporaryFolders } from './support.js';

function copiesOf({ dataDirectory }) {
  const root = join(dataDirectory, 'warehouse', '_transient');
  return existsSync(root) ? readdirSync(root).sort() : [];
}

const planOf = async (session, sql) => (await session.rows(`EXPLAIN ${sql}`)).join('\n');

describe('cached views', () => {
  const db = sharedServer({ executors: 1, executorCores: 2 });
  const newFolder = temporaryFolders();
  const copies = () => copiesOf(db.server);
  let a, b;

  /** `chance` shows whether the view's query ran again. */
  beforeEach(async () => {
    [a, b] = [await db.connect(), await db.connect()];
    await a.rows(`DROP SCHEMA public CASCADE; CREATE SCHEMA public`);
    await eventually(() => copies().length === 0);
    await a.rows(`CREATE TABLE t AS SELECT id FROM range(10);
                  CREATE VIEW v AS SELECT sum(id) AS total, rand() AS chance FROM t`);
  });
  const read = async (session, view = 'v') => (await session.rows(`SELECT total, chance FROM ${view}`))[0];

  it('run their query once for all sessions, until it is refreshed', async () => {
    await a.rows('CACHE LAZY TABLE v');
    assert.match(await planOf(a, 'TABLE v'), /Scan parquet t/);
    assert.deepEqual(copies(), []);
    const [first, second] = await Promise.all([read(a), read(b)]);
    assert.deepEqual(first, second);
    const plan = await planOf(b, 'TABLE v');
    assert.match(plan, /InMemoryTableScan v/);
    assert.doesNotMatch(plan, /Aggregate/);
    assert.match(await planOf(b, 'ANALYZE TABLE v'), /from cache/);

    await a.rows('ANALYZE t');
    assert.deepEqual(await read(b), first);
    for (const name of ['v', 't']) {
      const before = await read(a);
      await a.rows(`REFRESH TABLE ${name}`);
      assert.deepEqual(copies(), []);
      assert.notEqual((await read(b))[1], before[1]);
    }
  });

  it('show each transaction its own rows', async () => {
    await a.rows('CACHE TABLE v');
    const committed = await read(a);
    await a.rows('BEGIN; INSERT INTO t VALUES (100)');
    assert.equal((await read(a))[0], '145');
    assert.deepEqual(await read(b), committed);
    await a.rows('ROLLBACK');
    assert.deepEqual(await read(a), committed);

    await b.rows('BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE t');
    await a.rows('INSERT INTO t VALUES (1000)');
    const latest = await read(a);
    assert.equal(latest[0], '1045');
    assert.equal(copies().length, 1);
    assert.equal((await read(b))[0], '45');
    await b.rows('COMMIT');
    assert.deepEqual(await read(b), latest);
  });

  it('keep their order', async () => {
    await a.rows('CACHE TABLE c AS SELECT id::text FROM range(100000) ORDER BY id % 1000 DESC, -id');
    assert.deepEqual(await a.rows('TABLE c LIMIT 3 OFFSET 99'), [['999'], ['99998'], ['98998']]);
    await a.rows('CACHE TABLE shuffled AS TABLE t ORDER BY rand()');
    assert.deepEqual(await a.rows('TABLE shuffled'), await a.rows('TABLE shuffled'));
  });

  it('follow the views under them', async () => {
    await a.rows(
      'CREATE VIEW above AS SELECT total + 1 AS total, chance FROM v; CACHE LAZY TABLE v; CACHE TABLE above',
    );
    assert.equal((await read(a, 'above'))[1], (await read(a))[1]);
    await b.rows('CREATE OR REPLACE VIEW v AS SELECT sum(2 * id) AS total, rand() AS chance FROM t');
    assert.equal((await read(a, 'above'))[0], '91');
    assert.deepEqual(await a.rows('SELECT table_name FROM system.cache'), [['above']]);
    assert.equal(copies().length, 1);
  });

  it('follow external files', async () => {
    const folder = newFolder();
    const source = await a.value(`SELECT path FROM system.files WHERE table_name = 't'`);
    const add = (name) => copyFileSync(source, join(folder, name));
    add('1.parquet');
    await a.rows(`CREATE TABLE e USING parquet LOCATION '${folder}';
                  CACHE TABLE by_name AS SELECT count(*) FROM e;
                  CACHE TABLE by_path AS SELECT count(*) FROM read_parquet('${folder}')`);
    const counts = () => a.rows('SELECT * FROM by_name, by_path');
    add('2.parquet');
    assert.deepEqual(await counts(), [['20', '20']]);
    rmSync(join(folder, '1.parquet'));
    assert.deepEqual(await counts(), [['10', '10']]);
  });

  it("follow a session's time zone, and what else of the session they show", async () => {
    await a.rows(`CREATE VIEW mine AS SELECT to_timestamp(id)::text, current_user, current_setting('app.x', true)
                    FROM t WHERE id = 0;
                  CACHE TABLE mine; CACHE TABLE v`);
    assert.deepEqual(await a.rows('TABLE mine'), [['1970-01-01 00:00:00+00', 'bulti', null]]);
    const ada = await db.server.connect({ user: 'ada' });
    try {
      assert.deepEqual(await ada.rows('TABLE mine'), [['1970-01-01 00:00:00+00', 'ada', null]]);
      assert.deepEqual(await read(ada), await read(a));
    } finally {
      await ada.end();
    }
    assert.deepEqual(await b.rows(`SET app.x = 1; TABLE mine`), [['1970-01-01 00:00:00+00', 'bulti', '1']]);
    for (const hours of [1, 2, 3]) {
      assert.equal(await b.value(`SET TIME ZONE ${hours}; TABLE mine`), `1970-01-01 0${hours}:00:00+0${hours}`);
    }
    assert.equal(copies().length, 1 + 4);
  });

  it('end with their view, its transaction or its session', async () => {
    const endings = ['UNCACHE TABLE c', 'CLEAR CACHE', 'DROP VIEW c', 'DISCARD TEMP', 'DROP TABLE t CASCADE'];
    await a.rows('BEGIN; CACHE TABLE c AS TABLE t');
    await b.rows('SELECT 1');
    assert.equal(copies().length, 1);
    await a.rows('ROLLBACK');
    assert.deepEqual(copies(), []);

    await b.rows('CACHE TABLE c AS TABLE t');
    await b.end();
    await eventually(() => copies().length === 0);
    for (const ending of endings) {
      await a.rows('DROP VIEW IF EXISTS c; CACHE TABLE c AS TABLE t');
      assert.equal(copies().length, 1);
      await a.rows(ending);
      assert.deepEqual(copies(), [], ending);
    }
  });

  it('outlast a replacement or a drop that is rolled back', async () => {
    await a.rows('CACHE TABLE v');
    const before = await read(a);
    await a.rows('BEGIN; CREATE OR REPLACE VIEW v AS SELECT sum(-id) AS total, rand() AS chance FROM t');
    assert.equal((await read(a))[0], '-45');
    await a.rows('DROP VIEW v; ROLLBACK');
    assert.deepEqual(await read(a), before);
  });

  it('keep their files for an open portal', async () => {
    await a.rows('CREATE VIEW wide AS SELECT id FROM range(300000); CACHE LAZY TABLE wide');
    const wire = await Wire.login(db.server.port);
    try {
      await wire.ask(query('BEGIN'));
      const opened = await wire.ask(
        parse('SELECT id FROM wide WHERE id % 100000 = 0'),
        bind({ portal: 'p' }),
        execute('p', 1),
        sync,
      );
      assert.deepEqual(opened.slice(2), ['row 0', 'portalSuspended', 'ready T']);
      await a.rows('UNCACHE TABLE wide');
      assert.equal(copies().length, 1);
      assert.deepEqual(await wire.ask(execute('p'), sync), ['row 100000', 'row 200000', 'SELECT 2', 'ready T']);
      assert.deepEqual(copies(), []);
    } finally {
      wire.end();
    }
  });

  it('let a waiting reader take over from one that is cancelled', async () => {
    await a.rows(
      `CREATE VIEW slow AS SELECT count(*) FROM range(100000000000) WHERE id % 7 = 0; CACHE LAZY TABLE slow`,
    );
    const [filler, waiter] = [a, b].map((session) => (ms) => session.rows(`SET statement_timeout = ${ms}; TABLE slow`));
    const filling = assert.rejects(filler(300), { code: '57014' });
    await eventually(() => copies().length === 1);
    const [first] = copies();
    await assert.rejects(waiter(10), { code: '57014' });
    const takingOver = assert.rejects(waiter(700), { code: '57014' });
    await eventually(() => copies().some((copy) => copy !== first));
    await Promise.all([filling, takingOver]);
    assert.deepEqual(copies(), []);
  });

  it('leave no files after a crash', async () => {
    const options = { executors: 1, dataDirectory: newFolder() };
    const crashed = await startServer(options);
    try {
      await (await crashed.connect()).rows('CACHE TABLE c AS SELECT 1 AS n');
    } finally {
      await crashed.stop('SIGKILL');
    }
    assert.equal(copiesOf(options).length, 1);
    const restarted = await startServer(options);
    const left = copiesOf(options);
    await restarted.stop();
    assert.deepEqual(left, []);
  });
});
