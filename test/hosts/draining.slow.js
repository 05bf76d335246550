import assert from 'node:assert/strict';
import { listenHttp } from '../../dist/server/http/server.js';
import { listenPostgres } from '../../dist/server/postgres/server.js';
import { Database } from '../../dist/server/session/database.js';
import { listenThrift } from '../../dist/server/thrift/server.js';
import { restClient } from '../support/rest.js';
import { connect, startServer } from '../support/server.js';
import { ENDLESS_QUERY, until, untilBusy } from '../support/waiting.js';
import { connectHive, withState } from '../thrift/hive.js';
import { newFolder, readiness, useCleanUp } from './support.js';

/** So a server that waits when it should not fails its test. */
const FOR_LONG = { 'spark.driver.drainTimeout': '1h' };
const WAITS = 'SELECT pg_advisory_lock_shared(1)';

const untilDraining = (server) => until(async () => (await readiness(server)) === 503, 'it is not ready');

describe('a server that gets SIGTERM', () => {
  const later = useCleanUp();
  async function start(options) {
    const server = await startServer({ executors: 1, conf: FOR_LONG, ...options });
    later(() => server.stop());
    return server;
  }

  it('refuses what is new on every protocol, finishes what runs, and keeps what that commits', async () => {
    const dataDirectory = newFolder(later);
    const server = await start({ dataDirectory });
    const [locker, idle, writer] = [await server.connect(), await server.connect(), await server.connect()];
    const [rest, hive] = [await restClient(server), await connectHive(server)];
    const [httpSession, hiveSession] = [await rest.session(), await hive.open()];
    await locker.rows('SELECT pg_advisory_lock(1)');
    const writing = writer.rows(`BEGIN; ${WAITS}; CREATE TABLE kept AS SELECT id FROM range(100)`);
    const answering = rest.rows(`${WAITS}; SELECT count(*) FROM range(7)`);
    const operation = await hiveSession.execute(WAITS, { runAsync: true });
    const waiting = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'";
    await until(async () => Number(await idle.rows(waiting)) === 3, 'they wait');

    const stopping = server.stop('SIGTERM');
    await untilDraining(server);
    assert.equal((await fetch(`http://127.0.0.1:${server.httpPort}/healthz`)).status, 200);
    await assert.rejects(server.connect(), { code: '57P03' });
    await assert.rejects(idle.rows('SELECT 1'), { code: '57P01' });
    await assert.rejects(idle.rows('SELECT $1::int', [1]), { code: '57P01' });
    assert.deepEqual((await rest.query('SELECT 1')).refusal, [503, '57P03']);
    assert.deepEqual((await rest.query('SELECT 1', { session: httpSession })).refusal, [503, '57P01']);
    await assert.rejects(hive.open(), withState('57P03'));
    await assert.rejects(hiveSession.execute('SELECT 1'), withState('57P01'));

    await locker.end();
    await writing;
    assert.deepEqual([await answering, (await hive.rest(operation)).length], [[[7]], 1]);
    await writer.rows('COMMIT');
    assert.equal(await stopping, 0);

    // Idle sessions, in a transaction or not, are no reason to wait.
    const next = await start({ dataDirectory });
    assert.deepEqual(await (await next.connect()).rows('BEGIN; SELECT count(*) FROM kept'), [['100']]);
    assert.deepEqual(await (await (await connectHive(next)).open()).rows('SELECT 1'), [[1]]);
    assert.equal(await next.stop('SIGTERM'), 0);
  });

  for (const [name, conf, interrupts] of [
    ['its time is up', { 'spark.driver.drainTimeout': '200ms' }, false],
    ['SIGINT follows', FOR_LONG, true],
  ]) {
    it(`cancels what still runs when ${name}`, async () => {
      const server = await start({ conf });
      const running = assert.rejects((await server.connect()).rows(ENDLESS_QUERY), { code: '57P01' });
      await untilBusy(await server.connect());
      const stopping = server.stop('SIGTERM');
      if (interrupts) await untilDraining(server).then(() => server.stop('SIGINT'));
      assert.equal(await stopping, 0);
      await running;
    });
  }
});

describe('a draining server waits', () => {
  const later = useCleanUp();
  const MANY = "SELECT id, repeat('x', 500) FROM range(20000)";

  /** Each begins something, and gives the function that ends it. */
  const CLIENTS = {
    async 'for a cursor'(server) {
      const { rows } = await connect(server.port);
      await rows(`BEGIN; DECLARE slow CURSOR FOR ${MANY}`);
      return async () => assert.equal((await rows('FETCH ALL FROM slow')).length, 20_000);
    },
    async 'for a large result over Thrift'(server) {
      const hive = await connectHive(server);
      const operation = await (await hive.open()).execute(MANY);
      return async () => assert.equal((await hive.rest(operation)).length, 20_000);
    },
    async 'for a small result over Thrift'(server) {
      const hive = await connectHive(server);
      const operation = await (await hive.open()).execute('SELECT 1');
      return async () => assert.deepEqual(await hive.rest(operation), [[1]]);
    },
    async 'for the last page of an asynchronous query'(server) {
      const rest = await restClient(server);
      const { id } = await rest.finish('VALUES (1), (2)');
      await rest.get(`/v1/queries/${id}/rows?limit=1`);
      return async () => assert.deepEqual((await rest.get(`/v1/queries/${id}/rows?offset=1`)).json.rows, [[2]]);
    },
    async 'for an upload'(server, database) {
      const rest = await restClient(server);
      const outgoing = rest.open('POST', '/v1/tables/uploaded', { 'content-type': 'text/csv' });
      outgoing.write('n\n1\n');
      await until(() => database.isBusy, 'it has begun');
      return async () => assert.equal((await rest.answerTo(outgoing.end('2\n'))).json.rowCount, 2);
    },
  };

  for (const [name, begin] of Object.entries(CLIENTS)) {
    it(name, async () => {
      const pool = { executors: 1, executorCores: 1, executorMemory: 2 ** 28 };
      const database = await Database.open({ dataDirectory: newFolder(later), ...pool, conf: {} });
      later(() => database.close());
      const opening = [listenPostgres, listenHttp, listenThrift];
      const listeners = await Promise.all(opening.map((listen) => listen({ database, host: '127.0.0.1', port: 0 })));
      later(() => Promise.all(listeners.map((listener) => listener.close())));
      const isBusy = () => database.isBusy || listeners.some((listener) => listener.isBusy());
      const [port, httpPort, thriftPort] = listeners.map((listener) => listener.port);
      assert.equal(isBusy(), false);
      const finish = await begin({ port, httpPort, thriftPort }, database);
      database.beginToDrain();
      assert.equal(isBusy(), true);
      await finish();
      await until(() => !isBusy(), 'nothing is left to wait for');
    });
  }
});
