import assert from 'node:assert/strict';
import { SCHEMA } from './answers.js';
import { Workspace } from './workspace.js';

const INT = { kind: 'int4' };

describe('binding statements', () => {
  let workspace;
  beforeEach(async () => (workspace = await new Workspace().run(SCHEMA)));

  /** Checks the fields that each expectation names. */
  async function expectBound(expectations) {
    for (const [sql, expected] of Object.entries(expectations)) {
      const bound = await workspace.bind(sql);
      assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, bound[key]])), expected, sql);
    }
  }

  it("reads Spark's clauses of CREATE TABLE in any order", () =>
    expectBound({
      'CREATE TABLE s.x (a int, `B` int) CLUSTERED BY (a) SORTED BY (b ASC) INTO 4 BUCKETS PARTITIONED BY (`p` decimal(5,2)) USING parquet':
        {
          name: { schema: 's', name: 'x' },
          columns: [
            { name: 'a', type: INT },
            { name: 'B', type: INT },
            { name: 'p', type: { kind: 'numeric', precision: 5, scale: 2 } },
          ],
          layout: { partitionBy: [2], bucketing: { columns: [0], sortBy: [1], count: 4 } },
        },
      'CREATE TABLE IF NOT EXISTS x USING parquet PARTITIONED BY (b, a) SELECT * FROM t': {
        ifNotExists: true,
        layout: { partitionBy: [1, 0] },
      },
      "CREATE EXTERNAL TABLE x OPTIONS (a.b 'c', 'D' = 1) PARTITIONED BY (p int) LOCATION 'it''s'": {
        kind: 'createExternalTable',
        location: "it's",
        columns: undefined,
        options: { 'a.b': 'c', d: '1' },
        layout: { partitionBy: [{ name: 'p', type: INT }] },
      },
      'CREATE TABLE x USING parquet OPTIONS (path "p")': { location: 'p', options: {} },
      'SELECT a INTO x FROM t UNION SELECT 1': { kind: 'createTable', columns: [{ name: 'a', type: INT }] },
      'CREATE TABLE x (n) AS SELECT 1 WITH NO DATA': { columns: [{ name: 'n', type: INT }], plan: undefined },
      'EXPLAIN (ANALYZE, COSTS off) CREATE TABLE x PARTITIONED BY (a) AS TABLE t': { kind: 'explain', analyze: true },
    }));

  it('rejects a layout that cannot be written', async () => {
    const codes = {
      'PARTITIONED BY (c)': '42703',
      'PARTITIONED BY (a, b)': '42P16',
      'PARTITIONED BY (a int)': '42701',
      'PARTITIONED BY (a) CLUSTERED BY (a) INTO 2 BUCKETS': '42P16',
      'CLUSTERED BY (a) INTO 0 BUCKETS': '22023',
      'USING parquet USING parquet': '42601',
    };
    for (const [clause, code] of Object.entries(codes)) {
      assert.equal((await workspace.failure(`CREATE TABLE x (a int, b int) ${clause}`)).code, code, clause);
    }
  });

  it('accepts keys and indexes with a notice', async () => {
    const { columns } = await workspace.bind('CREATE TABLE x (a int, b int NOT NULL, c int UNIQUE, PRIMARY KEY (a))');
    assert.deepEqual(
      columns.map(({ notNull }) => notNull),
      [true, true, undefined],
    );
    assert.deepEqual(workspace.notices, [
      'UNIQUE is accepted but not enforced',
      'PRIMARY KEY is accepted but not enforced',
    ]);
    await expectBound({ 'CREATE INDEX i ON t (a DESC)': { tag: 'CREATE INDEX' } });
    assert.deepEqual(workspace.notices, ['the index is accepted but not built']);
  });

  it("casts inserted values to the table's columns", async () => {
    assert.deepEqual(
      await workspace.rows("INSERT INTO u (v, c) VALUES (12, '1.005'), (DEFAULT, 2), (true, (SELECT 3))"),
      [
        [null, '1.01', '12'],
        [null, '2.00', null],
        [null, '3.00', 'true'],
      ],
    );
    assert.deepEqual(await workspace.rows("INSERT INTO TABLE t SELECT '5', 1.6"), [['5', '2', null]]);
    assert.deepEqual(await workspace.rows('INSERT INTO t DEFAULT VALUES'), [[null, null, null]]);
  });

  it('folds thousands of rows into one node', async () => {
    const { plan } = await workspace.bind(
      `INSERT INTO t VALUES ${Array.from({ length: 5000 }, (_, i) => `(${i}, ${i} + 1, 'x')`)}`,
    );
    assert.deepEqual([plan.kind, plan.rows.length, plan.rows[4999]], ['values', 5000, [4999, 5000, 'x']]);
  });

  describe('views', () => {
    it('report the relations that they read directly', async () => {
      const { view } = await workspace.bind('CREATE VIEW v AS WITH t AS (TABLE tv) SELECT (SELECT 1 FROM u) FROM t');
      assert.deepEqual(
        view.sources.map(({ relation }) => relation.name),
        ['tv', 'u'],
      );
    });

    it('keep the meaning of * and of names', async () => {
      await workspace.run(`
        CREATE VIEW base AS SELECT 1 AS a;
        CREATE VIEW top AS SELECT *, b AS again FROM base, (SELECT 2 AS b) other;
        CREATE OR REPLACE VIEW base AS SELECT 10 AS a, 20 AS b;
        CREATE TABLE first.base AS SELECT 99 AS a`);
      workspace.searchPath = ['first', 'public'];
      assert.deepEqual(await workspace.rows('TABLE top'), [['10', '2', '2']]);
    });

    it('keep the columns of a file that changes', async () => {
      const file = (...names) => ({ columns: names.map((name) => ({ name, type: { kind: 'text' } })), rows: [names] });
      workspace.files.set('f', file('a'));
      await workspace.run("CREATE VIEW v AS SELECT * FROM read_parquet('f')");
      workspace.files.set('f', file('new', 'a'));
      assert.deepEqual(await workspace.rows('TABLE v'), [['a']]);
      workspace.files.set('f', file('new'));
      assert.match(
        (await workspace.failure('TABLE v')).message,
        /column "a" of "f", which a view reads, no longer exists/,
      );
    });

    it('cannot be made to read themselves', async () => {
      await workspace.run('CREATE VIEW above AS TABLE tv');
      assert.equal((await workspace.failure('CREATE OR REPLACE VIEW tv AS TABLE above')).code, '42P17');
    });
  });

  it('reads settings, with unquoted values and long names', () => {
    const long = 'spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes.and.more';
    return expectBound({
      [`SET ${long} = 10MB`]: { kind: 'set', name: long.toLowerCase(), values: ['10MB'], local: false },
      'SET LOCAL spark.a=-1': { values: ['-1'], local: true },
      "SET spark.a TO 'it''s'": { values: ["it's"] },
      'SET spark.local.dir = /Tmp/a-b': { values: ['/Tmp/a-b'] },
      'SET spark.a = DEFAULT': { kind: 'set', values: undefined },
      'SET statement_timeout = 5s': { name: 'statement_timeout', values: ['5s'] },
      'SET search_path = A, "B", 0': { values: ['a', 'B', '0'] },
      "SET TIME ZONE 'UTC'": { name: 'timezone', values: ['UTC'] },
      'SET spark.sql.join.x': { kind: 'show', name: 'spark.sql.join.x' },
      [`SHOW ${long}`]: { kind: 'show', name: long.toLowerCase() },
      'SHOW ALL': { kind: 'show', name: undefined },
      'RESET spark.sql.join.x': { kind: 'reset', name: 'spark.sql.join.x' },
      'RESET ALL': { kind: 'reset', name: undefined },
    });
  });

  it('reads transaction and session statements', () =>
    expectBound({
      'BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY': { modes: { isolation: 'repeatable read', readOnly: true } },
      'SET SESSION CHARACTERISTICS AS TRANSACTION READ WRITE': { modes: { readOnly: false }, asSessionDefault: true },
      END: { kind: 'commit' },
      'ROLLBACK TO SAVEPOINT p': { kind: 'rollbackToSavepoint', name: 'p' },
      'DEALLOCATE ALL': { kind: 'deallocate', name: undefined },
      'DISCARD ALL': { target: 'ALL' },
      'DROP VIEW IF EXISTS a.b, c CASCADE': {
        of: 'view',
        names: [{ schema: 'a', name: 'b' }, { name: 'c' }],
        ifExists: true,
        cascade: true,
      },
    }));

  it("reads Spark's statements", () => {
    const t = { schema: 'public', name: 't' };
    return expectBound({
      "CACHE LAZY TABLE t OPTIONS ('storageLevel' 'disk_only')": {
        name: t,
        lazy: true,
        level: { memory: false, disk: true },
      },
      'CACHE TABLE c SELECT 1': { kind: 'cacheTable', name: { schema: 'pg_temp', name: 'c' }, lazy: false },
      'UNCACHE TABLE IF EXISTS gone': { name: { name: 'gone' }, ifExists: true },
      'CLEAR CACHE': { kind: 'clearCache' },
      'ANALYZE TABLE t COMPUTE STATISTICS FOR COLUMNS a, s': { tables: [{ name: t, columns: ['a', 's'] }] },
      'ANALYZE TABLE t COMPUTE STATISTICS NOSCAN': { tables: [{ name: t, columns: [] }] },
      'ANALYZE t': { tables: [{ name: t }] },
      'REFRESH TABLE public.t': { name: t },
      "SHOW TABLES IN s LIKE 'a*'": { kind: 'showTables', schema: 's', pattern: 'a*' },
      'SHOW DATABASES': { kind: 'showSchemas' },
      'SHOW COLUMNS FROM t IN public': { kind: 'showColumns', relation: workspace.findRelation(t) },
      'DESC TABLE EXTENDED t': { kind: 'describe', extended: true },
      'USE `My Schema`': { schema: 'My Schema' },
    });
  });
});
