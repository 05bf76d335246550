// What BI tools send to connect and to sync, replayed. The scripts have the format of test/sql/, and the answers in
// them are PostgreSQL 15's.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { startServer } from '../support/server.js';
import { runScript } from '../support/sql-script.js';
import { ANALYST, freshObjects, ROLES } from './setting.js';

const HERE = new URL('.', import.meta.url);
const SCRIPTS = readdirSync(HERE).filter((name) => name.endsWith('.sql-test'));

describe('client tools', () => {
  let server, owner;
  before(async () => {
    server = await startServer({ executors: 1, password: 'owner-secret' });
    owner = await server.connect();
    await owner.rows(ROLES);
  });
  after(() => server?.stop());

  async function asAnalyst(work) {
    const analyst = await server.connect(ANALYST);
    try {
      await work(analyst);
    } finally {
      await analyst.end();
    }
  }

  for (const power of ['SUPERUSER', 'NOSUPERUSER']) {
    for (const name of SCRIPTS.filter((each) => power === 'NOSUPERUSER' || each !== 'visibility.sql-test')) {
      it(`${name}, as a ${power} role`, async () => {
        await owner.rows(`ALTER ROLE shop_analyst ${power}; ${freshObjects('bulti')}`);
        const script = readFileSync(new URL(name, HERE), 'utf8');
        await asAnalyst(async ({ client }) => assert.equal(await runScript(client, script), script));
      });
    }
  }

  it("answers Grafana's ping of a comment alone as an empty query, by both protocols", () =>
    asAnalyst(async ({ client }) => {
      let empties = 0;
      client.connection.on('emptyQuery', () => empties++);
      for (const text of ['-- ping', ';;']) {
        for (const queryMode of [undefined, 'extended']) await client.query({ text, queryMode });
      }
      assert.equal(empties, 4);
    }));

  it('starts a plan with the cost that Superset reads', async () => {
    const costOf = async (sql) => {
      const [[line]] = await owner.rows(`EXPLAIN ${sql}`);
      return /\(cost=([\d.]+)\.\.([\d.]+) rows=(\d+) width=(\d+)\)$/.exec(line).slice(1).map(Number);
    };
    const [startup, total, ...size] = await costOf('SELECT id FROM range(1000)');
    assert.deepEqual([startup, ...size], [0, 1000, 8]);
    const [sortedStartup] = await costOf('SELECT id FROM range(1000) ORDER BY -id');
    assert.ok(total > 0 && sortedStartup > total);
    assert.doesNotMatch((await owner.rows('EXPLAIN (COSTS OFF) SELECT 1')).join(), /cost=/);
    const [[json]] = await owner.rows('EXPLAIN (FORMAT JSON) SELECT id FROM range(1000)');
    assert.equal(JSON.parse(json)[0].Plan['Total Cost'], total);
  });

  it("lets Superset stop its own role's query, and hides those of other roles", () =>
    asAnalyst(async (watcher) => {
      await asAnalyst(async (sleeper) => {
        const [[pid]] = await sleeper.rows('SELECT pg_backend_pid()');
        const stopped = assert.rejects(sleeper.rows('SELECT pg_sleep(20)'), { code: '57014' });
        const cancel = `SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE pid = ${pid} AND query ~ 'sleep'`;
        while ((await watcher.rows(cancel)).length === 0);
        await stopped;
      });
      const others = await watcher.rows(
        `SELECT query, state, client_addr FROM pg_stat_activity WHERE usename = 'bulti'`,
      );
      assert.deepEqual(others, [['<insufficient privilege>', null, null]]);
    }));

  it('shows no password, even to a superuser', async () => {
    await asAnalyst(async (analyst) => {
      await analyst.rows(`ALTER ROLE shop_analyst PASSWORD '${ANALYST.password}'`);
      const queries = await owner.rows(`SELECT query FROM pg_stat_activity WHERE query LIKE 'ALTER ROLE%'`);
      assert.deepEqual(queries, [[`ALTER ROLE shop_analyst PASSWORD '*********(redacted)'`]]);
    });
    const stored = await owner.rows(`SELECT rolpassword FROM pg_authid WHERE rolname LIKE 'shop%' ORDER BY rolname`);
    assert.deepEqual(stored, [['********'], [null]]);
  });
});
