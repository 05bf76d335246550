import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { verifierTexts } from '../../dist/server/session/access/verifier.js';
import { startServer, temporaryDirectory } from '../support/server.js';

describe('accounts', () => {
  const dataDirectory = temporaryDirectory();
  const start = () => startServer({ dataDirectory, executors: 1, password: 'owner' });
  let server;
  let owner;

  /** Each gives the rows as text, or the SQLSTATE of a refusal. */
  const PORTS = {
    async postgres(user, password, sql) {
      let connection;
      try {
        connection = await server.connect({ user, password });
        return (await connection.rows(sql)).join(';');
      } catch ({ code }) {
        return code;
      } finally {
        await connection?.end();
      }
    },
    async http(user, password, sql) {
      const authorization = `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
      const response = await fetch(`http://127.0.0.1:${server.httpPort}/v1/query`, {
        method: 'POST',
        headers: { authorization, 'content-type': 'application/json' },
        body: JSON.stringify({ sql }),
      });
      const { rows, error } = await response.json();
      return error?.code ?? rows.join(';');
    },
  };

  before(async () => {
    const first = await start();
    const [hashed] = await verifierTexts('by psql');
    await (
      await first.connect()
    ).rows(`
      CREATE USER ann PASSWORD 'pä:ss';
      CREATE USER hashed PASSWORD '${hashed}';
      CREATE USER expired PASSWORD 'x' VALID UNTIL '2001-01-01';
      CREATE USER nopassword;
      CREATE ROLE nologin PASSWORD 'x';
      CREATE USER full_up PASSWORD 'x' CONNECTION LIMIT 0;
      CREATE USER admin PASSWORD 'x' CREATEROLE;
      CREATE USER loader PASSWORD 'x' IN ROLE pg_read_server_files;
      ALTER ROLE ann SET TimeZone = 'Asia/Seoul';
      CREATE TABLE open AS SELECT 1 AS n;
      CREATE TABLE closed AS SELECT 2 AS n;
      GRANT SELECT ON open TO ann`);
    // All that follows is thus read back from the metastore.
    await first.stop();
    server = await start();
    owner = await server.connect();
  });

  after(async () => {
    await server?.stop();
    rmSync(dataDirectory, { recursive: true });
  });

  for (const [port, ask] of Object.entries(PORTS)) {
    it(`let in those who may log in, by ${port}`, async () => {
      const attempts = [
        ['ann', 'pä:ss', 'ann'],
        ['hashed', 'by psql', 'hashed'],
        ['ann', 'owner', '28P01'],
        ['bulti', 'pä:ss', '28P01'],
        ['stranger', 'owner', '28P01'],
        ['expired', 'x', '28P01'],
        ['nopassword', 'x', '28P01'],
        ['nologin', 'x', '28000'],
        ['full_up', 'x', '53300'],
      ];
      for (const [user, password, expected] of attempts) {
        assert.equal(await ask(user, password, 'SELECT current_user'), expected, user);
      }
    });

    it(`hold a role to its privileges, by ${port}`, async () => {
      const statements = {
        'SHOW TimeZone': 'Asia/Seoul',
        'TABLE open': '1',
        'TABLE closed': '42501',
        'INSERT INTO open VALUES (3)': '42501',
        'CREATE TABLE mine (n int)': '42501',
        'SET ROLE bulti': '42501',
        'CLEAR CACHE': '42501',
        'ALTER ROLE ann SUPERUSER': '42501',
        "ALTER ROLE hashed PASSWORD 'mine'": '42501',
        'GRANT pg_read_all_data TO ann': '42501',
        [`SELECT * FROM read_parquet('${dataDirectory}/warehouse')`]: '42501',
      };
      for (const [sql, expected] of Object.entries(statements))
        assert.equal(await ask('ann', 'pä:ss', sql), expected, sql);
    });
  }

  it('give no privileges to a role that is named at start-up without the right to it', async () => {
    const connection = await server.connect({ user: 'ann', password: 'pä:ss', options: '-c role=bulti' });
    await assert.rejects(connection.rows('TABLE closed'), { code: '42501' });
    await connection.end();
  });

  it("keep CREATEROLE from the server's files", async () => {
    const asAdmin = (sql) => PORTS.postgres('admin', 'x', sql);
    assert.equal(await asAdmin('CREATE ROLE team; GRANT team TO ann; SELECT 1'), '1');
    assert.equal(await asAdmin('CREATE ROLE root SUPERUSER'), '42501');
    assert.equal(await asAdmin('GRANT pg_read_server_files TO admin'), '42501');
    assert.equal(await asAdmin('GRANT loader TO admin'), '42501');
    assert.equal(await asAdmin("ALTER ROLE loader PASSWORD 'known'"), '42501');
    assert.equal(await PORTS.postgres('loader', 'x', `SELECT * FROM read_parquet('${dataDirectory}/none')`), '58P01');
  });

  it('apply a REVOKE to open sessions, and let a role change its own password', async () => {
    await owner.rows("CREATE USER bob PASSWORD 'old'; GRANT SELECT ON closed TO bob");
    const bob = await server.connect({ user: 'bob', password: 'old' });
    const prepared = { name: 'read', text: 'TABLE closed' };
    assert.equal((await bob.client.query(prepared)).rowCount, 1);
    await owner.rows('REVOKE SELECT ON closed FROM bob');
    await assert.rejects(bob.client.query(prepared), { code: '42501' });
    await bob.rows("ALTER USER CURRENT_USER PASSWORD 'new'");
    await bob.end();
    assert.equal(await PORTS.postgres('bob', 'old', 'SELECT 1'), '28P01');
    assert.equal(await PORTS.postgres('bob', 'new', 'SELECT 1'), '1');
  });
});
