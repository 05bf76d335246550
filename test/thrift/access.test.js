import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { makeCertificate } from '../support/certificate.js';
import { startServer, temporaryDirectory } from '../support/server.js';
import { until } from '../support/waiting.js';
import { connectHive, withState } from './hive.js';
import { bytes, call, field, i32, lastWords, openSession, sasl, sized, struct } from './raw.js';

const CONF = {
  max_connections: 6,
  max_message_size: '100kB',
  max_statement_length: '2kB',
  authentication_timeout: '1500ms',
  'hive.server2.idle.operation.timeout': '1s',
  'hive.server2.idle.session.timeout': '2s',
};

const SET_UP = `
  CREATE USER ann PASSWORD 'anns';
  CREATE ROLE group_only PASSWORD 'groups';
  CREATE SCHEMA closed;
  CREATE TABLE closed.hidden (n int);
  CREATE FUNCTION closed.unseen() RETURNS int RETURN 1;
  CREATE FUNCTION unsealed() RETURNS int RETURN 1;
  CREATE TABLE shared AS SELECT 1 AS n;
  CREATE TABLE private (salary int);
  GRANT SELECT ON shared, closed.hidden TO ann`;

const ANN = { user: 'ann', password: 'anns' };
const OWNER = { user: 'bulti', password: 'secret' };

