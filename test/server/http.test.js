import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { startServer } from '../support/server.js';
import { FAILS_LATE } from '../support/waiting.js';

describe('POST /v1/query', () => {
  let server;
  before(async () => (server = await startServer({ executors: 1 })));
  after(() => server?.stop());

  const send = (body, headers = {}) =>
    fetch(`http://127.0.0.1:${server.httpPort}/v1/query`, {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json', ...headers },
    });
  const ask = async (sql, params) => (await send(JSON.stringify({ sql, params }))).json();
  const refusal = async (response) => [response.status, (await response.json()).error.code];

  it('gives columns and rows', async () => {
    assert.deepEqual(await ask(`SELECT 1 AS n, 1.50::numeric(5,2) AS d, E'"\\n' AS t, true AS b, NULL::date AS day`), {
      columns: [
        { name: 'n', type: 'integer' },
        { name: 'd', type: 'numeric(5,2)' },
        { name: 't', type: 'text' },
        { name: 'b', type: 'boolean' },
        { name: 'day', type: 'date' },
      ],
      rows: [[1, 1.5, '"\n', true, null]],
      command: 'SELECT 1',
    });
  });

  it('sends as strings the numbers that a double cannot hold', async () => {
    const { rows } =
      await ask(`SELECT 9007199254740991, -9007199254740993, 0.1234567890123456789, 2.5000000000000000000,
      0.0000000100000000, 'NaN'::float8, 1e300::float8`);
    assert.deepEqual(rows, [[9007199254740991, '-9007199254740993', '0.1234567890123456789', 2.5, 1e-8, 'NaN', 1e300]]);
  });

  it('takes and gives arrays, structs, maps and JSON as JSON', async () => {
    const values = [
      [
        [1, null],
        [3, 4],
      ],
      ['', 'NULL', 'a"\\ {', null],
      [{ id: '9007199254740993', tags: { 7: true } }],
      { a: [1.5, '\n'] },
    ];
    const sql = `SELECT $1::int[][], $2::text[], $3::ARRAY<STRUCT<id: BIGINT, tags: MAP<INT, BOOLEAN>>>, $4::jsonb, E'[\\n1]'::json`;
    assert.deepEqual((await ask(sql, values)).rows, [[...values, [1]]]);
  });

  it('takes parameters as values, never as SQL', async () => {
    const params = [41, "'; DROP TABLE t; --", null, true, 0.25, '2024-02-28', ['a"b', 'c,d']];
    const { rows } = await ask("SELECT $1 + 1, $2, $3::int, $4, $5, $6::date + 1, 'c,d' = ANY($7)", params);
    assert.deepEqual(rows, [[42, params[1], null, true, 0.25, '2024-02-29', true]]);
  });

  it('runs several statements as one transaction, and answers with the last', async () => {
    const created = await ask('DROP TABLE IF EXISTS t; CREATE TABLE t (n int); INSERT INTO t VALUES (1)');
    assert.deepEqual([created.columns, created.rows, created.command], [[], [], 'INSERT 0 1']);
    assert.match(created.notices[0].message, /does not exist/);
    assert.equal((await ask('INSERT INTO t VALUES (2); SELECT 1 / 0')).error.code, '22012');
    assert.equal((await ask('BEGIN; INSERT INTO t VALUES (3)')).error.code, '25000');
    assert.deepEqual((await ask('SELECT n FROM t')).rows, [[1]]);
  });

  it('gives an early error a status, an SQLSTATE and a position', async () => {
    const response = await send('{"sql": "SELECT nope"}');
    const { error } = await response.json();
    assert.deepEqual([response.status, error.code, error.position], [400, '42703', 8]);
  });

  it('streams a large result whole', async () => {
    const { rows } = await ask('SELECT id FROM range(50000) ORDER BY id');
    assert.deepEqual(
      rows,
      Array.from({ length: 50_000 }, (_, id) => [id]),
    );
  });

  it('breaks the transfer when it fails after the first rows', async () => {
    const response = await send(JSON.stringify({ sql: FAILS_LATE }));
    assert.equal(response.status, 200);
    await assert.rejects(response.text(), /terminated/);
  });

  it('refuses a bad body', async () => {
    const BODIES = {
      '': '22023',
      '{"sql": ': '22023',
      '["SELECT 1"]': '22023',
      '{"query": "SELECT 1"}': '22023',
      '{"sql": "SELECT $1", "params": 1}': '22023',
      '{"sql": "SELECT $1", "params": [{"a": [1e20]}]}': '22023',
      '{"sql": "SELECT $1", "params": [9007199254740993]}': '22023',
      '{"sql": "SELECT $1", "params": ["\\ud800"]}': '22021',
      '{"sql": "SELECT 1\\u0000 + 1"}': '22021',
      '{"sql": "SELECT \'\xff\'"}': '22021',
      '{"sql": "SELECT $1; SELECT 2", "params": [1]}': '42601',
      '{"sql": " "}': '42601',
    };
    for (const [body, code] of Object.entries(BODIES)) {
      assert.deepEqual(await refusal(await send(Buffer.from(body, 'latin1'))), [400, code], body);
    }
    assert.deepEqual(await refusal(await send('{"sql": "SELECT 1"}', { 'content-type': 'text/plain' })), [
      415,
      '08P01',
    ]);
    assert.deepEqual(await refusal(await fetch(`http://127.0.0.1:${server.httpPort}/v1/query`)), [404, '42704']);
  });

  it('refuses a foreign Host or Origin', async () => {
    const here = `localhost:${server.httpPort}`;
    async function status(headers) {
      const target = { host: '127.0.0.1', port: server.httpPort, path: '/v1/query', method: 'POST' };
      const outgoing = request({ ...target, headers: { 'content-type': 'application/json', ...headers } });
      const [response] = await once(outgoing.end('{"sql": "SELECT 1"}'), 'response');
      return response.resume().statusCode;
    }
    assert.equal(await status({ host: here, origin: `http://${here}` }), 200);
    assert.equal(await status({ host: `[::1]:${server.httpPort}` }), 200);
    for (const host of ['site.example', '127.0.0.1.site.example']) assert.equal(await status({ host }), 403, host);
    for (const origin of ['http://site.example', 'http://localhost:1', 'null']) {
      assert.equal(await status({ host: here, origin }), 403, origin);
    }
  });
});
