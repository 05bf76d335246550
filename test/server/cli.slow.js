import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bulti } from '../support/cli.js';
import { startServer, temporaryDirectory } from '../support/server.js';
import { ENDLESS_QUERY, FAILS_LATE, untilBusy, untilIdle } from '../support/waiting.js';

const AWKWARD_VALUES = `SELECT 1.50 AS n, '불티' AS t, '' AS e, NULL::int AS z, E'a,"b"\\n];' AS t, true AS b`;

describe('the command line', () => {
  let server, folder;
  before(async () => {
    server = await startServer({ executors: 1 });
    folder = temporaryDirectory();
  });
  after(async () => {
    await server?.stop();
    rmSync(folder, { recursive: true });
  });

  async function assertRefused(args, code, pattern) {
    const outcome = await bulti(args);
    assert.match(outcome.stderr, /^bulti: .*\n$/, 'one line');
    assert.match(outcome.stderr, pattern);
    assert.deepEqual([outcome.code, outcome.stdout], [code, '']);
  }

  it('prints its help and version', async () => {
    const [help, version] = await Promise.all([bulti(['serve', '--help']), bulti(['--version'])]);
    assert.match(help.stdout, /--executor-memory/);
    assert.match(version.stdout, /^bulti \d+\.\d+\.\d+\n$/);
  });

  it('names a mistake in the flags', () =>
    Promise.all([
      assertRefused(['serf'], 2, /unknown command "serf"/),
      assertRefused(['sql', '--formt', 'csv'], 2, /unknown flag --formt/),
      assertRefused(['sql', '--data-dir', '--sample'], 2, /--data-dir needs a value/),
      assertRefused(['sql', '--executors', '257'], 2, /--executors must be/),
      assertRefused(['sql', '--executor-memory', '2'], 2, /too little/),
      assertRefused(['sql', '--url', 'http://127.0.0.1:1', '--sample'], 2, /does not go with --url/),
      assertRefused(['sql', '-f', join(folder, 'absent.sql')], 1, /absent\.sql: no such file/),
      assertRefused(['serve', '--thrift-port', 'x'], 2, /--thrift-port/),
    ]));

  it('says why it cannot start', () => {
    const serve = (directory, port, ...more) => [
      'serve',
      '--executors',
      1,
      '--data-dir',
      directory,
      '--port',
      port,
      '--http-port',
      0,
      ...more,
    ];
    return Promise.all([
      assertRefused(serve(join(folder, 'a'), server.port), 1, new RegExp(`port ${server.port} .* in use`)),
      assertRefused(serve(server.dataDirectory, 0), 1, /in use|locked/),
      assertRefused(serve(join(folder, 'b'), 0, '--host', '0.0.0.0'), 1, /BULTI_PASSWORD/),
      assertRefused(serve(join(folder, 'c'), 0, '--conf', 'spark.no_such=1'), 1, /no_such/),
    ]);
  });

  it('opens a data directory itself, with settings, and keeps what a failed script had done', async () => {
    const properties = join(folder, 'bulti.conf');
    writeFileSync(properties, '# comment\nspark.sql.shuffle.partitions 7\nstatement_timeout = 1min\n');
    const flags = ['sql', '--executors', 1, '--data-dir', join(folder, 'embedded'), '--format', 'csv'];
    const first = await bulti(flags, {
      input: 'CREATE TABLE t AS SELECT id FROM range(3);\nSELECT 1 / 0; DROP TABLE t',
    });
    assert.deepEqual(first, { code: 1, stdout: '', stderr: 'ERROR 22012: division by zero\n' });
    const sql = 'SELECT sum(id) FROM t; SHOW spark.sql.shuffle.partitions; SHOW statement_timeout';
    const second = await bulti([
      ...flags,
      '--properties-file',
      properties,
      '--conf',
      'statement_timeout=50s',
      '-e',
      sql,
    ]);
    assert.equal(second.stdout, 'sum\n3\nspark.sql.shuffle.partitions\n7\nstatement_timeout\n50s\n');
  });

  for (const scheme of ['postgres', 'http']) {
    describe(`with a ${scheme} URL`, () => {
      const sql = (...args) =>
        bulti(['sql', '--url', `${scheme}://127.0.0.1:${scheme === 'http' ? server.httpPort : server.port}`, ...args]);

      it('prints arrays and JSON as text, or as JSON', async () => {
        const query = `SELECT '{{"a b",NULL},{"]",c}}'::text[] AS a, '{t}'::bool[] AS b, '{"n": 1.50}'::jsonb AS j`;
        const [csv, json] = await Promise.all(['csv', 'json'].map((format) => sql('--format', format, '-e', query)));
        assert.equal(csv.stdout, 'a,b,j\n"{{""a b"",NULL},{],c}}",{t},"{""n"": 1.50}"\n');
        assert.equal(json.stdout, '[\n{"a":[["a b",null],["]","c"]],"b":[true],"j":{"n": 1.50}}\n]\n');
      });

      it('prints each format', async () => {
        const [table, csv, json] = await Promise.all(
          ['table', 'csv', 'json'].map((format) => sql('--format', format, '-e', AWKWARD_VALUES)),
        );
        assert.deepEqual(table.stdout.split('\n'), [
          '    n | t    | e |    z | t         | b',
          '------+------+---+------+-----------+---',
          ' 1.50 | 불티 |   | NULL | a,"b"\\n]; | t',
          '(1 row)',
          '',
        ]);
        assert.equal(csv.stdout, 'n,t,e,z,t,b\n1.50,불티,"",,"a,""b""\n];",t\n');
        assert.deepEqual(JSON.parse(json.stdout), [{ n: 1.5, t: '불티', e: '', z: null, t_2: 'a,"b"\n];', b: true }]);
      });

      it("keeps a file's settings, and points at its error", async () => {
        const file = join(folder, `${scheme}.sql`);
        writeFileSync(
          file,
          "\ufeffSET statement_timeout = '40s'; -- a; comment\nSHOW statement_timeout;\nSELECT 1,\n  nope;",
        );
        const { code, stdout, stderr } = await sql('--format', 'csv', '-f', file);
        assert.deepEqual([code, stdout], [1, 'statement_timeout\n40s\n']);
        assert.match(stderr, /^ERROR 42703: .*\nLINE 4: {3}nope\n {10}\^\n/);
      });

      it('fails when the rows stop short', async () => {
        const { code, stdout, stderr } = await sql('--format', 'csv', '-e', FAILS_LATE);
        assert.deepEqual([code, stderr], [1, 'ERROR 22012: division by zero\n']);
        assert.match(stdout, /^n,padding\n0,x/);
      });

      it('cancels on SIGINT', async () => {
        const watcher = await server.connect();
        const running = sql('-e', ENDLESS_QUERY);
        await untilBusy(watcher);
        running.child.kill('SIGINT');
        const { code, stderr } = await running;
        assert.equal(code, 1);
        assert.match(stderr, /^ERROR 57014/);
        await untilIdle(watcher).finally(watcher.end);
      });
    });
  }
});
