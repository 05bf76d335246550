import assert from 'node:assert/strict';
import { readdirSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { basic, NDJSON, restClient } from '../support/rest.js';
import { startServer } from '../support/server.js';
import { until } from '../support/waiting.js';

const NOTEBOOKS = 20;
const ROWS = 200_000;

describe('notebooks over HTTP', () => {
  let server;
  afterEach(() => server?.stop());

  it('run at once, each with its own temporary views and pool, over one cached table', async () => {
    const numbers = Array.from({ length: NOTEBOOKS }, (_, n) => n);
    // A task that gave up waiting for the slot that has its rows would read the file.
    server = await startServer({
      conf: { 'spark.scheduler.pools': numbers.map((n) => `pool${n}:1:0`).join(), 'spark.locality.wait': '60s' },
    });
    const client = await restClient(server);
    await client.rows(`CREATE TABLE events AS SELECT id, id % ${NOTEBOOKS} AS notebook FROM range(${ROWS})`);
    await client.rows('CACHE TABLE events');
    const cached = await client.rows('TABLE system.cache');
    assert.equal(cached.length, 1);

    const sessions = await Promise.all(
      numbers.map((n) => client.session({ 'spark.sql.thriftserver.scheduler.pool': `pool${n}` })),
    );
    const everywhere = (work) => Promise.all(sessions.map(work));
    await everywhere((session, n) =>
      client.rows(`CREATE TEMPORARY VIEW mine AS SELECT id FROM events WHERE notebook = ${n}`, { session }),
    );

    // None gets past the lock until all are running.
    const gate = await client.session();
    await client.rows('SELECT pg_advisory_lock(1)', { session: gate });
    const sql = 'SELECT count(*), sum(id) FROM mine';
    const ids = await everywhere((session) =>
      client.start(`SELECT pg_advisory_xact_lock_shared(1); ${sql}`, { session }),
    );
    const waiting = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'";
    await until(async () => (await client.rows(waiting))[0][0] === NOTEBOOKS, 'all are running');
    await client.send('DELETE', `/v1/sessions/${gate}`);

    await everywhere(async (session, n) => {
      const count = ROWS / NOTEBOOKS;
      const expected = [[count, n * count + (NOTEBOOKS * count * (count - 1)) / 2]];
      const { queryId } = await client.status(ids[n], 60_000);
      assert.deepEqual((await client.get(`/v1/queries/${ids[n]}/rows`)).json.rows, expected);
      assert.deepEqual(await client.rows(sql, { session }), expected);
      const recorded = 'SELECT pool, input_bytes, input_rows > 0 FROM system.queries WHERE id = $1';
      assert.deepEqual(await client.rows(recorded, { params: [queryId] }), [[`pool${n}`, 0, true]]);
    });
    assert.deepEqual(await client.rows('TABLE system.cache'), cached);
  });

  it('append a JSON key that only one row of a large file has', async () => {
    server = await startServer({ executors: 1 });
    const client = await restClient(server);
    await client.rows('CREATE TABLE notes (id int, padding text, rare date)');
    const row = (id) =>
      JSON.stringify({ id, padding: 'x'.repeat(200), rare: id === 77_777 ? '2024-02-29' : undefined });
    const file = Array.from({ length: ROWS }, (_, id) => row(id)).join('\n');
    assert.equal((await client.upload('notes', { mode: 'append' }, NDJSON, file)).json.rowCount, ROWS);
    assert.deepEqual(await client.rows('SELECT id, rare FROM notes WHERE rare IS NOT NULL'), [[77_777, '2024-02-29']]);
  });

  it('lose the sessions, results and tokens that they leave, but nothing that is in use', async () => {
    const conf = { http_session_timeout: '1s', http_result_timeout: '1s', http_token_lifetime: '1s' };
    server = await startServer({ executors: 1, password: 'secret', conf });
    const client = await restClient(server, basic('bulti', 'secret'));
    const { token, expiresAt } = (await client.send('POST', '/v1/tokens')).json;
    const busy = await client.session();
    const long = await client.start('SELECT pg_sleep(600)', { session: busy });
    const left = await client.session();
    const { id, state } = await client.finish('BEGIN; SELECT id FROM range(500000)', { session: left });
    assert.equal(state, 'finished');

    const sessionCount = async () => (await client.rows('SELECT count(*) FROM pg_stat_activity'))[0][0];
    await until(async () => (await sessionCount()) === 2, 'the idle session is closed');
    const spools = () => readdirSync(`/proc/${server.pid}/fd`).filter((fd) => isSpool(`/proc/${server.pid}/fd/${fd}`));
    if (process.platform === 'linux') await until(() => spools().length === 0, 'the file is closed');
    // Asking would keep the query alive.
    await until(async () => (await client.get(`/v1/queries/${id}`)).status === 404, 'it is gone', { interval: 1500 });
    assert.equal((await client.get(`/v1/sessions/${left}`)).status, 404);
    assert.equal((await client.status(long)).state, 'running');
    await sleep(Math.max(0, expiresAt - Date.now() + 1));
    assert.equal((await client.get('/v1/me', { authorization: `Bearer ${token}` })).status, 401);
  });
});

function isSpool(link) {
  try {
    return readlinkSync(link).includes('spool-');
  } catch {
    return false;
  }
}
