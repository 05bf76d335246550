import assert from 'node:assert/strict';
import fc from 'fast-check';
import { SqlError } from '../../dist/catalog/errors.js';
import { parseSql } from '../../dist/planner/parser/parse.js';
import { SCHEMA } from './answers.js';
import { Workspace } from './workspace.js';

const texts = async (sql) => (await parseSql(sql)).map(({ text }) => text);

describe('the parser', () => {
  let workspace;
  before(async () => (workspace = await new Workspace().run(SCHEMA)));

  it('splits a script only at semicolons outside quotes and comments', async () => {
    const statements = [`SELECT ';', ";", \`;\``, `SELECT E'\\';', $a$;$$;$a$`, 'SELECT /* /* ; */ ; */ 1 -- ;\n + 1'];
    assert.deepEqual(await texts(`;${statements.join(' ; ')};; -- end`), statements);
    assert.deepEqual(await texts(' /*+ hint */ -- nothing'), []);
  });

  it('counts positions from the start of the script', async () => {
    await assert.rejects(parseSql(`SELECT '😀'; SELECT 1 +;`), { code: '42601', details: { position: 23 } });
  });

  it("points into the user's text after Spark's syntax", async () => {
    const before =
      "SELECT /*+ MERGE(u) */ try_cast('é😀' AS int), `a` <=> 1 FROM t ANTI JOIN u USING (a) DISTRIBUTE BY ";
    const position = [...before].length + 1;
    assert.equal((await workspace.failure(`${before}nope`)).position, position);
    assert.equal((await workspace.failure(`${before}FROM`)).position, position);
  });

  it('quotes what the user wrote in a syntax error', async () => {
    const cases = {
      'SELECT 1 ORDER BY 1 Sort BY 1': 'at or near "Sort"',
      'SELECT 1 x `a b`': 'at or near "`a b`"',
      'SELECT <=> 1': 'at or near "<=>"',
      'CACHE TABLE': 'at end of input',
      'CREATE TABLE x (a int) CLUSTERED BY (a) INTO many BUCKETS': 'at or near "many"',
    };
    for (const [sql, place] of Object.entries(cases)) {
      assert.equal((await workspace.failure(sql)).message, `syntax error ${place}`);
    }
  });

  it("leaves Spark's words usable as names", async () => {
    const sql =
      'SELECT semi.a AS sort, parquet.`c` cluster FROM t AS semi JOIN u parquet USING (a) WHERE a = 1 LIMIT 1';
    assert.deepEqual(await workspace.rows(sql), [['1', '1.50']]);
  });

  it('keeps quotes inside names, paths and hints as text', async () => {
    const { plan } = await workspace.bind('SELECT /*+ x\') */ 1 AS `a"b``c`');
    assert.equal(plan.items[0].column.name, 'a"b`c');
    assert.equal((await workspace.failure("SELECT * FROM parquet.`a');b`")).message, "no file a');b");
  });

  it('refuses deep nesting of every shape, and binds what is within the limit', async () => {
    const shapes = [
      (n) => `SELECT ${'('.repeat(n / 4)}1${')'.repeat(n / 4)}`,
      (n) => `${'SELECT ('.repeat(n / 4)}SELECT 1${')'.repeat(n / 4)}`,
      (n) => `SELECT ${'CASE WHEN true THEN '.repeat(n / 4)}1${' END'.repeat(n / 4)}`,
      (n) => `SELECT 1${'+1'.repeat(n)}`,
      (n) => `SELECT 1${'::int'.repeat(n)}`,
      (n) => `SELECT ${'NOT '.repeat(n)}true`,
      (n) => `SELECT ${'-+'.repeat(n / 2)}1`,
      (n) => `SELECT 1${' UNION SELECT 1'.repeat(n)}`,
    ];
    for (const shape of shapes) {
      assert.equal((await workspace.failure(shape(20_000))).code, '54001');
      assert.equal((await workspace.bind(shape(980))).kind, 'query');
    }
    assert.equal((await workspace.bind(`SELECT a FROM t WHERE ${'a = 1 OR '.repeat(3000)}false`)).kind, 'query');
  });

  it('refuses a zero byte, which would end the text early', async () => {
    await assert.rejects(parseSql('SELECT 1\0, 2'), { code: '22021' });
  });

  it('answers any run of tokens with a plan or an SQL error', async () => {
    const starts = ['SELECT', 'SELECT * FROM t', 'CREATE TABLE x', 'SET', 'SHOW', 'CACHE TABLE', 'DESC', 'EXPLAIN'];
    const words =
      `( ) ( ) , . ; * = <=> a t 1 'x' "" \`a\` \` ' $1 $$ /*+ */ /*+MERGE(t)*/ SELECT FROM AS ON DISTINCT JOIN SEMI
      SORT DISTRIBUTE BY try_cast int parquet USING PARTITIONED OPTIONS LOCATION spark TABLE 😀`.split(/\s+/);
    const statement = fc.tuple(fc.constantFrom(...starts), fc.array(fc.constantFrom(...words), { maxLength: 7 }));
    await fc.assert(
      fc.asyncProperty(statement, async (parts) => {
        await workspace.bind(parts.flat().join(' ')).catch((error) => assert.ok(error instanceof SqlError, error));
      }),
      { seed: 1, numRuns: Number(process.env.PARSER_ROUNDS ?? 3000) },
    );
  });
});
