import assert from 'node:assert/strict';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { request } from 'node:https';
import { json, text } from 'node:stream/consumers';
import { connect as connectTls } from 'node:tls';
import { makeCertificate } from '../support/certificate.js';
import { bulti } from '../support/cli.js';
import { startServer, temporaryDirectory } from '../support/server.js';
import { until } from '../support/waiting.js';
import { frame, int32, startup, Wire } from '../support/wire.js';

const PASSWORD = 'secret';
const SSL_REQUEST = frame('', int32(80877103));
const LIMITS = {
  max_connections: 4,
  authentication_timeout: '1500ms',
  max_message_size: '64KB',
  max_statement_length: '16KB',
};

describe('a server with a certificate, a password and low limits', () => {
  let directory, certificate, server, db;
  const connect = (options) => server.connect({ ssl: { ca: certificate.ca }, ...options });

  before(async () => {
    certificate = makeCertificate((directory = temporaryDirectory()));
    server = await startServer({ executors: 1, password: PASSWORD, conf: LIMITS, flags: certificate.flags });
    db = await connect();
  });
  after(async () => {
    await server?.stop();
    rmSync(directory, { recursive: true });
  });
  afterEach(() =>
    until(async () => (await db.rows('SELECT pid FROM pg_stat_activity')).length === 1, 'others have gone'),
  );

  async function post(sql) {
    const options = { ca: certificate.ca, auth: `bulti:${PASSWORD}`, headers: { 'content-type': 'application/json' } };
    const url = `https://127.0.0.1:${server.httpPort}/v1/query`;
    const outgoing = request(url, { ...options, method: 'POST', agent: false }).on('error', () => {});
    const [response] = await once(outgoing.end(JSON.stringify({ sql })), 'response');
    const { error, rows } = await json(response);
    return [response.statusCode, error?.code ?? rows];
  }

  const secureSocket = (options) =>
    connectTls({ host: '127.0.0.1', ca: certificate.ca, ...options }).on('error', () => {});

  it('speaks TLS on both ports, binds a login to the channel, and still takes plain loopback', async () => {
    const bound = await connect({ enableChannelBinding: true });
    assert.equal(bound.client.connection.stream.authorized, true);
    await bound.end();
    await assert.rejects(connect({ enableChannelBinding: true, password: 'wrong' }), { code: '28P01' });
    assert.deepEqual(await post('SELECT 1'), [200, [[1]]]);
    await assert.rejects(fetch(`http://127.0.0.1:${server.httpPort}/v1/query`));
    await (await connect({ ssl: false })).end();
  });

  it('offers channel binding, and refuses a client that was kept from seeing the offer', async () => {
    const wire = new Wire(server.port);
    assert.equal(String(await wire.send(SSL_REQUEST).read(1)), 'S');
    const first = 'y,,n=,r=abc';
    const socket = secureSocket({ socket: wire.socket.removeAllListeners('data') });
    socket.write(Buffer.concat([startup(), frame('p', 'SCRAM-SHA-256', int32(first.length), Buffer.from(first))]));
    assert.match(await text(socket), /SCRAM-SHA-256-PLUS[^]*C28000/);
  });

  it('refuses bytes that come before the handshake', async () => {
    assert.deepEqual(await new Wire(server.port).ask(SSL_REQUEST, startup()), ['FATAL 08P01', 'closed']);
  });

  it('is reached by bulti sql as another role', async () => {
    await db.rows("CREATE ROLE reader LOGIN PASSWORD 'own'");
    const run = (url, ...flags) =>
      bulti(['sql', '--url', url, ...flags, '--format', 'csv', '-e', 'SELECT current_user AS u']);
    const [postgres, https, untrusted] = await Promise.all([
      run(`postgres://reader:own@127.0.0.1:${server.port}?sslmode=require`),
      run(`https://reader:own@127.0.0.1:${server.httpPort}`, '--tls-ca', certificate.certPath),
      run(`postgres://reader:own@127.0.0.1:${server.port}?sslmode=verify-full`),
    ]);
    assert.deepEqual([postgres.stdout, https.stdout], ['u\nreader\n', 'u\nreader\n']);
    assert.match(untrusted.stderr, /self.signed certificate/);
  });

  it('does not start with a key that is not one', async () => {
    const { code, stderr } = await bulti([
      'serve',
      '--tls-cert',
      certificate.certPath,
      '--tls-key',
      certificate.certPath,
    ]);
    assert.equal(code, 1);
    assert.match(stderr, /must be a certificate and its unencrypted key/);
  });

  it('refuses a long statement and deep nesting on each port', async () => {
    const cases = { 54000: `SELECT '${'é'.repeat(9000)}'`, 54001: `SELECT ${'('.repeat(300)}1${')'.repeat(300)}` };
    for (const [code, sql] of Object.entries(cases)) {
      await assert.rejects(db.rows(sql), { code });
      assert.deepEqual(await post(sql), [400, code]);
    }
  });

  it('refuses a large message on each port', async () => {
    const large = 'x'.repeat(70_000);
    await assert.rejects((await connect()).rows('SELECT $1', [large]), { code: '08P01' });
    assert.deepEqual(await post(large), [413, '54000']);
    const socket = secureSocket({ port: server.httpPort });
    socket.write(`POST /v1/query HTTP/1.1\r\nPadding: ${'x'.repeat(16_384)}\r\n\r\n`);
    assert.match(await text(socket), /^HTTP\/1.1 431 [^]*"54000"/);
  });

  it('ends a session that is idle for too long', async () => {
    const { client } = await connect({ options: '-c idle_session_timeout=50' });
    assert.equal((await once(client, 'error'))[0].code, '57P05');
  });

  it('counts the sessions of both ports together', async () => {
    const others = [await connect(), await connect()];
    const sleeping = post('SELECT pg_sleep(600)');
    await until(async () => (await db.rows('SELECT pid FROM pg_stat_activity')).length === 4, 'the request runs');
    await assert.rejects(connect(), { code: '53300' });
    assert.deepEqual(await post('SELECT 1'), [503, '53300']);
    await db.rows("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE query = 'SELECT pg_sleep(600)'");
    assert.deepEqual(await sleeping, [503, '57P01']);
    await Promise.all(others.map(({ end }) => end()));
  });

  it('closes a connection that does not log in, on each port and in each handshake', async () => {
    const unfinished = secureSocket({ port: server.httpPort });
    unfinished.write('POST /v1/query HTTP/1.1\r\n');
    const [silent, inHandshake] = [new Wire(server.port), new Wire(server.port).send(SSL_REQUEST)];
    const beforeHandshake = new Wire(server.httpPort);
    assert.match(await text(unfinished), /^HTTP\/1.1 408 [^]*"57014"/);
    assert.deepEqual(await silent.ask(), ['FATAL 57014', 'closed']);
    assert.equal(await inHandshake.read(2), undefined);
    assert.equal(await beforeHandshake.read(1), undefined);
  });
});
