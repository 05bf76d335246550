import assert from 'node:assert/strict';
import { startServer } from '../support/server.js';

describe("the web UI's routes", () => {
  let server;
  const get = (path, options) => fetch(`http://127.0.0.1:${server.httpPort}${path}`, options);
  const as = (user) => ({ authorization: `Basic ${btoa(`${user}:secret`)}` });
  before(async () => (server = await startServer({ executors: 1, password: 'secret' })));
  after(() => server.stop());

  it('serves the page to anyone, under a policy with a new nonce each time', async () => {
    const pages = await Promise.all([get('/'), get('/')]);
    const [policy, other] = pages.map(({ headers }) => headers.get('content-security-policy'));
    assert.match(policy, /^default-src 'none'; script-src 'self';/);
    assert.doesNotMatch(policy, /unsafe|\*|http|data:/);
    assert.notEqual(policy, other);
    assert.equal(pages[0].headers.get('x-content-type-options'), 'nosniff');
    assert.ok((await pages[0].text()).includes(`nonce="${/'nonce-(.*?)'/.exec(policy)[1]}"`));
  });

  it('compresses the bundle for those who take that, and sends it only when it has changed', async () => {
    const zipped = await get('/ui/app.js');
    const plain = await get('/ui/app.js', { headers: { 'accept-encoding': 'gzip;q=0, identity' } });
    assert.deepEqual(
      [zipped, plain].map(({ headers }) => headers.get('content-encoding')),
      ['gzip', null],
    );
    assert.equal(await zipped.text(), await plain.text());
    assert.equal((await get('/ui/app.js', { headers: { 'if-none-match': plain.headers.get('etag') } })).status, 304);
    assert.match(await (await get('/ui/licenses.txt')).text(), /^preact\n\n.*MIT/m);
    assert.equal((await get('/ui/inputs.json', { headers: as('bulti') })).status, 404);
  });

  it('makes the sample data for a superuser only, and once', async () => {
    const owner = await server.connect();
    await owner.rows("CREATE ROLE ada LOGIN PASSWORD 'secret'");
    const create = async (headers) => (await get('/ui/sample', { method: 'POST', headers })).status;
    assert.deepEqual([await create({}), await create(as('ada'))], [401, 403]);
    await assert.rejects(owner.rows('SELECT * FROM sample.sales'), /does not exist/);
    assert.deepEqual(await Promise.all([create(as('bulti')), create(as('bulti'))]), [204, 204]);
    assert.deepEqual(await owner.rows('SELECT count(*) FROM sample.sales'), [['100000']]);
    await owner.end();
  });
});
