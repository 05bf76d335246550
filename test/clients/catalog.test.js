// The catalog as a whole: that it agrees with itself, and gives the same rows however a query comes to be run.
import assert from 'node:assert/strict';
import '../../dist/catalog/functions/registry.js';
import { LISTINGS } from '../../dist/catalog/system/contents.js';
import { DECLARED_RELATIONS, SYSTEM_RELATIONS } from '../../dist/catalog/system/relations.js';
import { seededRandom, sortedLines, useServer } from '../support/session.js';
import { freshObjects, ROLES } from './setting.js';

describe('the catalog', () => {
  const db = useServer(
    { executors: 1 },
    `${ROLES}; ${freshObjects('bulti')}; ALTER ROLE shop_analyst SET application_name = 'reports'`,
  );

  it('fills only columns that are declared', () => {
    for (const [schema, listings] of Object.entries(LISTINGS)) {
      for (const [name, { cells }] of Object.entries(listings)) {
        const declared = SYSTEM_RELATIONS.get(schema)
          .get(name)
          .columns.map((column) => column.name);
        assert.deepEqual(
          Object.keys(cells).filter((cell) => !declared.includes(cell)),
          [],
          name,
        );
      }
    }
  });

  it('describes each of its own relations as a query of it does', async () => {
    const described = await db.rows('SELECT attrelid, attnum, attname, atttypid FROM pg_attribute ORDER BY 1, 2');
    for (const { oid, schema, name } of DECLARED_RELATIONS) {
      const { fields } = await db.client.query(`SELECT * FROM ${schema}.${name} LIMIT 0`);
      const given = fields.map((field) => [field.tableID, field.columnID, field.name, field.dataTypeID].map(String));
      assert.deepEqual(
        given,
        described.filter(([relation]) => relation === String(oid)),
        name,
      );
    }
  });

  it('has a row for each OID that another row names', async () => {
    const references = {
      pg_namespace: 'pg_class.relnamespace pg_type.typnamespace pg_proc.pronamespace pg_collation.collnamespace',
      pg_class: 'pg_attribute.attrelid pg_type.typrelid pg_attrdef.adrelid pg_rewrite.ev_class pg_depend.classid',
      pg_type:
        'pg_class.reltype pg_attribute.atttypid pg_type.typelem pg_type.typarray pg_proc.prorettype pg_cast.castsource',
      pg_proc: 'pg_type.typinput pg_type.typreceive pg_type.typsubscript pg_aggregate.aggfnoid',
      pg_roles: 'pg_class.relowner pg_namespace.nspowner pg_auth_members.member pg_database.datdba',
      pg_collation: 'pg_attribute.attcollation',
      pg_operator: 'pg_aggregate.aggsortop',
    };
    for (const [target, columns] of Object.entries(references)) {
      assert.deepEqual(await db.rows(`SELECT oid FROM ${target} GROUP BY oid HAVING count(*) > 1`), [], target);
      for (const column of columns.split(' ')) {
        const loose = `${column}::oid <> 0 AND ${column}::oid NOT IN (SELECT oid FROM ${target})`;
        assert.deepEqual(await db.rows(`SELECT ${column} FROM ${column.split('.')[0]} WHERE ${loose}`), [], column);
      }
    }
  });

  it('gives tableoid and xmin only where there is a row', async () => {
    const rows = await db.rows(`SELECT ns.tableoid::regclass, rel.tableoid::regclass, rel.xmin IS NULL
      FROM pg_namespace ns LEFT JOIN pg_class rel ON relnamespace = ns.oid AND relname = 'totals'
      WHERE nspname IN ('demo', 'shop') ORDER BY nspname`);
    assert.deepEqual(rows, [
      ['pg_namespace', null, 't'],
      ['pg_namespace', 'pg_class', 'f'],
    ]);
  });

  it('takes oid as a primary key when grouping', async () => {
    const sql = (key) => `SELECT relname, count(*) FROM pg_class rel JOIN pg_attribute ON attrelid = rel.oid
      WHERE relnamespace = 'demo'::regnamespace GROUP BY ${key} ORDER BY relname`;
    assert.deepEqual(await db.rows(sql('rel.oid')), [
      ['t', '3'],
      ['v', '1'],
    ]);
    for (const key of ['attrelid', 'ROLLUP (rel.oid)']) await assert.rejects(db.rows(sql(key)), { code: '42803' });
  });

  it("gives a view's definition as a statement that makes the same view", async () => {
    await db.rows('CREATE VIEW renamed(first) AS SELECT 1 AS a, 2 AS b -- two columns');
    const [[definition, listed]] = await db.rows(
      `SELECT pg_get_viewdef('renamed'), definition FROM pg_views WHERE viewname = 'renamed'`,
    );
    assert.equal(listed, definition);
    assert.equal(definition.at(-1), ';');
    const { rows } = await db.client.query(`SELECT * FROM (${definition.slice(0, -1)}) again`);
    assert.deepEqual(rows, [{ first: '1', b: '2' }]);
  });

  it('lists the casts and operators that queries can use', async () => {
    const casts = `SELECT castcontext FROM pg_cast WHERE castsource::regtype IN ('int4', 'int8')
      AND casttarget::regtype IN ('int4', 'int8') ORDER BY castsource`;
    assert.deepEqual(await db.rows(casts), [['a'], ['i']]);
    const operators = `SELECT oprname, oprresult::regtype FROM pg_operator
      WHERE oprleft = 'date'::regtype AND oprright = oprleft AND oprname IN ('-', '<', '*') ORDER BY oprname`;
    assert.deepEqual(await db.rows(operators), [
      ['-', 'integer'],
      ['<', 'boolean'],
    ]);
  });

  it('counts the rows of managed tables, held ones too', async () => {
    const sql = `SELECT reltuples, n_live_tup, row_count FROM pg_class JOIN pg_stat_user_tables ON relid = oid
      JOIN system.held_rows ON table_name = 't' WHERE oid = 'demo.t'::regclass`;
    assert.deepEqual(await db.rows(sql), [['3', '3', '3']]);
  });

  it('gives the same rows when it is planned on another thread', async () => {
    for (const name of [
      'pg_class',
      'pg_authid',
      'pg_roles',
      'pg_stats',
      'pg_views',
      'pg_depend',
      'pg_timezone_names',
    ]) {
      const here = await db.rows(`TABLE ${name}`);
      assert.ok(here.length > 0, name);
      assert.deepEqual(await db.rows(`TABLE ${name}`, { 'spark.driver.planningSlice': 0 }), here, name);
    }
  });

  it('joins as copies of its tables do, though it makes only the rows that it needs', async () => {
    const tables = {
      pg_namespace: { keys: ['oid', 'nspowner'], text: 'nspname' },
      pg_class: { keys: ['oid', 'relnamespace', 'reltype'], text: 'relname' },
      pg_attribute: { keys: ['attrelid', 'atttypid'], text: 'attname' },
      pg_type: { keys: ['oid', 'typrelid', 'typelem'], text: 'typname' },
    };
    const links = [
      ['pg_namespace', 'oid', 'pg_class', 'relnamespace'],
      ['pg_class', 'oid', 'pg_attribute', 'attrelid'],
      ['pg_class', 'reltype', 'pg_type', 'oid'],
      ['pg_type', 'oid', 'pg_attribute', 'atttypid'],
      ['pg_type', 'typelem', 'pg_type', 'oid'],
    ].flatMap(([a, aKey, b, bKey]) => [
      [a, aKey, b, bKey],
      [b, bKey, a, aKey],
    ]);
    const copies = Object.entries(tables).map(([name, { keys, text }]) => {
      const columns = [...keys.map((key) => `${key}::int8`), `${text}::text`].join(', ');
      return {
        create: `CREATE TABLE copy_${name} AS SELECT ${columns} FROM ${name} LIMIT 0`,
        fill: `INSERT INTO copy_${name} SELECT ${columns} FROM ${name}`,
      };
    });
    await db.rows([...copies.map(({ create }) => create), ...copies.map(({ fill }) => fill)].join(';'));

    const random = seededRandom(5);
    const pick = (items) => items[Math.floor(random() * items.length)];
    const testOf = (alias, table) =>
      pick([
        'true',
        'true',
        "# LIKE '%t%'",
        "# IN ('shop', 't', 'id', 'int4', '_int4')",
        "# ~ 'e$'",
        "# > 's'",
        '# IS NULL',
      ]).replace('#', `${alias}.${tables[table].text}`);
    for (let round = 0; round < Number(process.env.CATALOG_JOINS ?? 20); round++) {
      const [a, aKey, b, bKey] = pick(links);
      const [, bOther, c, cKey] = pick(links.filter(([from, , to]) => from === b && to !== 'pg_attribute'));
      const join = () => pick(['JOIN', 'JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN']);
      const last = `@${c} c WHERE b.${bOther} = c.${cKey} AND ${testOf('c', c)}`;
      const sql = `SELECT count(*), count(a.${aKey}), sum(b.${bKey}::int8), max(a.${tables[a].text}::text)
        FROM @${a} a ${join()} @${b} b ON a.${aKey} = b.${bKey} AND ${testOf('b', b)}
        ${pick([`${join()} ${last.replace('WHERE', 'ON')} WHERE`, `WHERE ${pick(['', 'NOT'])} EXISTS (SELECT FROM ${last}) ${pick(['AND', 'OR'])}`])}
        ${testOf('a', a)}`;
      const [ours, copied] = [await db.rows(sql.replaceAll('@', '')), await db.rows(sql.replaceAll('@', 'copy_'))];
      assert.deepEqual(sortedLines(ours), sortedLines(copied), sql);
    }
  });

  it('answers while the only executor is busy', async () => {
    const busy = await db.server.connect();
    const [[pid]] = await busy.rows('SELECT pg_backend_pid()');
    const stopped = assert.rejects(busy.rows('SELECT sum(id % 7) FROM range(1000000000000)'), { code: '57014' });
    while ((await db.value('SELECT sum(running_tasks) FROM system.executors')) === '0');
    const rows = await db.rows(`WITH RECURSIVE chain(oid) AS (
        SELECT 1007::oid UNION SELECT typelem FROM chain JOIN pg_type USING (oid) WHERE typelem <> 0),
      named AS MATERIALIZED (SELECT typname FROM pg_type JOIN chain USING (oid))
      SELECT a.typname, b.typname FROM named a JOIN named b ON a.typname < b.typname`);
    assert.deepEqual(rows, [['_int4', 'int4']]);
    await db.rows(`SELECT pg_cancel_backend(${pid})`);
    await stopped;
    await busy.end();
  });

  it('hands a long query to the executors, where it can be stopped', async () => {
    const endless = `WITH RECURSIVE n(i) AS (SELECT count(*) FROM pg_class UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n`;
    await assert.rejects(db.rows(endless, { statement_timeout: 500 }), { code: '57014', message: /statement timeout/ });
  });
});
