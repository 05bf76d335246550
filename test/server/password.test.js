import assert from 'node:assert/strict';
import { bulti } from '../support/cli.js';
import { startServer } from '../support/server.js';
import { frame, int32, query, startup, Wire } from '../support/wire.js';

const PASSWORD = 'pä:ss %40ⅸ';

describe('with a password', () => {
  let server;
  before(async () => (server = await startServer({ executors: 1, password: PASSWORD })));
  after(() => server?.stop());

  it('lets the owner in by SCRAM, and nobody else', async () => {
    const { rows, end } = await server.connect();
    assert.deepEqual(await rows('SELECT 1').finally(end), [['1']]);
    await assert.rejects(server.connect({ password: 'wrong' }), { code: '28P01' });
    await assert.rejects(server.connect({ user: 'other' }), { code: '28P01' });
  });

  it('runs nothing for a client that skips or garbles the exchange', async () => {
    const first = (text) => frame('p', 'SCRAM-SHA-256', int32(text.length), Buffer.from(text));
    const wrongNonce = frame('p', Buffer.from(`c=biws,r=abc,p=${Buffer.alloc(32).toString('base64')}`));
    for (const messages of [
      [query('SELECT 1')],
      [frame('p', 'PLAIN', int32(-1))],
      [first('nonsense')],
      [first('n,,n=,r=abc'), wrongNonce],
    ]) {
      const replies = await new Wire(server.port).ask(startup(), ...messages);
      assert.deepEqual(
        replies.filter((reply) => !reply.startsWith('authenticationSASL')),
        ['FATAL 08P01', 'closed'],
      );
    }
  });

  it('asks HTTP clients for Basic authentication, whatever their origin', async () => {
    const send = (login) =>
      fetch(`http://127.0.0.1:${server.httpPort}/v1/query`, {
        method: 'POST',
        body: '{"sql": "SELECT 1"}',
        headers: {
          'content-type': 'application/json',
          origin: 'https://proxy.example',
          ...(login && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
        },
      });
    assert.deepEqual((await (await send(`bulti:${PASSWORD}`)).json()).rows, [[1]]);
    for (const login of [undefined, 'bulti:wrong', `other:${PASSWORD}`]) {
      const { status, headers } = await send(login);
      assert.equal(status, 401);
      assert.match(headers.get('www-authenticate'), /^Basic /);
    }
  });

  it('takes it in bulti sql from the environment or the URL', async () => {
    const run = (url, env) => bulti(['sql', '--url', url, '--format', 'csv', '-e', 'SELECT 1 AS n'], { env });
    const [fromEnvironment, fromUrl, without] = await Promise.all([
      run(`postgres://127.0.0.1:${server.port}`, { BULTI_PASSWORD: PASSWORD }),
      run(`http://bulti:${encodeURIComponent(PASSWORD)}@127.0.0.1:${server.httpPort}`),
      run(`postgres://127.0.0.1:${server.port}`),
    ]);
    assert.deepEqual([fromEnvironment.stdout, fromUrl.stdout], ['n\n1\n', 'n\n1\n']);
    assert.equal(without.code, 1);
    assert.match(without.stderr, /password/);
  });
});
