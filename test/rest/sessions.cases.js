import assert from 'node:assert/strict';
import { until } from '../support/waiting.js';

export function sessionCases(shared) {
  let owner, session;
  const state = async () => (await owner.get(`/v1/sessions/${session}`)).json;
  beforeEach(async () => (session = await (owner = shared.owner).session({ 'spark.sql.shuffle.partitions': 7 })));
  afterEach(() => owner.send('DELETE', `/v1/sessions/${session}`));

  it('keeps settings and temporary views to itself', async () => {
    await owner.rows("SET TIME ZONE 'Asia/Seoul'; CREATE TEMPORARY VIEW mine AS SELECT 1 AS n", { session });
    const sql = "SELECT n, current_setting('TimeZone'), current_setting('spark.sql.shuffle.partitions') FROM mine";
    assert.deepEqual(await owner.rows(sql, { session }), [[1, 'Asia/Seoul', '7']]);
    assert.deepEqual((await owner.query(sql)).refusal, [400, '42P01']);
    const temporary = async (path) =>
      (await owner.get(path)).json.schemas.find(({ name }) => name === 'pg_temp')?.tables;
    assert.deepEqual(await temporary(`/v1/catalog?session=${session}`), [{ name: 'mine', kind: 'view' }]);
    assert.equal(await temporary('/v1/catalog'), undefined);
    assert.deepEqual((await owner.send('POST', '/v1/sessions', { settings: { nope: 1 } })).refusal, [400, '42704']);
  });

  it('keeps a transaction across requests, and rolls it back when it is closed', async () => {
    await owner.rows('CREATE TABLE ledger (n int)');
    await owner.rows('BEGIN; INSERT INTO ledger VALUES (1)', { session });
    assert.deepEqual([(await state()).transaction, await owner.rows('TABLE ledger')], ['open', []]);
    await owner.rows('COMMIT; BEGIN; INSERT INTO ledger VALUES (2); SAVEPOINT s', { session });
    await owner.query('SELECT 1 / 0', { session });
    assert.equal((await state()).transaction, 'failed');
    assert.deepEqual(await owner.rows('ROLLBACK TO s; SELECT sum(n) FROM ledger', { session }), [[3]]);
    await owner.send('DELETE', `/v1/sessions/${session}`);
    assert.deepEqual(await owner.rows('TABLE ledger'), [[1]]);
    assert.deepEqual((await owner.query('SELECT 1', { session })).refusal, [404, '08003']);
  });

  it('runs requests in turn, and cancels each alone', async () => {
    const first = await owner.start('SELECT pg_sleep(600)', { session });
    const skipped = await owner.start("SET app.step = 'skipped'", { session });
    const third = await owner.start("SELECT current_setting('app.step', true)", { session });
    assert.equal((await owner.status(third)).state, 'queued');
    assert.equal((await owner.send('POST', `/v1/queries/${skipped}/cancel`)).json.state, 'cancelled');
    assert.deepEqual([(await owner.status(first)).state, (await state()).requests], ['running', 2]);
    await owner.send('POST', `/v1/queries/${first}/cancel`);
    await owner.status(third, 60_000);
    assert.deepEqual((await owner.get(`/v1/queries/${third}/rows`)).json.rows, [[null]]);
  });

  it('outlives a request that is dropped', async () => {
    const outgoing = owner.open('POST', '/v1/query', { 'content-type': 'application/json' });
    outgoing.end(JSON.stringify({ sql: 'CREATE TABLE dropped (n int); SELECT pg_sleep(600)', session }));
    await until(async () => (await state()).requests === 1, 'it runs');
    outgoing.destroy();
    assert.deepEqual(await owner.rows("SELECT to_regclass('dropped')", { session }), [[null]]);
  });

  it('ends with what waits for it when its backend is terminated', async () => {
    const ids = [await owner.start('SELECT pg_sleep(600)', { session }), await owner.start('SELECT 1', { session })];
    await owner.rows('SELECT pg_terminate_backend($1)', { params: [(await state()).processId] });
    for (const id of ids) assert.equal((await owner.status(id, 60_000)).error.code, '57P01');
    assert.equal((await state()).error.code, '08003');
  });

  it('counts against max_connections', async () => {
    const others = await Promise.all(Array.from({ length: 11 }, () => owner.session()));
    try {
      assert.deepEqual((await owner.send('POST', '/v1/sessions')).refusal, [503, '53300']);
      await assert.rejects(shared.server.connect(), { code: '53300' });
      assert.deepEqual(await owner.rows('SELECT 1', { session }), [[1]]);
    } finally {
      for (const id of others) await owner.send('DELETE', `/v1/sessions/${id}`);
    }
  });
}
