// Runs every *.sql-test file here, on one server, each in a schema named after the file.
//
// A file is blocks with blank lines between them. Lines that begin with # are comments.
//
//   CREATE TABLE t (a int, b text);         With no ---- a block is set-up, and only has to succeed.
//   INSERT INTO t VALUES (1, 'x'), (2, NULL);
//
//   SELECT * FROM t;                        After ---- comes what the block's last statement gives:
//   ----                                    - the header and rows, with NULL and (empty) spelt out. A query's rows
//   a | b                                     are sorted as text unless it has an ORDER BY of its own;
//   1 | x                                   - a plan, with no header and with its times masked;
//   2 | NULL                                - a command tag, such as INSERT 0 2;
//                                           - or ERROR 22012: division by zero.
//   @settings name=value, name=value        Notices come first, as NOTICE: text.
//
// Each @settings line adds a variant: every later query must give the same answer under those settings too.
// `@settings none` drops the variants. EXPLAIN and statements that write run once, with no variant.
//
// UPDATE_SNAPSHOTS=1 rewrites what follows each ---- with what the server gave. Read the diff before you keep it.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { startServer } from '../support/server.js';
import { runScript } from '../support/sql-script.js';

const EXTENSION = '.sql-test';
const folder = new URL('.', import.meta.url);

describe('SQL scripts', function () {
  this.timeout(120_000);
  let server;
  before(async () => (server = await startServer()));
  after(() => server?.stop());

  for (const name of readdirSync(folder).filter((file) => file.endsWith(EXTENSION))) {
    it(name, async () => {
      const file = new URL(name, folder);
      const script = readFileSync(file, 'utf8');
      const schema = name.slice(0, -EXTENSION.length).replace(/\W/g, '_');
      const { client, end } = await server.connect();
      try {
        await client.query(`CREATE SCHEMA "${schema}"; SET search_path = "${schema}"`);
        const actual = await runScript(client, script);
        if (process.env.UPDATE_SNAPSHOTS === '1') writeFileSync(file, actual);
        else assert.equal(actual, script);
      } finally {
        await end();
      }
    });
  }
});
