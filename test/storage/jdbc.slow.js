import assert from 'node:assert/strict';
import { until } from '../support/waiting.js';
import { onPostgres, PASSWORD, useRemote } from './jdbc-support.js';

describe('a jdbc source at work', () => {
  let remoteServer, remote, server, db, url;
  const { listOf, read, create, untilNoSessions } = useRemote(
    (started) => ({ remoteServer, remote, server, db, url } = started),
  );

  describe('ranges', () => {
    const ranges = (partitionColumn, lowerBound, upperBound, numPartitions = 3) => ({
      partitionColumn,
      lowerBound,
      upperBound,
      numPartitions,
    });

    it('miss no row, and repeat none', async () => {
      const numbers = read({ dbtable: 'public."numbers"', fetchsize: 1000, ...ranges('ID', 1000, 5000, 4) });
      assert.deepEqual(await db.rows(`SELECT count(*), count(id), sum("Odd ""name""") FROM ${numbers}`), [
        ['10000', '9999', '50005000'],
      ]);
      for (const cut of [
        ranges('i8', '-9223372036854775808', '9223372036854775807'),
        ranges('i2', 6, 8, 100),
        ranges('f4', -0.1, 0.2),
        ranges('n', -1, 0.5),
        ranges('d', '2024-02-28', '2024-03-02'),
        ranges('tz', '2024-02-28', '2024-03-02'),
      ]) {
        const sql = `SELECT count(*), sum(id) FROM ${read({ dbtable: '(SELECT * FROM kinds) k', ...cut })}`;
        assert.deepEqual(await db.rows(sql), [['10', '45']], cut.partitionColumn);
      }
    });

    onPostgres('each have a connection, and share a snapshot that ends with the statement', async () => {
      await remote.rows('CREATE TABLE moving AS SELECT g AS id FROM generate_series(1, 90) g');
      const query = 'SELECT id, pg_backend_pid() AS pid FROM moving, pg_advisory_xact_lock_shared(1)';
      await remote.rows('SELECT pg_advisory_lock(1)');
      const reading = db.rows(
        `SELECT count(*), sum(id), count(DISTINCT pid) FROM ${read({ query, ...ranges('id', 0, 90, 6) })}`,
      );
      await until(
        async () => (await remote.rows('SELECT 1 FROM pg_locks WHERE NOT granted')).length > 0,
        'a range waits',
      );
      await remote.rows('UPDATE moving SET id = 0; SELECT 1');
      await remote.rows('SELECT pg_advisory_unlock(1)');
      assert.deepEqual(await reading, [['90', '4095', '6']]);
      await untilNoSessions();
    });
  });

  describe('the connection', () => {
    const SLEEPING = { query: 'SELECT 1 AS x FROM pg_sleep(1000)' };
    const sleeper = async () => {
      const find = async () =>
        (await remote.rows("SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))[0]?.[0];
      await until(find, 'the remote sleeps');
      return find();
    };

    onPostgres('streams, and is closed when enough has been read', async () => {
      const endless = read({ query: 'SELECT generate_series(1, 1e15::bigint) AS n' });
      assert.equal((await db.rows(`SELECT * FROM ${endless} LIMIT 10000`)).length, 10000);
      await untilNoSessions();
    });

    onPostgres('is closed after a statement that fails, or is only described', async () => {
      await assert.rejects(db.rows('SELECT nothing FROM kinds'), { code: '42703' });
      await db.rows('BEGIN; PREPARE p AS TABLE kinds; EXPLAIN TABLE kinds; EXECUTE p');
      await db.client.query('SELECT id FROM kinds WHERE id = $1', [1]);
      await untilNoSessions();
      await db.rows('ROLLBACK');
    });

    onPostgres('is cancelled with the query, and by queryTimeout', async () => {
      const reading = assert.rejects(db.rows(`SELECT * FROM ${read(SLEEPING)}`), {
        code: '57014',
        message: /user request/,
      });
      await sleeper();
      const other = await server.connect();
      await other.rows(`SELECT pg_cancel_backend(${db.client.processID})`);
      await Promise.all([reading, other.end(), untilNoSessions()]);
      await assert.rejects(db.rows(`SELECT * FROM ${read({ ...SLEEPING, queryTimeout: 1 })}`), {
        code: '57014',
        message: /queryTimeout/,
      });
      await untilNoSessions();
    });

    onPostgres('fails the query when it is lost', async () => {
      const reading = assert.rejects(db.rows(`SELECT * FROM ${read(SLEEPING)}`), {
        code: '08006',
        message: /127.0.0.1:\d+ was lost/,
      });
      await remote.rows(`SELECT pg_terminate_backend(${await sleeper()})`);
      await reading;
    });

    onPostgres('is encrypted and verified as the URL says', async function () {
      if (!remoteServer.certificate) this.skip();
      const query = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
      const isEncrypted = (search) => db.value(`SELECT * FROM ${read({ url: url + search, query })}`);
      assert.equal(await isEncrypted(''), 't');
      assert.equal(await isEncrypted('?sslmode=disable'), 'f');
      assert.equal(await isEncrypted(`?ssl=true&sslrootcert=${remoteServer.certificate}`), 't');
      await assert.rejects(isEncrypted('?ssl=true'), { code: '08001', message: /self.signed/ });
    });

    onPostgres('cannot write', async () => {
      await remote.rows('CREATE SEQUENCE counter');
      await assert.rejects(db.rows(`SELECT * FROM ${read({ query: "SELECT nextval('counter')" })}`), { code: '25006' });
      await assert.rejects(db.rows('INSERT INTO kinds (id) VALUES (1)'), { code: '0A000' });
    });

    it("never borrows the server's own account", async () => {
      await assert.rejects(create({ dbtable: 'kinds', password: undefined }), {
        code: '08001',
        message: /none was given/,
      });
      await assert.rejects(create({ dbtable: 'kinds', user: undefined }), {
        code: '22023',
        message: /user is missing/,
      });
      await assert.rejects(create({ dbtable: 'kinds', password: 'wrong' }), { code: '28P01' });
    });
  });

  it('shows its password nowhere', async () => {
    const inUrl = { url: `${url}?password=${encodeURIComponent(PASSWORD)}`, password: undefined, dbtable: 'kinds' };
    const table = await create(inUrl);
    await db.rows(`CREATE VIEW shown AS SELECT id FROM ${read({ dbtable: 'kinds' })}`);
    await db.rows(`CREATE TEMP VIEW passing USING jdbc OPTIONS (${listOf(inUrl, ' ')})`);
    for (const sql of [
      ...['kinds', table, 'shown', 'passing'].flatMap((name) => [
        `DESCRIBE EXTENDED ${name}`,
        `EXPLAIN ANALYZE TABLE ${name}`,
      ]),
      ...['kinds', table, 'shown'].map((name) => `SHOW CREATE TABLE ${name}`),
      ...['pg_views', 'pg_class', 'pg_rewrite', 'information_schema.views', 'system.files'].map(
        (name) => `TABLE ${name}`,
      ),
      "SELECT pg_get_viewdef('shown'::regclass)",
      `SELECT query FROM pg_stat_activity, ${read({ query: 'SELECT 1 AS one' })}`,
    ]) {
      assert.doesNotMatch(JSON.stringify(await db.rows(sql)), /hunter2/, sql);
    }
  });
});
