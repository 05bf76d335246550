// What PostgreSQL cannot vouch for: Spark's syntax, the shape of plans, parameters, and refusals.
import assert from 'node:assert/strict';
import { typeName } from '../../dist/catalog/types/names.js';
import { outputOf } from '../../dist/planner/logical/tree.js';
import { SCHEMA } from './answers.js';
import { allExprs, allNodes, Workspace } from './workspace.js';

describe('binding queries', () => {
  let workspace;
  beforeEach(async () => (workspace = await new Workspace().run(SCHEMA)));

  const planOf = async (sql) => (await workspace.bind(sql)).plan;
  const nodes = async (sql, kind) => allNodes(await planOf(sql)).filter((node) => node.kind === kind);
  const exprs = async (sql, kind) => allExprs(await planOf(sql)).filter((expr) => expr.kind === kind);
  const column = async (sql, parameters) => (await workspace.rows(sql, parameters)).map(([value]) => value);

  describe("Spark's syntax", () => {
    it('runs semi and anti joins, which hide their right side', async () => {
      assert.deepEqual(await workspace.rows('SELECT * FROM u LEFT SEMI JOIN t ON t.a = u.a AND b > 10'), [
        ['2', '2.00', 'abc'],
      ]);
      assert.deepEqual(await column('SELECT a FROM u ANTI JOIN t USING (a) JOIN k ON ok ORDER BY 1'), ['4', null]);
      assert.equal((await workspace.failure('SELECT t.b FROM u SEMI JOIN t USING (a)')).code, '42P01');
    });

    it('binds <=> below arithmetic and concatenation, and try_cast', async () => {
      const sql = "SELECT NULL <=> NULL, 1<=>-1, 'ab' <=> 'a' || 'b', try_cast('x' AS int), try_cast((7) AS text)";
      assert.deepEqual(await workspace.rows(sql), [['t', 'f', 't', null, '7']]);
    });

    it('distributes and sorts within partitions', async () => {
      for (const [clause, key] of [
        ['DISTRIBUTE BY a SORT BY b DESC', 'b'],
        ['CLUSTER BY a', 'a'],
      ]) {
        const [sort] = await nodes(`SELECT s FROM t ${clause} LIMIT 2`, 'sort');
        assert.deepEqual([sort.global, sort.keys[0].expr.name], [false, key]);
        assert.deepEqual([sort.input.method, sort.input.keys[0].expr.name], ['hash', 'a']);
      }
    });

    it('puts join hints on the relations they name, by priority', async () => {
      const sql = 'SELECT /*+ SHUFFLE_HASH(x), mapjoin(X) MERGE(u, z) nope */ DISTINCT ON (1) b FROM t x, u';
      const hints = (await nodes(sql, 'hint')).map(({ hint, input }) => `${hint} ${input.columns[1].name}`);
      assert.deepEqual(hints, ['broadcast b', 'merge c']);
      assert.deepEqual(workspace.notices, [
        'hint NOPE is skipped: there is no such hint',
        'hint SHUFFLE_HASH is skipped: MAPJOIN overrides it',
        'hint MERGE is skipped: there is no relation "z" in the FROM clause',
      ]);
    });

    it('repartitions by hints, the leftmost last', async () => {
      const sql = 'SELECT /*+ COALESCE(2), REPARTITION_BY_RANGE(3, t.b), REBALANCE, REPARTITION(nope) */ a FROM t';
      const found = (await nodes(sql, 'repartition')).map(({ method, count, keys }) => [method, count, keys.length]);
      assert.deepEqual(found, [
        ['coalesce', 2, 0],
        ['range', 3, 1],
        ['rebalance', undefined, 0],
      ]);
      assert.deepEqual(workspace.notices, ['hint REPARTITION is skipped: there is no column "nope"']);
    });

    it('counts the rows of range', async () => {
      assert.deepEqual(await column('SELECT id FROM range(3)'), ['0', '1', '2']);
      assert.deepEqual(await column('SELECT r.id FROM range(5, 0, -2) r'), ['5', '3', '1']);
      assert.deepEqual(await column('SELECT * FROM range(2, 2)'), []);
      assert.equal((await nodes('SELECT * FROM range(0, 9, 1, 4)', 'range'))[0].partitions, 4);
    });
  });

  describe('names', () => {
    beforeEach(() =>
      workspace.run('CREATE TABLE "Sales" AS SELECT 1 AS "InvoiceNo", 2 AS "Id", 3 AS id, 4 AS "Ab", 5 AS "AB"'),
    );

    it('match without case only when unquoted and not exact', async () => {
      const plan = await planOf('SELECT invoiceno, sales.ID, `INVOICENO` FROM sales ORDER BY InvoiceNo');
      assert.deepEqual(
        outputOf(plan).map(({ name }) => name),
        ['InvoiceNo', 'id', 'InvoiceNo'],
      );
      assert.equal((await workspace.failure('SELECT "invoiceno" FROM sales')).code, '42703');
      assert.equal((await workspace.failure('SELECT ab FROM sales')).code, '42702');
      assert.deepEqual((await workspace.bind('DROP TABLE sales')).names, [{ name: 'sales' }]);
    });

    it("reach a file's column whose name is longer than the grammar keeps", async () => {
      const name = '가'.repeat(30);
      workspace.files.set('f', { columns: [{ name, type: { kind: 'int4' } }], rows: [[7]] });
      assert.deepEqual(await column(`SELECT "${name}" FROM parquet.\`f\``), ['7']);
    });

    it('that are misspelt get the nearest one as a hint', async () => {
      const hint = async (sql) => (await workspace.failure(sql)).hint;
      assert.match(await hint('SELECT invoice_no FROM sales'), /column "Sales.InvoiceNo"/);
      assert.match(await hint('SELECT * FROM nohting'), /table "nothing"/);
      assert.match(await hint('SELECT lenght(s) FROM t'), /function "length"/);
      assert.equal(await hint('SELECT unrelated FROM t'), undefined);
    });
  });

  describe('casts', () => {
    it('keep an integer literal narrow beside a numeric', async () => {
      const plan = await planOf('SELECT 1 - c, CASE WHEN true THEN c ELSE 0 END FROM u');
      assert.deepEqual(
        outputOf(plan).map(({ type }) => typeName(type)),
        ['numeric(7,2)', 'numeric(6,2)'],
      );
    });

    it('go on the constant when it fits the column', async () => {
      const tests =
        "i2 = 1 AND 2.0 > i2 AND c < 24 AND c IN (1, 0.5) AND v = 'x' AND d < date '2024-01-01' + interval '1' year";
      assert.deepEqual(await exprs(`SELECT 1 FROM k, u WHERE ${tests}`, 'cast'), []);
      assert.equal((await exprs('SELECT 1 FROM k WHERE i2 < 1.5', 'cast')).length, 1);
    });
  });

  describe('WITH queries', () => {
    const sharing = async (sql) =>
      (await nodes(sql, 'shared')).map(({ key, required }) => [key.split('#')[0], required]);

    it('are shared when used twice, and must be when volatile or MATERIALIZED', async () => {
      const twice = (definition) => sharing(`WITH w AS ${definition} SELECT (SELECT 1 FROM w) FROM w`);
      assert.deepEqual(await twice('(SELECT 1)'), [
        ['w', false],
        ['w', false],
      ]);
      for (const definition of ['(SELECT random())', 'MATERIALIZED (SELECT 1)', 'NOT MATERIALIZED (SELECT random())']) {
        assert.deepEqual(await twice(definition), [
          ['w', true],
          ['w', true],
        ]);
      }
      assert.deepEqual(await twice('NOT MATERIALIZED (SELECT 1)'), []);
    });

    it('are not shared when correlated, used once, or used only by one shared query', async () => {
      assert.deepEqual(await sharing('SELECT (WITH w AS (SELECT a) SELECT 1 FROM w, w x) FROM t'), []);
      assert.deepEqual(await sharing('WITH w AS (SELECT 1) SELECT * FROM w'), []);
      assert.deepEqual(await sharing('WITH v AS (SELECT 1), w AS (TABLE v) SELECT * FROM w, w x'), [
        ['w', false],
        ['w', false],
      ]);
    });
  });

  it('computes a volatile operand once', async () => {
    for (const sql of [
      'SELECT CASE floor(random() * 3) WHEN 0 THEN 1 WHEN 1 THEN 2 END',
      'SELECT a FROM t WHERE random() BETWEEN 0.2 AND 0.4',
      'SELECT nullif(random() + a, 1), count(*) FROM t GROUP BY a',
      'SELECT count(nullif(random(), 1)) FROM t GROUP BY ROLLUP (a)',
      'SELECT nullif(random(), 1) FROM t GROUP BY nullif(random(), 1)',
      'SELECT nullif(nullif(random(), 1), 2) IN (a, b) FROM t',
      'SELECT random() IN (SELECT c FROM u)',
      'SELECT row_number() OVER (ORDER BY nullif(random(), 1)) FROM t',
    ]) {
      assert.equal((await exprs(sql, 'call')).filter(({ fn }) => fn === 'random()').length, 1, sql);
      await workspace.rows(sql);
    }
  });

  it('stops statements that double at every step', async () => {
    const ctes = Array.from({ length: 40 }, (_, i) => `w${i + 1} AS (SELECT 1 FROM w${i}, w${i} x)`);
    for (const sql of [
      `WITH w0 AS (SELECT 1), ${ctes} TABLE w40`,
      `SELECT ${'nullif('.repeat(40)}a${', 1)'.repeat(40)} FROM t`,
      `SELECT ${'nullif((SELECT '.repeat(40)}1${'), 1)'.repeat(40)}`,
    ]) {
      assert.equal((await workspace.failure(sql)).code, '54001');
    }
  });

  describe('parameters', () => {
    const inferred = async (sql, oids = []) => (await workspace.bind(sql, { oids })).parameterOids;

    it('take their types from where they are used', async () => {
      assert.deepEqual(
        await inferred('SELECT $1, $2::date FROM u WHERE c > $3 AND a = ANY ($4) LIMIT $5'),
        [25, 1082, 1700, 1016, 20],
      );
      assert.deepEqual(await inferred('INSERT INTO u SELECT $1, $2, $3', [23]), [23, 1700, 1043]);
      assert.deepEqual(await inferred('SELECT 1 FROM t WHERE $1 IS NULL OR a = $1'), [23]);
      assert.equal((await workspace.failure('SELECT $2', { oids: [] })).code, '42P18');
    });

    it('are read as text or binary', async () => {
      const array = Buffer.from(
        '00000001 00000001 00000017 00000002 00000001 00000004 00000003 ffffffff'.replaceAll(' ', ''),
        'hex',
      );
      const among = (value) => column('SELECT b FROM t WHERE a = ANY ($1) ORDER BY 1', { oids: [], values: [value] });
      assert.deepEqual(await among(array), ['30']);
      assert.deepEqual(await among('{3,"2"}'), ['20', '30', null]);
      assert.deepEqual(await among(null), []);
      await assert.rejects(among(array.subarray(0, 26)), { code: '22P03' });
      const values = ['0.125', Buffer.from([0, 0, 0, 2])];
      assert.deepEqual(await column('SELECT c + $1 FROM u WHERE a = $2', { oids: [0, 23], values }), ['2.125']);
      assert.equal((await workspace.failure('SELECT 1 + $1', { oids: [], values: ['x'] })).code, '22P02');
    });
  });

  it('refuses by name what it cannot do', async () => {
    const refusals = {
      'SELECT count(*) OVER (ROWS (SELECT 1) PRECEDING)': 'a frame offset that is not constant',
      'WITH RECURSIVE r AS (SELECT 1 a UNION TABLE r) CYCLE a SET b USING c TABLE r': 'CYCLE',
      'SELECT 1::xml': 'type xml',
      'SELECT s COLLATE "en_US" FROM t': 'collation "en_US"',
      'SELECT * FROM t TABLESAMPLE system (random())': 'an argument of TABLESAMPLE that is not constant',
      'SELECT * FROM t FOR UPDATE': 'FOR UPDATE or FOR SHARE',
      'SELECT * FROM t, range(a)': 'an argument of range that is not constant',
      'SELECT * FROM range(1) WITH ORDINALITY': 'range with ordinality or beside other functions',
      'SELECT * FROM t JOIN u ON random() BETWEEN 0 AND 1':
        'a volatile value that is compared more than once in JOIN conditions',
      'WITH d AS (DELETE FROM t) SELECT 1': 'a statement other than a query in this place',
      "CREATE OR REPLACE PROCEDURE f() LANGUAGE sql AS 'SELECT 1'": 'CREATE OR REPLACE PROCEDURE',
      'CREATE TABLE x (a int CHECK (a > 0))': 'CHECK in CREATE TABLE',
      'CREATE TABLE x (a int) USING csv': 'USING csv for a managed table',
      'CREATE TABLE x (a int) WITH (fillfactor = 10)': 'the storage parameter fillfactor',
      "CREATE TABLE x LOCATION 'p' AS SELECT 1": 'LOCATION with AS',
    };
    for (const [sql, what] of Object.entries(refusals)) {
      const { code, message } = await workspace.failure(sql);
      assert.deepEqual([code, message], ['0A000', `${what} is not supported`]);
    }
  });
});
