// A server, and a remote for it to read: a real PostgreSQL where one is installed, and otherwise a second Bulti.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HAS_POSTGRES, startPostgres } from '../support/postgres-server.js';
import { startServer, temporaryDirectory } from '../support/server.js';
import { openSession } from '../support/session.js';
import { until } from '../support/waiting.js';

export const PASSWORD = "hunter2 &'%";
export const quoted = (text) => `'${String(text).replaceAll("'", "''")}'`;
export const onPostgres = HAS_POSTGRES ? it : it.skip;

/** Each column's type, and values that are hard to carry or to compare. */
export const COLUMNS = {
  b: ['boolean', 'true', 'false'],
  i2: ['smallint', '-32768', '7'],
  i4: ['integer', '2147483647', '7', '-1'],
  i8: ['bigint', '-9223372036854775808', '9007199254740993', '7'],
  f4: ['real', '0.1', 'NaN', '-Infinity', '-0'],
  f8: ['double precision', '0.30000000000000004', 'NaN', 'Infinity', '0', '5e-324'],
  n: ['numeric(30,10)', '12345678901234567890.0123456789', '-0.5', '7'],
  t: ['text', 'a', 'A', 'B', 'a ', 'é', '', "'); DROP TABLE kinds; --", '😀', '\\'],
  v: ['varchar(5)', 'ab', 'ab ', 'Ab'],
  c: ['char(4)', 'a', 'a\t', 'ab', ''],
  y: ['bytea', '\\x00ff', '\\x', '\\x7f'],
  d: ['date', '2024-02-29', '0044-03-15 BC', 'infinity'],
  ts: ['timestamp', '2024-03-10 02:30:00.000001', '-infinity', '2024-02-29 00:00'],
  tz: ['timestamptz', '2024-03-10 02:30:00-08', '1850-01-01 00:00+00', '2024-02-29 00:00+00'],
  tm: ['time', '23:59:59.999999', '00:00'],
  iv: ['interval', '1 mon -2 days 03:00:00.5', '30 days', '1 mon'],
  u: ['uuid', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '00000000-0000-0000-0000-000000000001'],
};
const NOT_COMPARED = {
  j: ['json', '{"b": 1,  "a": 1e400}'],
  jb: ['jsonb', '{"b": 1.10, "a": [null]}'],
  ai: ['bigint[]', '{1,NULL,9007199254740993}', '{}'],
  at: ['text[]', '{"a,b","NULL",NULL,"\\"q\\""}'],
};

/** Starts both for the enclosing suite, and hands them to `take`. Both have the table `kinds`. */
export function useRemote(take) {
  let remoteServer, remote, server, db, url, home;
  let tables = 0;

  const optionsOf = (options) => ({
    url: `${url}?sslmode=disable`,
    user: HAS_POSTGRES ? 'tester' : 'bulti',
    password: PASSWORD,
    ...options,
  });
  const listOf = (options, separator) =>
    Object.entries(optionsOf(options)).flatMap(([name, value]) =>
      value === undefined ? [] : `${separator === ' ' ? name : `"${name}"`}${separator}${quoted(value)}`,
    );
  const read = (options) => `read_jdbc(${listOf(options, ' => ')})`;
  const create = async (options, columns = '') => {
    const name = `t${++tables}`;
    await db.rows(`CREATE TABLE ${name} ${columns} USING jdbc OPTIONS (${listOf(options, ' ')})`);
    return name;
  };
  const sessionsThere = () =>
    remote.rows("SELECT pid, query, state FROM pg_stat_activity WHERE application_name = 'Bulti'");
  const untilNoSessions = () =>
    until(async () => (await sessionsThere()).length === 0, 'the remote has no session of ours');

  before(async () => {
    remoteServer = await (HAS_POSTGRES ? startPostgres(PASSWORD) : startServer({ executors: 1, password: PASSWORD }));
    remote = await remoteServer.connect();
    url = `jdbc:postgresql://127.0.0.1:${remoteServer.port}/postgres`;
    const all = Object.entries({ ...COLUMNS, ...NOT_COMPARED });
    const rowOf = (id) =>
      all.map(([, [type, ...values]]) => `${values[id] === undefined ? 'NULL' : quoted(values[id])}::${type}`);
    await remote.rows(`SET TimeZone = 'UTC';
      CREATE TABLE kinds (id int, ${all.map(([name, [type]]) => `${name} ${type}`)});
      INSERT INTO kinds VALUES ${Array.from({ length: 10 }, (_, id) => `(${id}, ${rowOf(id)})`)};
      CREATE TABLE numbers AS SELECT nullif(g, 5) AS id, g AS "Odd ""name""" FROM generate_series(1, 10000) g`);
    if (HAS_POSTGRES) {
      await remote.rows(`ALTER ROLE tester SET DateStyle = 'German'; ALTER ROLE tester SET IntervalStyle = 'sql_standard';
        ALTER ROLE tester SET extra_float_digits = -3; ALTER ROLE tester SET TimeZone = 'Asia/Kolkata'`);
    }
    if (HAS_POSTGRES && (await remote.rows("SELECT 1 FROM pg_collation WHERE collprovider = 'i' LIMIT 1")).length > 0) {
      await remote.rows(`CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
        ALTER TABLE kinds ALTER t TYPE text COLLATE caseless, ALTER v TYPE varchar(5) COLLATE "en-x-icu"`);
    }
    // The server has an account of its own, and options that would fail any connection that took them.
    home = temporaryDirectory();
    writeFileSync(join(home, '.pgpass'), `*:*:*:*:${PASSWORD}\n`, { mode: 0o600 });
    const env = {
      HOME: home,
      PGPASSWORD: PASSWORD,
      PGUSER: 'tester',
      PGOPTIONS: '-c nonsense=1',
      PGSSLMODE: 'verify-full',
      PGREPLICATION: 'true',
    };
    server = await startServer({ executors: 1, executorCores: 2, env });
    db = await openSession(server);
    await db.rows(
      `CREATE TABLE kinds USING jdbc OPTIONS (${listOf({ dbtable: 'KINDS', driver: 'org.postgresql.Driver' }, ' ')})`,
    );
    take({ remoteServer, remote, server, db, url });
  });
  after(async () => {
    await Promise.all([server?.stop(), remoteServer?.stop()]);
    rmSync(home, { recursive: true });
  });

  return { listOf, read, create, untilNoSessions };
}
