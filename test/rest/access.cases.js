import assert from 'node:assert/strict';
import { Validator } from '@seriousme/openapi-schema-validator';
import { restClient } from '../support/rest.js';

const bearer = (token) => ({ authorization: `Bearer ${token}` });

export function accessCases(shared) {
  let owner, user;
  before(async () => {
    ({ owner } = shared);
    user = await shared.newUser('ada');
  });

  const everyRoute = () =>
    Object.entries(owner.document.paths).flatMap(([path, operations]) =>
      Object.entries(operations).map(([method, { security }]) => {
        return { method: method.toUpperCase(), path: path.replace(/{\w+}/g, '1'), isOpen: security?.length === 0 };
      }),
    );

  it('is described by a valid OpenAPI document', async () => {
    assert.deepEqual(await new Validator().validate(structuredClone(owner.document)), { valid: true });
    assert.ok(everyRoute().length >= 16);
  });

  it('asks for a login on every route, and refuses other pages even when they have one', async () => {
    const stranger = await restClient(shared.server);
    for (const { method, path, isOpen } of everyRoute()) {
      const foreign = (headers) => owner.send(method, path, undefined, headers);
      assert.deepEqual((await foreign({ origin: 'http://127.0.0.1:1' })).refusal, [403, '42501'], path);
      if (isOpen) continue;
      assert.deepEqual((await foreign({ 'sec-fetch-site': 'cross-site' })).refusal, [403, '42501'], path);
      assert.deepEqual((await stranger.send(method, path)).refusal, [401, '28000'], path);
    }
    const own = { origin: `http://127.0.0.1:${shared.server.httpPort}` };
    assert.equal((await owner.get('/v1/me', own)).json.isSuperuser, true);
    const { headers } = await stranger.get('/v1/me', { 'x-requested-with': 'page' });
    assert.equal(headers['www-authenticate'], 'Bearer realm="bulti"');
  });

  it("hides one user's sessions and queries from all others", async () => {
    const session = await user.session();
    const { id } = await user.finish('SELECT 1', { session });
    assert.deepEqual((await owner.query('SELECT 1', { session })).refusal, [404, '08003']);
    for (const route of [`GET /v1/queries/${id}/rows`, `DELETE /v1/queries/${id}`, `DELETE /v1/sessions/${session}`]) {
      assert.equal((await owner.send(...route.split(' '))).status, 404, route);
      assert.ok((await user.send(...route.split(' '))).status < 300, route);
    }
  });

  it('lists what the user has a privilege on', async () => {
    await owner.rows(`CREATE SCHEMA shop; CREATE SCHEMA vault; CREATE TABLE vault.keys (k text); CREATE TABLE shop.costs (n int);
      CREATE TABLE shop.items (id int NOT NULL); COMMENT ON COLUMN shop.items.id IS 'the key';
      GRANT USAGE ON SCHEMA shop TO ada; GRANT SELECT ON shop.items, vault.keys TO ada`);
    const columns = [{ name: 'id', type: 'integer', nullable: false, comment: 'the key' }];
    assert.deepEqual((await user.get('/v1/catalog?columns=true')).json.schemas, [
      { name: 'public', tables: [] },
      { name: 'shop', tables: [{ name: 'items', kind: 'table', columns }] },
    ]);
    assert.deepEqual((await user.get('/v1/catalog/shop/items')).json.columns, columns);
    for (const name of ['shop/costs', 'vault/keys', 'shop/none']) {
      assert.deepEqual((await user.get(`/v1/catalog/${name}`)).refusal, [404, '42P01']);
    }
  });

  it('gives tokens that end with the password or the right to log in', async () => {
    const issue = async () => bearer((await user.send('POST', '/v1/tokens')).json.token);
    const whoBears = async (token) => (await user.get('/v1/me', token)).json.user;
    const [revoked, kept] = [await issue(), await issue()];
    assert.equal((await user.send('POST', '/v1/tokens', undefined, kept)).status, 401);
    await user.send('DELETE', '/v1/tokens/current', undefined, revoked);
    await owner.rows('GRANT pg_read_all_stats TO ada');
    assert.deepEqual([await whoBears(revoked), await whoBears(kept)], [undefined, 'ada']);

    for (const change of ['NOLOGIN; COMMIT; ALTER ROLE ada LOGIN', "PASSWORD 'ada'", "VALID UNTIL '2020-01-01'"]) {
      const token = await issue();
      assert.equal(await whoBears(token), 'ada');
      await owner.rows(`ALTER ROLE ada ${change}`);
      assert.equal(await whoBears(token), undefined, change);
    }
  });
}
