// Functions and types that look up the catalog, where they run on an executor, under a role, or in a cached view.
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { BUILT_IN_ROLES, newRole } from '../../dist/catalog/access/roles.js';
import { sizeOf } from '../../dist/catalog/system/slim-image.js';
import { REGCLASS } from '../../dist/catalog/types/system/types.js';
import { INT8, mapOf, TEXT } from '../../dist/catalog/types/type.js';
import { environmentFor } from '../../dist/exec/driver/travelling.js';
import { temporaryFolders } from '../session/support.js';
import { startServer } from '../support/server.js';

describe('the catalog that travels', () => {
  const table = { schema: 'public', columns: [], options: { password: 'hidden' } };
  const relations = [
    { ...table, oid: 1, kind: 'managed', files: [{ path: 'hidden', size: 70, rowGroups: [{ rows: 3 }] }] },
    { ...table, oid: 2, kind: 'external', location: 's3://key:hidden@bucket' },
    { oid: 3, kind: 'view', sql: "SELECT * FROM read_csv('a', password => 'hidden')", bindings: { sources: [] } },
  ];
  const roles = [
    ...BUILT_IN_ROLES,
    { ...newRole(4, 'ann'), verifiers: ['hidden'], settings: { 'app.token': 'hidden' } },
  ];
  const byOid = (entries) => new Map(entries.map((entry) => [entry.oid, entry]));
  const state = { relations: byOid(relations), roles: byOid(roles), schemas: new Map() };
  const environment = { catalog: { state, lookupPath: [], settings: {} }, session: {} };
  const planOf = (expr) => ({ kind: 'project', items: [{ expr }] });

  it('goes only with a plan that may look something up', () => {
    const goesWith = (expr) => 'catalog' in environmentFor(planOf(expr), environment);
    assert.equal(goesWith({ kind: 'call', fn: 'abs(int8)', type: INT8 }), false);
    assert.equal(goesWith({ kind: 'call', fn: 'pg_table_size(regclass)', type: INT8 }), true);
    assert.equal(goesWith({ kind: 'column', type: mapOf(TEXT, REGCLASS) }), true);
  });

  it('has sizes, and no files, secrets or session', () => {
    const sent = structuredClone(environmentFor(planOf({ type: REGCLASS }), environment));
    assert.deepEqual(sizeOf(sent.catalog, 1), { bytes: 70, rows: 3 });
    assert.doesNotMatch(inspect(sent, { depth: null }), /hidden|session/);
  });
});

describe('lookups in the catalog', () => {
  const newFolder = temporaryFolders();
  let dataDirectory, server, rows;
  const start = async () => {
    server = await startServer({ executors: 1, dataDirectory });
    ({ rows } = await server.connect());
  };

  before(async () => {
    dataDirectory = newFolder();
    await start();
    await rows(`CREATE SCHEMA s; CREATE TABLE s.big AS SELECT id FROM range(20000);
      CREATE TABLE s.names AS SELECT 's.big' AS name FROM range(20000); CREATE ROLE ann; CREATE ROLE staff`);
  });
  after(() => server?.stop());

  it('run on an executor', async () => {
    const [[bytes]] = await rows("SELECT sum(bytes) FROM system.files WHERE table_name = 'big'");
    const sql =
      'SELECT DISTINCT name::regclass::text, pg_table_size(name), pg_stat_get_live_tuples(name::regclass) FROM s.names';
    assert.deepEqual(await rows(sql), [['s.big', bytes, '20000']]);
  });

  it('take parameters as OIDs and names', async () => {
    const sql =
      "SELECT $1::oid::regtype, 1259::oid = $2, 'pg_class'::regclass = $3, format_type($4, $5), 'a'::name = $6";
    assert.deepEqual(await rows(sql, [23, 1259, 1259, 1043, 7, 'a']), [
      ['integer', 't', 't', 'character varying(3)', 't'],
    ]);
  });

  it('describe a computed numeric with no modifier', async () => {
    const { client } = await server.connect();
    await client.query(
      'CREATE TABLE prices (p numeric(12,2)); CREATE VIEW totals AS SELECT p, sum(p) FROM prices GROUP BY p',
    );
    const { fields } = await client.query('SELECT p, p * 2 FROM prices');
    assert.deepEqual(
      fields.map(({ dataTypeModifier }) => dataTypeModifier),
      [786438, -1],
    );
    const sql =
      "SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'totals'::regclass ORDER BY attnum";
    assert.deepEqual(await rows(sql), [['numeric(12,2)'], ['numeric']]);
  });

  it('follow grants and memberships', async () => {
    const asked = ['SELECT', 'SELECT WITH GRANT OPTION', 'INSERT'].map(
      (each) => `has_table_privilege('ann', 's.big', '${each}')`,
    );
    const held = async () => (await rows(`SELECT ${asked}, pg_has_role('ann', 'staff', 'USAGE')`))[0].join('');
    await rows('GRANT SELECT ON s.big TO staff');
    assert.equal(await held(), 'ffff');
    await rows('GRANT staff TO ann');
    assert.equal(await held(), 'tfft');
    await rows('GRANT SELECT ON s.big TO ann WITH GRANT OPTION');
    assert.equal(await held(), 'ttft');
    await rows('SET ROLE ann');
    await assert.rejects(rows("SELECT 's.big'::regclass"), { code: '42501', message: /schema s/ });
    await rows('RESET ROLE');
  });

  it('keep a cached view fresh', async () => {
    await rows(`CREATE VIEW by_row AS SELECT DISTINCT obj_description(name::regclass) FROM s.names;
      CREATE VIEW by_constant AS SELECT count(*) FROM s.big WHERE id::int = ANY (ARRAY[length(obj_description('s.big'::regclass))]);
      CACHE TABLE by_row; CACHE TABLE by_constant`);
    const seen = () => rows('SELECT * FROM by_row, by_constant');
    assert.deepEqual(await seen(), [[null, '0']]);
    await rows("COMMENT ON TABLE s.big IS 'wide'");
    assert.deepEqual(await seen(), [['wide', '1']]);
  });

  it('are kept in tables, whose types survive a restart', async () => {
    await rows(`CREATE TABLE kept AS SELECT oid::regclass AS r, relname, relkind, relacl, '1 2'::int2vector AS v
      FROM pg_class, range(5000) WHERE relname = 'big'`);
    const sql = 'SELECT DISTINCT r, relkind, relacl[2], v, v[0], pg_typeof(relname) FROM kept';
    const expected = [['s.big', 'r', 'staff=r/bulti', '1 2', '1', 'name']];
    assert.deepEqual(await rows(sql), expected);
    await server.stop();
    await start();
    assert.deepEqual(await rows(sql), expected);
  });
});
