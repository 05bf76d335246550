import Sqlite from 'better-sqlite3';
import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startServer } from '../support/server.js';
import { sortedLines } from '../support/session.js';
import { temporaryFolders } from './support.js';

const FORMAT_1 = new URL('format-1/', import.meta.url);

describe('altering definitions', function () {
  this.timeout(60_000);
  const newFolder = temporaryFolders();
  let dataDirectory, server, rows, other;
  const value = async (sql) => (await rows(sql))[0][0];

  async function start() {
    server = await startServer({ executors: 1, dataDirectory });
    [rows, other] = [(await server.connect()).rows, (await server.connect()).rows];
  }

  before(() => {
    dataDirectory = newFolder();
    cpSync(new URL('warehouse', FORMAT_1), join(dataDirectory, 'warehouse'), { recursive: true });
    const script = readFileSync(new URL('metastore.sql', FORMAT_1), 'utf8');
    new Sqlite(join(dataDirectory, 'metastore.db')).exec(script).close();
    return start();
  });
  after(() => server?.stop());

  it('keeps the rows of every view, and a text that gives them', async () => {
    const queries = [
      'SELECT * FROM a.t',
      'TABLE a.t',
      "SELECT 'é😀' AS t, t.x, a.t.y FROM ONLY a.t WHERE `x` > 0",
      'SELECT p, q FROM a.t AS renamed (p, q)',
      'SELECT a.t.x, b.t.n FROM a.t, b.t',
      'SELECT n FROM a.t NATURAL JOIN b.t u',
      'SELECT (SELECT x + n FROM a.t) FROM b.t u',
      'SELECT t::text FROM a.t',
      'WITH t AS (SELECT x + 1 AS x FROM t), s AS (SELECT x FROM t) SELECT x FROM s UNION ALL SELECT y FROM a.t',
      'SELECT old.y FROM a.t VERSION AS OF 0 old',
      'SELECT s.x FROM a.t s TABLESAMPLE BERNOULLI (100)',
      'SELECT x FROM a.t TABLESAMPLE (100 PERCENT) s LEFT SEMI JOIN b.t u ON n > x',
    ];
    await rows(`CREATE SCHEMA a; CREATE SCHEMA b; SET search_path = public, a;
      CREATE TABLE a.t AS SELECT 1 AS x, 2 AS y; CREATE TABLE b.t AS SELECT 5 AS n`);
    for (const [i, query] of queries.entries()) await rows(`CREATE VIEW v${i} AS ${query}`);
    await rows('RESET search_path');
    const all = queries.map((_, i) => `TABLE v${i}`);
    const answer = async (sqls) => {
      const answers = [];
      for (const sql of sqls) answers.push(sortedLines(await rows(sql)));
      return answers;
    };
    const expected = await answer(all);
    for (const step of [
      'ALTER TABLE a.t RENAME TO s',
      'ALTER TABLE a.s ADD COLUMN n int DEFAULT 100',
      'ALTER TABLE a.s RENAME x TO z; ALTER TABLE a.s RENAME y TO x; ALTER TABLE a.s SET SCHEMA public',
      'ALTER SCHEMA b RENAME TO "B b"; CREATE TABLE a.t (x int, y int)',
    ]) {
      await rows(step);
      assert.deepEqual(await answer(all), expected, step);
      const texts = [];
      for (const i of queries.keys()) texts.push((await value(`SHOW CREATE TABLE v${i}`)).replace(/^.*\nAS /, ''));
      assert.deepEqual(await answer(texts), expected, step);
    }
  });

  describe('when two transactions race', () => {
    const setUp = `DROP SCHEMA IF EXISTS race CASCADE; CREATE SCHEMA race;
      CREATE TABLE race.t AS SELECT 1 AS a, 2 AS b`;

    /** `late` runs first and commits last. */
    async function race(late, early) {
      await rows(setUp);
      await rows(`BEGIN; ${late}`);
      await other(early);
      return rows('COMMIT');
    }

    for (const pair of [
      ['ALTER TABLE race.t ALTER b SET NOT NULL', 'INSERT INTO race.t VALUES (3, NULL)'],
      ['ALTER TABLE race.t ALTER b TYPE text', 'INSERT INTO race.t VALUES (3, 4)'],
      ['ALTER TABLE race.t DROP b', 'CREATE VIEW race.v AS SELECT b FROM race.t'],
      ['ALTER TABLE race.t ALTER b TYPE text', 'CREATE VIEW race.v AS SELECT b FROM race.t'],
      ['ALTER TABLE race.t ADD c int', 'ALTER TABLE race.t ADD d int'],
      ['CREATE OR REPLACE TABLE race.t AS TABLE race.t', 'INSERT INTO race.t VALUES (3, 4)'],
      ['ALTER TABLE race.t RENAME TO u', 'DROP TABLE race.t'],
    ]) {
      it(`fails the later of ${pair.join(' and ')}`, async () => {
        await assert.rejects(race(...pair), { code: '40001' });
        await assert.rejects(race(...pair.toReversed()), { code: '40001' });
      });
    }

    it('lets a view through that loses nothing', async () => {
      const pair = [
        'CREATE VIEW race.v AS SELECT race.t.b FROM race.t',
        `ALTER TABLE race.t DROP a; ALTER TABLE race.t RENAME b TO a; ALTER TABLE race.t RENAME TO u;
         CREATE TABLE race.t (b int)`,
      ];
      for (const order of [pair, pair.toReversed()]) {
        await race(...order);
        assert.deepEqual(await rows('TABLE race.v'), [['2']]);
      }
    });

    it('gives rows that came first the default of a new column', async () => {
      await race('ALTER TABLE race.t ADD c int NOT NULL DEFAULT 7', 'INSERT INTO race.t VALUES (3, 4)');
      assert.deepEqual(await rows('SELECT sum(c) FROM race.t'), [['14']]);
    });
  });

  it('knows the same of a statement that is bound beside the driver', async () => {
    await other(`SET spark.driver.planningSlice = 0`);
    await other(`CREATE TABLE far AS SELECT 1 AS a, 2 AS b; CREATE VIEW near AS SELECT b FROM far;
      ALTER TABLE far DROP a, ADD c int DEFAULT 1 + 2; ALTER TABLE far RENAME b TO a; ALTER TABLE far RENAME TO away`);
    assert.deepEqual(await other('SELECT * FROM near, away'), [['2', '2', '3']]);
    await assert.rejects(other('ALTER TABLE away ALTER a TYPE text'), { code: '0A000' });
    await other('RESET ALL');
  });

  it('takes the privileges that PostgreSQL asks for', async () => {
    await rows(`CREATE ROLE ann; CREATE ROLE bob; CREATE SCHEMA hers AUTHORIZATION ann; CREATE TABLE hers.t (a int);
      GRANT ALL ON hers.t TO ann`);
    await other('SET ROLE ann');
    const denied = async (...statements) => {
      for (const sql of statements) await assert.rejects(other(sql), { code: '42501' }, sql);
    };
    await denied(
      'ALTER TABLE hers.t ADD b int',
      'ALTER TABLE hers.t RENAME TO u',
      "COMMENT ON COLUMN hers.t.a IS 'x'",
      'CREATE OR REPLACE TABLE hers.t (a int)',
      'ALTER SCHEMA public RENAME TO mine',
      "COMMENT ON SCHEMA public IS 'x'",
      "COMMENT ON DATABASE bulti IS 'x'",
      "COMMENT ON ROLE bob IS 'x'",
      'ALTER ROLE bob RENAME TO rob',
      'CREATE TABLE hers.u (LIKE shop.items)',
    );
    await rows('ALTER TABLE hers.t OWNER TO ann; ALTER ROLE bob RENAME TO rob');
    await other('ALTER TABLE hers.t RENAME TO u; GRANT SELECT ON hers.u TO rob; GRANT USAGE ON SCHEMA hers TO rob');
    await denied('ALTER TABLE hers.u OWNER TO rob', 'ALTER TABLE hers.u SET SCHEMA shop');
    await other('CREATE OR REPLACE TABLE hers.u AS SELECT 1 AS n');
    assert.deepEqual(await other('SET ROLE rob; TABLE hers.u'), [['1']]);
    await other('RESET ROLE');
  });

  it('reshapes an external table, but promises nothing of its files', async () => {
    await rows('CREATE TABLE written AS SELECT id AS a, id + 1 AS b, id + 2 AS c FROM range(100000)');
    const folder = dirname(await value("SELECT path FROM system.files WHERE table_name = 'written'"));
    await rows(`CREATE TABLE e (a bigint, b bigint) USING parquet LOCATION '${folder}'`);
    await rows('ALTER TABLE e DROP a, ADD c bigint; ALTER TABLE e RENAME b TO a');
    assert.deepEqual(await rows('SELECT * FROM e WHERE a = 1'), [['1', '2']]);
    for (const action of ['ADD b bigint', 'ALTER a SET NOT NULL', 'ALTER a TYPE text', 'ADD d int DEFAULT 1']) {
      await assert.rejects(rows(`ALTER TABLE e ${action}`), { code: '0A000' }, action);
    }
  });

  it('keeps it all through a restart, with a view from format 1', async () => {
    await rows(`
      ALTER TABLE shop.items RENAME price TO cost;
      ALTER TABLE shop.items RENAME day TO sold;
      ALTER TABLE shop.items ADD price text NOT NULL DEFAULT 'free' COMMENT 'new', ADD gone int DEFAULT 1;
      INSERT INTO shop.items (id, name, cost, sold) SELECT 3 + id, 'salt', 20, '2024-02-01' FROM range(2);
      ALTER TABLE shop.items DROP gone;
      ALTER TABLE shop.items RENAME TO goods;
      ALTER SCHEMA shop RENAME TO store;
      COMMENT ON TABLE store.goods IS 'for sale';
      CREATE TABLE typed AS SELECT 1 AS dropped, 2 AS n;
      ALTER TABLE typed DROP dropped, ALTER n TYPE text USING 'n' || n`);
    const definition = await value('SHOW CREATE TABLE store.goods');
    assert.match(definition, /price text NOT NULL DEFAULT 'free'::text COMMENT 'new'[^]*COMMENT 'for sale'/);
    await server.stop();
    await start();
    assert.equal(await value('SHOW CREATE TABLE store.goods'), definition);
    assert.deepEqual(await rows('TABLE cheap'), [['1', 'tea', '2.50', '2024-01-05']]);
    assert.deepEqual(await rows("SELECT * FROM typed WHERE n > 'n'"), [['n2']]);
    await rows('ALTER TABLE store.goods ADD "GONE" int');
    const summary = `SELECT count(*), count("GONE"), min(price) FROM store.goods WHERE sold > '2024-01-01'`;
    assert.deepEqual(await rows(summary), [['3', '0', 'free']]);
  });
});
