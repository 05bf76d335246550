import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import postgres from 'postgres';
import { startServer } from '../support/server.js';
import { runningTasks, until, untilBusy, untilIdle } from '../support/waiting.js';
import { bind, close, describeMessage, execute, parse, query, sync, Wire } from '../support/wire.js';

describe('sessions', () => {
  let server, db, other;
  before(async () => {
    server = await startServer({ executors: 1, conf: { 'spark.scheduler.maxConcurrentQueries': 2 } });
    db = await server.connect();
  });
  after(() => server?.stop());
  beforeEach(async () => (other = await server.connect({ application_name: 'other' })));
  afterEach(async () => {
    await other.end();
    await until(async () => (await activity('pid')).length === 0, 'the session has gone');
  });

  const activity = (columns) => db.rows(`SELECT ${columns} FROM pg_stat_activity WHERE application_name = 'other'`);
  const untilWaiting = (event) => until(async () => (await activity('wait_event')).flat().includes(event), event);
  const signal = (kind) => activity(`pg_${kind}_backend(pid)`);
  const failureOf = (promise) =>
    promise.then(
      () => 'none',
      ({ code }) => code,
    );

  it('say which column of which relation a result shows', async () => {
    await db.rows(`CREATE TABLE base (gone int, a int, b text); ALTER TABLE base DROP COLUMN gone;
      CREATE VIEW over_base AS SELECT b, a FROM base`);
    const [[table, view]] = await db.rows("SELECT 'base'::regclass::oid, 'over_base'::regclass::oid");
    const origins = async (sql) => (await db.client.query(sql)).fields.map((f) => `${f.tableID}.${f.columnID}`);
    assert.deepEqual(await origins('SELECT b AS renamed, a + 1, a FROM base ORDER BY a'), [
      `${table}.3`,
      '0.0',
      `${table}.2`,
    ]);
    assert.deepEqual(await origins('WITH w AS (SELECT * FROM (SELECT a FROM base) s) SELECT x.a, y.a FROM w x, w y'), [
      `${table}.2`,
      `${table}.2`,
    ]);
    assert.deepEqual(await origins('SELECT a, count(*) FROM over_base GROUP BY a'), [`${view}.2`, '0.0']);
    assert.deepEqual(await origins('SELECT a FROM base UNION ALL SELECT a FROM base'), ['0.0']);
    assert.deepEqual(await origins('SELECT relname FROM pg_class LIMIT 0'), ['1259.2']);
  });

  it('give portals and cursors one set of names', async () => {
    const wire = await Wire.login(server.port);
    const declare = parse('DECLARE c BINARY CURSOR FOR SELECT $1::text || id FROM range(4) ORDER BY id');
    await wire.ask(query('BEGIN'));
    await wire.ask(declare, bind({ values: ['n'] }), execute(), parse('VALUES (1), (2)'), bind({ portal: 'p' }), sync);
    assert.deepEqual(await wire.ask(query('FETCH c')), ['columns ?column?:25:binary', 'row n0', 'FETCH 1', 'ready T']);
    assert.deepEqual(await wire.ask(execute('c', 1), sync), ['row n1', 'portalSuspended', 'ready T']);
    // A FETCH that is itself left suspended has still moved the cursor, and left it free.
    await wire.ask(parse('FETCH 1 FROM c'), bind({ portal: 'f' }), execute('f', 1), sync);
    assert.deepEqual(
      (await wire.ask(query('FETCH c; MOVE p; FETCH p'))).filter((reply) => /^row/.test(reply)),
      ['row n3', 'row 2'],
    );
    assert.deepEqual(await wire.ask(parse('SELECT 1'), bind({ portal: 'c' }), sync), [
      'parseComplete',
      'ERROR 42P03',
      'ready E',
    ]);
    assert.deepEqual(await wire.ask(close('P', 'c'), describeMessage('P', 'c'), sync), [
      'closeComplete',
      'ERROR 34000',
      'ready E',
    ]);
    wire.end();
  });

  it('scroll through a held result that is larger than their memory for it', async () => {
    const row = (id) => [String(id), id % 3 === 0 ? null : String(id).repeat(10)];
    await other.rows(`DECLARE big SCROLL CURSOR WITH HOLD FOR
      SELECT id, CASE WHEN id % 3 > 0 THEN repeat(id::text, 10) END FROM range(1, 30001) ORDER BY id`);
    await other.rows('MOVE ABSOLUTE 20001 IN big');
    assert.deepEqual(
      await other.rows('FETCH BACKWARD 9000 FROM big'),
      Array.from({ length: 9000 }, (_, i) => row(20000 - i)),
    );
    assert.deepEqual(await other.rows('FETCH LAST FROM big'), [row(30000)]);
    assert.deepEqual(await other.rows('FETCH FIRST FROM big'), [row(1)]);
  });

  it('let others run past more idle cursors than there are places, and lose none of their rows', async () => {
    await other.rows('BEGIN');
    for (let i = 0; i < 12; i++) await other.rows(`DECLARE c${i} CURSOR FOR SELECT id FROM range(600000); FETCH c${i}`);
    assert.deepEqual(await db.rows('SELECT count(*) FROM range(1000)'), [['1000']]);
    await untilIdle(db);
    for (const name of ['c0', 'c11']) {
      assert.equal((await other.client.query(`MOVE 599998 IN ${name}`)).rowCount, 599_998);
      assert.deepEqual(await other.rows(`FETCH ALL FROM ${name}`), [['599999']]);
    }
  });

  it('sleep without a slot, show it, and can be cancelled and ended', async () => {
    const sleeping = failureOf(other.rows('SELECT pg_sleep(600)'));
    await untilWaiting('PgSleep');
    assert.deepEqual(await activity('state, query, client_addr'), [['active', 'SELECT pg_sleep(600)', '127.0.0.1']]);
    assert.equal(await runningTasks(db), 0);
    await db.rows('CREATE ROLE bystander');
    await assert.rejects(db.rows(`SET LOCAL ROLE bystander; SELECT pg_cancel_backend(${other.client.processID})`), {
      code: '42501',
    });
    assert.deepEqual(await signal('cancel'), [['t']]);
    assert.equal(await sleeping, '57014');

    await other.rows("BEGIN; CREATE ROLE hidden PASSWORD 'hunter2'");
    const [[state, shown]] = await activity('state, query');
    assert.equal(state, 'idle in transaction');
    assert.match(shown, /^CREATE ROLE hidden PASSWORD '\*+/);
    const overRows = failureOf(other.rows('SELECT pg_sleep(600) FROM range(2)'));
    await untilBusy(db);
    await signal('terminate');
    assert.equal(await overRows, '57P01');
    await untilIdle(db);
    assert.deepEqual(await activity('pid'), []);
  });

  it('end when they are idle in a transaction for too long', async () => {
    const ended = once(other.client, 'error');
    await other.rows('SET idle_in_transaction_session_timeout = 20');
    await other.rows('BEGIN; CREATE TABLE abandoned (a int); SELECT pg_sleep(0.05)');
    assert.equal((await ended)[0].code, '25P03');
    assert.deepEqual(await db.rows("SELECT to_regclass('abandoned')"), [[null]]);
  });

  it('wait for advisory locks, time out, and find a deadlock', async () => {
    await db.rows('SELECT pg_advisory_lock(1), pg_advisory_lock_shared(3)');
    const tries = 'SELECT pg_try_advisory_lock(1), pg_try_advisory_lock(0, 1), pg_try_advisory_xact_lock_shared(3)';
    assert.deepEqual(await other.rows(tries), [['f', 't', 't']]);
    assert.equal(await failureOf(other.rows('SET LOCAL lock_timeout = 10; SELECT pg_advisory_lock(1)')), '55P03');
    const waiting = other.rows('SELECT pg_advisory_lock(2), pg_advisory_lock(1)');
    await untilWaiting('advisory');
    assert.equal(await failureOf(db.rows('SELECT pg_advisory_lock(2)')), '40P01');
    await db.rows('SELECT pg_advisory_unlock_all()');
    await waiting;
    await signal('terminate');
    await db.rows('SELECT pg_advisory_xact_lock(1), pg_advisory_xact_lock(2)');
  });

  it('hold LOCK TABLE against each other until the transaction or its savepoint ends', async () => {
    await db.rows('CREATE TABLE locked (a int)');
    await db.rows('BEGIN; LOCK locked IN ACCESS SHARE MODE; SAVEPOINT s; LOCK locked IN EXCLUSIVE MODE');
    const lock = (mode) => failureOf(other.rows(`SELECT 1; LOCK locked IN ${mode} MODE NOWAIT`));
    assert.deepEqual([await lock('ACCESS SHARE'), await lock('SHARE')], ['none', '55P03']);
    await db.rows('ROLLBACK TO s');
    assert.deepEqual([await lock('SHARE'), await lock('ACCESS EXCLUSIVE')], ['none', '55P03']);
    await db.rows('COMMIT');
    assert.equal(await lock('ACCESS EXCLUSIVE'), 'none');
  });

  it('keep temporary tables to themselves, and leave no file of them', async () => {
    const folders = () => readdirSync(join(server.dataDirectory, 'warehouse')).length;
    const before = folders();
    await other.rows(
      'CREATE TEMP TABLE mine AS SELECT id FROM range(10); CREATE TEMP TABLE brief AS SELECT id FROM range(5); DROP TABLE brief',
    );
    assert.equal(folders(), before + 1);
    await assert.rejects(db.rows('SELECT * FROM mine'), { code: '42P01' });
    assert.deepEqual(await other.rows('DELETE FROM mine WHERE id > 2; SELECT count(*) FROM mine'), [['3']]);
    await signal('terminate');
    await until(() => folders() === before, 'the files are gone');
  });

  describe('of postgres.js', () => {
    let sql;
    before(() => (sql = postgres({ host: '127.0.0.1', port: server.port, user: 'bulti', max: 2, onnotice() {} })));
    after(() => sql.end());

    it('take parameters, pipelines, savepoints and cursors', async () => {
      await sql`CREATE TABLE people (id int, name text, tags text[], born timestamptz, doc jsonb)`;
      const person = { id: 1, name: "O'Hara", tags: ['a', 'b c'], born: new Date(86_400_123), doc: { x: [1] } };
      await sql.begin(async (sql) => {
        await sql`INSERT INTO people VALUES (${1}, ${person.name}, ${person.tags}, ${person.born}, ${sql.json(person.doc)})`;
        await assert.rejects(
          sql.savepoint((sql) => [sql`INSERT INTO people (id) VALUES (2)`, sql`SELECT 1 / 0`]),
          { code: '22012' },
        );
      });
      assert.deepEqual([...(await sql`SELECT * FROM people WHERE id IN ${sql([1, 2])}`)], [person]);
      const sums = await Promise.all([1, 2, 3, 4].map((n) => sql`SELECT ${n}::int + 1 AS n`));
      assert.deepEqual(
        sums.map(([{ n }]) => n),
        [2, 3, 4, 5],
      );
      const sizes = [];
      for await (const rows of sql`SELECT id FROM range(25)`.cursor(10)) sizes.push(rows.length);
      assert.deepEqual(sizes, [10, 10, 5]);
    });

    it('stream COPY both ways, and cancel', async () => {
      await sql`CREATE TABLE streamed (a int, b text)`;
      await pipeline(Readable.from(['1\tx\n2\t', 'y\n']), await sql`COPY streamed FROM STDIN`.writable());
      assert.equal(
        await text(await sql`COPY (SELECT * FROM streamed ORDER BY a) TO STDOUT CSV`.readable()),
        '1,x\n2,y\n',
      );
      const sleeping = sql`SELECT pg_sleep(600)`.execute();
      const failure = failureOf(sleeping);
      await until(
        async () => (await db.rows("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).length > 0,
        'it sleeps',
      );
      sleeping.cancel();
      assert.equal(await failure, '57014');
    });
  });
});
