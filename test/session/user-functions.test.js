// What needs several sessions, roles, whole scripts or a restart. test/sql/ has the rest.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { redactedSql } from '../../dist/catalog/secrets.js';
import { connect, startServer, temporaryDirectory } from '../support/server.js';

describe('user functions and dialects across sessions', function () {
  this.timeout(60_000);
  const dataDirectory = temporaryDirectory();
  let server, one, two;

  async function start() {
    server = await startServer({ executors: 1, dataDirectory });
    [one, two] = await Promise.all([connect(server.port), connect(server.port)]);
  }
  async function stop() {
    await Promise.all([one.end(), two.end()]);
    await server.stop();
  }

  before(start);
  after(async () => {
    await stop();
    rmSync(dataDirectory, { recursive: true });
  });
  afterEach(() => Promise.all([one, two].map((session) => session.rows('RESET ROLE; RESET ALL'))));

  for (const [length, padding] of [
    ['short', ''],
    ['long', ' '.repeat(40_000)],
  ]) {
    it(`follows a SET of the dialect in a ${length} script`, async () => {
      const script = `SELECT 7 / 2, '\\'; SET spark.sql.dialect = 'spark'; SELECT 7 / 2, ${padding} "it\\"s;"; SET spark.sql.dialect TO postgres; SELECT 7 / 2`;
      const results = await one.client.query({ text: script, rowMode: 'array' });
      assert.deepEqual(
        results.flatMap(({ rows }) => rows),
        [['3', '\\'], ['3.5', 'it"s;'], ['3']],
      );
    });

    it(`refuses the rest of a ${length} script after a change that it could not foresee`, async () => {
      const script = `SELECT set_config('spark.sql.dialect', 'spark', false); SELECT ${padding} 7 / 2`;
      await assert.rejects(one.rows(script), { code: '55000' });
    });
  }

  it('keeps the dialect of a statement that the protocol prepared', async () => {
    const query = { name: 'half', text: 'SELECT $1::int / 2 AS half', values: [7] };
    await one.client.query(query);
    await one.rows('SET spark.sql.dialect = spark');
    assert.deepEqual((await one.client.query(query)).rows, [{ half: '3' }]);
    assert.deepEqual(await one.rows(query.text, [7]), [['3.5']]);
  });

  it('shows definitions that mean the same when they are run in the other dialect', async () => {
    await one.rows(`CREATE TABLE "Kept" ("A" timestamp, b float8 DEFAULT 7 / 2); SET spark.sql.dialect = spark;
      ALTER TABLE kept ADD COLUMN c DOUBLE DEFAULT 7 / 2`);
    const [[definition]] = await one.rows('SHOW CREATE TABLE kept');
    await one.rows(`DROP TABLE kept; ${definition}; INSERT INTO kept (a) VALUES ('2020-01-01')`);
    assert.deepEqual(await two.rows('TABLE "Kept"'), [['2020-01-01 00:00:00', '3', '3.5']]);
  });

  it("hides a password in Spark's strings", () => {
    for (const sql of [
      `f(password => "hunter2")`,
      `f(a => 'it\\'s', password => 'hunter2')`,
      `f(password => 'a\\'hunter2')`,
    ]) {
      assert.doesNotMatch(redactedSql(sql), /hunter2/);
    }
  });

  it('keeps a temporary function to its session, and undoes a definition with its transaction', async () => {
    await one.rows('CREATE TEMPORARY FUNCTION mine() RETURNS int RETURN 1');
    await one.rows('BEGIN; CREATE FUNCTION undone() RETURNS int RETURN 2; DROP FUNCTION mine');
    await assert.rejects(two.rows('SELECT undone()'), { code: '42883' });
    await one.rows('ROLLBACK');
    assert.deepEqual(await one.rows('SELECT mine()'), [['1']]);
    await assert.rejects(one.rows('SELECT undone()'), { code: '42883' });
    await assert.rejects(two.rows('SELECT mine()'), { code: '42883' });
  });

  it('lets only one of a DROP FUNCTION and a view on it commit', async () => {
    await one.rows('CREATE FUNCTION raced() RETURNS int RETURN 1');
    await one.rows('BEGIN; CREATE VIEW racing AS SELECT raced()');
    await two.rows('DROP FUNCTION raced');
    await assert.rejects(one.rows('COMMIT'), { code: '40001' });
  });

  it("runs a body with the caller's privileges, and leaves JavaScript to superusers", async () => {
    await one.rows(`CREATE ROLE guest; CREATE SCHEMA theirs AUTHORIZATION guest; CREATE SCHEMA closed; CREATE TABLE secret AS SELECT 1 AS a;
      CREATE FUNCTION peek() RETURNS int RETURN (SELECT a FROM secret); CREATE FUNCTION closed.f() RETURNS int RETURN 1;
      CREATE VIEW peeking AS SELECT peek(); GRANT SELECT ON peeking TO guest; CACHE TABLE peeking`);
    await two.rows('SET ROLE guest');
    for (const sql of [
      'SELECT peek()',
      'TABLE peeking',
      'SELECT closed.f()',
      'DROP FUNCTION peek',
      'CREATE FUNCTION closed.g() RETURNS int RETURN 1',
      'CREATE TEMPORARY FUNCTION js() RETURNS int LANGUAGE javascript AS $$ return 1 $$',
    ]) {
      await assert.rejects(two.rows(sql), { code: '42501' }, sql);
    }
    await two.rows('CREATE FUNCTION theirs.f() RETURNS int RETURN 1');
    await assert.rejects(one.rows('DROP ROLE guest'), { detail: /owner of function f\(\)/ });
    await one.rows('DROP OWNED BY guest; DROP ROLE guest');
  });

  it("does not share a cached view that shows its reader's connection", async () => {
    await one.rows('CREATE VIEW who AS SELECT pg_backend_pid() AS pid FROM range(1); CACHE TABLE who');
    assert.deepEqual(await two.rows('TABLE who'), await two.rows('SELECT pg_backend_pid()'));
  });

  it('keeps functions, and the views that call them, over a restart', async () => {
    await one.rows(`CREATE FUNCTION doubled(x int) RETURNS int LANGUAGE javascript AS $$ return 2 * x $$; SET spark.sql.dialect = spark;
      CREATE FUNCTION halved(x INT) RETURN x / 2; CREATE VIEW lasting AS SELECT doubled(2) a, halved(3) b, "s" c`);
    await stop();
    await start();
    assert.deepEqual(await one.rows('TABLE lasting'), [['4', '1.5', 's']]);
    await assert.rejects(one.rows('DROP FUNCTION doubled'), { code: '2BP01' });
    await assert.rejects(one.rows('SELECT mine()'), { code: '42883' });
  });
});