describe('HiveServer2 with a password, a certificate and low limits', () => {
  let directory, certificate, server, db;
  const clients = [];
  const log = [];
  async function connect(options) {
    clients.push(await connectHive(server, options));
    return clients.at(-1);
  }
  const open = async (options, request) => (await connect(options)).open(request);
  const said = (...parts) => lastWords(server.thriftPort, ...parts);
  const sessionCount = async () => Number((await db.rows('SELECT count(*) - 1 FROM pg_stat_activity'))[0][0]);

  before(async () => {
    certificate = makeCertificate((directory = temporaryDirectory()));
    server = await startServer({
      executors: 1,
      password: 'secret',
      conf: CONF,
      flags: certificate.flags,
      onLog: (line) => log.push(JSON.parse(line)),
    });
    db = await server.connect();
    await db.rows(SET_UP);
  });
  afterEach(async () => {
    for (const client of clients.splice(0)) client.end();
    await until(async () => (await sessionCount()) === 0, 'the sessions have ended');
  });
  after(async () => {
    await server?.stop();
    rmSync(directory, { recursive: true });
  });

  for (const mode of ['nosasl', 'sasl']) {
    it(`logs in by ${mode}, plain or over TLS, and holds the user to its privileges`, async () => {
      const isEncrypted = 'SELECT current_user, ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
      const options = { ssl: true, ca: certificate.ca, rejectUnauthorized: true };
      assert.deepEqual(await (await open({ mode, ...ANN, options })).rows(isEncrypted), [['ann', true]]);
      const session = await open({ mode, ...ANN });
      assert.deepEqual(await session.rows(isEncrypted), [['ann', false]]);
      assert.deepEqual(await session.rows('SELECT n FROM shared'), [[1]]);
      await assert.rejects(session.rows('SELECT * FROM private'), withState('42501'));
      await assert.rejects(session.rows('SELECT 1', { confOverlay: { role: 'bulti' } }), withState('42501'));
      const listed = async (method, column) =>
        (await session.list(method)).filter((row) => row.TABLE_SCHEM !== 'system').map((row) => row[column]);
      assert.deepEqual(await listed('getSchemas', 'TABLE_SCHEM'), ['default']);
      assert.deepEqual(await listed('getTables', 'TABLE_NAME'), ['shared']);
      assert.deepEqual(await listed('getColumns', 'COLUMN_NAME'), ['n']);
      const functions = await session.list('getFunctions', { functionName: 'unse%' });
      assert.deepEqual(
        functions.map((row) => row.FUNCTION_NAME),
        ['unsealed'],
      );
    });
  }

  it('refuses a wrong password, an unknown user and a role that may not log in', async () => {
    for (const [user, password, code, message] of [
      ['ann', 'secret', '28P01', /password authentication failed for user "ann"/],
      ['nobody', 'anns', '28P01', /password authentication failed for user "nobody"/],
      ['group_only', 'groups', '28000', /not permitted to log in/],
    ]) {
      await assert.rejects(open({ user, password }), withState(code, message));
      await assert.rejects(connect({ mode: 'sasl', user, password }), message);
    }
    await assert.rejects(open({ user: 'bulti' }), withState('28P01'));
    await until(
      () => log.some(({ protocol, error }) => protocol === 'thrift' && error.includes('"nobody"')),
      'it is logged',
    );
    const twoGuesses = await said(openSession('ann', 'guess'), openSession('ann', 'anns'));
    assert.equal(twoGuesses.match(/OpenSession/g).length, 1);
  });

  it('takes the name from SASL, and no other mechanism or identity', async () => {
    const session = await open({ mode: 'sasl', ...ANN }, { username: 'bulti' });
    assert.deepEqual(await session.rows('SELECT current_user'), [['ann']]);
    assert.match(await said(sasl(1, 'PLAIN'), sasl(5, 'bulti\0ann\0anns')), /acting as another user/);
    assert.match(await said(sasl(1, 'GSSAPI'), sasl(2, '')), /mechanism GSSAPI is not supported/);
    await assert.rejects(
      open(ANN, { configuration: { role: 'bulti' } }).then(({ rows }) => rows('SELECT * FROM private')),
      withState('42501'),
    );
  });

  it('binds handles to their user', async () => {
    const { sessionHandle, execute } = await open(OWNER);
    const operationHandle = await execute('SELECT 5');
    const [stranger, ann, same] = [
      await connect(),
      await connect({ mode: 'sasl', ...ANN }),
      await connect({ mode: 'sasl', ...OWNER }),
    ];
    for (const other of [stranger, ann]) {
      await assert.rejects(
        other.call('executeStatement', { sessionHandle, statement: 'SELECT 1' }),
        withState('08003'),
      );
      await assert.rejects(other.page(operationHandle), withState('34000'));
    }
    const forged = { ...operationHandle, operationId: { ...operationHandle.operationId, secret: Buffer.alloc(16) } };
    await assert.rejects(same.page(forged), withState('34000'));
    assert.deepEqual(await same.page(operationHandle), [[5]]);
  });

  it('limits sessions and statements', async () => {
    const hive = await connect(OWNER);
    const [session] = await Promise.all(Array.from({ length: CONF.max_connections - 1 }, () => hive.open()));
    await assert.rejects(hive.open(), withState('53300'));
    await assert.rejects(session.rows(`SELECT '${'x'.repeat(3000)}'`), withState('54000'));
  });

  it('refuses a message by its size, depth or number of values, without waiting for it', async () => {
    const claiming = (length) => call('ExecuteStatement', field(11, 2, i32(length)));
    assert.match(await said(claiming(70_000)), /over the limit of 65536 bytes \(SQLSTATE 08P01/);
    assert.match(await said(openSession('ann', 'anns'), claiming(200_000)), /over the limit of 102400 bytes/);
    assert.match(await said(i32(0xffffff), claiming(70_000)), /over the limit of 65536 bytes/);
    assert.match(await said([1], i32(2 ** 30)), /over the limit of 65536 bytes/);
    assert.match(await said(claiming(-1)), /invalid length -1/);
    assert.match(await said(i32(10), call('GetInfo')), /longer than its frame/);
    const nested = Array.from({ length: 20 }).reduce((inner) => field(12, 9, struct(inner)), bytes());
    assert.match(await said(call('GetInfo', nested)), /SQLSTATE 54001/);
    assert.match(await said(call('GetInfo', field(15, 9, [2], sized(Buffer.alloc(30_000))))), /SQLSTATE 54000/);
  });

  it('drops a client that does not log in, and what nobody uses', async () => {
    const [silent, halfway] = [said(), said(sasl(1, 'PLAIN'))];
    const hive = await connect(OWNER);
    const [used, unused] = [await hive.open(), await hive.open()];
    const [forgotten, running] = [
      await used.execute('SELECT 1'),
      await used.execute('SELECT pg_sleep(600)', { runAsync: true }),
    ];
    await until(async () => (await sessionCount()) === 1, 'the unused session has expired');
    await assert.rejects(unused.rows('SELECT 1'), withState('08003'));
    await assert.rejects(hive.page(forgotten), withState('34000'));
    await hive.call('cancelOperation', { operationHandle: running });
    assert.equal(await silent, '');
    assert.match(await halfway, /canceling authentication due to timeout/);
  });
});
