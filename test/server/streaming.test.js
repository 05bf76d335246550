// Large results, cancels and dropped connections, on both protocols.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { startServer } from '../support/server.js';
import { ENDLESS_QUERY, runningTasks, until, untilBusy, untilIdle } from '../support/waiting.js';
import { bind, close, execute, parse, query, sendCancel, sync, Wire } from '../support/wire.js';

const ENDLESS_ROWS = "SELECT id, 'a row of some width: ' || id FROM range(10000000000000)";
const QUERY_PLACES = 2;

describe('streaming and cancelling', () => {
  let server, watcher;
  before(async () => {
    server = await startServer({ conf: { 'spark.scheduler.maxConcurrentQueries': QUERY_PLACES } });
    watcher = await server.connect();
  });
  after(() => server?.stop());

  function post(sql) {
    const headers = { 'content-type': 'application/json' };
    const outgoing = request({ host: '127.0.0.1', port: server.httpPort, path: '/v1/query', method: 'POST', headers });
    return outgoing.on('error', () => {}).end(JSON.stringify({ sql }));
  }

  it('delivers every row of a result of many chunks, in order', async () => {
    const rows = await watcher.rows('SELECT id FROM range(100000) ORDER BY id');
    assert.equal(rows.length, 100_000);
    assert.ok(rows.every(([id], index) => id === String(index)));
  });

  it('carries a value larger than its buffers both ways', async () => {
    const text = '불티'.repeat(1_000_000);
    assert.ok((await watcher.rows('SELECT $1::text', [text]))[0][0] === text);
  });

  it('cancels with the right key only, and the session goes on', async () => {
    const wire = await Wire.login(server.port);
    wire.send(query(ENDLESS_QUERY));
    await untilBusy(watcher);
    await sendCancel(server.port, { ...wire.key, secretKey: wire.key.secretKey ^ 1 });
    await sleep(100);
    assert.ok((await runningTasks(watcher)) > 0);
    await sendCancel(server.port, wire.key);
    assert.deepEqual((await wire.ask()).slice(-2), ['ERROR 57014', 'ready I']);
    await untilIdle(watcher);
    await sendCancel(server.port, wire.key);
    assert.equal((await wire.ask(query('SELECT 1')))[1], 'row 1', 'a cancel of an idle session is forgotten');
    wire.end();
  });

  it('cancels a long run of short statements', async () => {
    const wire = await Wire.login(server.port);
    await wire.send(query('SELECT 1;'.repeat(10_000))).next();
    await sendCancel(server.port, wire.key);
    assert.deepEqual((await wire.ask()).slice(-2), ['ERROR 57014', 'ready I']);
    wire.end();
  });

  it('frees the executors when a silent statement loses its connection, and rolls back', async () => {
    const wire = await Wire.login(server.port);
    wire.send(query(`CREATE TABLE dropped (n int); ${ENDLESS_QUERY}`), query('SELECT 1'));
    await untilBusy(watcher);
    wire.end();
    await untilIdle(watcher);
    await assert.rejects(watcher.rows('SELECT * FROM dropped'), { code: '42P01' });
  });

  it("gives up a suspended portal's place in the queue when it is closed", async () => {
    const wire = await Wire.login(server.port);
    await wire.ask(query("BEGIN; SET statement_timeout = '20s'"), parse(ENDLESS_ROWS, { name: 's' }));
    for (let round = 0; round <= QUERY_PLACES; round++) {
      const replies = await wire.ask(bind({ statement: 's', portal: 'p' }), execute('p', 1), close('P', 'p'), sync);
      assert.deepEqual(replies.slice(-3), ['portalSuspended', 'closeComplete', 'ready T']);
    }
    wire.end();
  });

  it('frees the executors when an HTTP request is dropped', async () => {
    const outgoing = post(ENDLESS_QUERY);
    await untilBusy(watcher);
    outgoing.destroy();
    await untilIdle(watcher);
  });

  it('answers others while a fast client reads without end', async () => {
    const wire = await Wire.login(server.port);
    wire.send(query(ENDLESS_ROWS)).socket.removeAllListeners('data').resume();
    await until(() => wire.socket.bytesRead > 5e6, 'rows flow');
    assert.deepEqual(await watcher.rows('SELECT 1'), [['1']]);
    wire.end();
    await untilIdle(watcher);
  });

  // The timeout's error comes after all that the server had queued, so what precedes it is what the server held.
  describe('back-pressure', () => {
    const TIMEOUT = 1000;
    const STALLED = `SET statement_timeout = ${TIMEOUT}; ${ENDLESS_ROWS}`;
    /** The kernel's buffers at both ends, and a little. */
    const MAX_QUEUED_BYTES = 12e6;

    it('holds only a little for a client that does not read', async () => {
      const wire = await Wire.login(server.port);
      wire.send(query(STALLED), Buffer.from('X\0\0\0\x04')).socket.removeAllListeners('data').pause();
      const outgoing = post(STALLED);
      const [response] = await once(outgoing, 'response');
      await sleep(TIMEOUT + 100);
      for (const stream of [wire.socket, response]) {
        const chunks = [];
        stream
          .on('data', (chunk) => chunks.push(chunk))
          .on('error', () => {})
          .resume();
        await new Promise((resolve) => stream.on('close', resolve));
        const received = Buffer.concat(chunks);
        assert.match(String(received.subarray(-300)), /57014/);
        assert.ok(received.length < MAX_QUEUED_BYTES, `${received.length} bytes were queued`);
      }
    });
  });
});
