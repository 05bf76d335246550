import assert from 'node:assert/strict';
import { tableFromIPC } from 'apache-arrow';
import { ARROW } from '../support/rest.js';
import { ENDLESS_QUERY, until } from '../support/waiting.js';

/** Each takes 8 bytes. */
const numbers = (count) => `SELECT id FROM range(${count}) ORDER BY id`;
const sequence = (from, length) => Array.from({ length }, (_, i) => from + i);

export function queryCases(shared) {
  let owner;
  before(() => ({ owner } = shared));

  it('pages through a result, in any format and order', async () => {
    const { id, state, rowCount, tag, columns, progress } = await owner.finish(numbers(100_000));
    assert.deepEqual([state, rowCount, tag, progress.fraction], ['finished', 100_000, 'SELECT 100000', 1]);
    assert.deepEqual(columns, [{ name: 'id', type: 'bigint' }]);
    const page = (query, accept = '*/*') => owner.get(`/v1/queries/${id}/rows?${query}`, { accept });
    assert.deepEqual((await page('offset=99998&limit=5')).json.rows, [[99_998], [99_999]]);
    assert.equal((await page('offset=4095&limit=2', 'text/csv')).text, 'id\n4095\n4096\n');
    const table = tableFromIPC((await page('offset=3&limit=70001', ARROW)).bytes);
    assert.deepEqual(Array.from(table.getChild('id'), Number), sequence(3, 70_001));
    assert.deepEqual((await page('')).json.rows.flat(), sequence(0, 100_000));
    assert.deepEqual((await page('offset=100001')).json.rows, []);
    for (const bad of ['limit=-1', 'limit=1&limit=2', 'rows=1'])
      assert.deepEqual((await page(bad)).refusal, [400, '22023']);
    await owner.send('DELETE', `/v1/queries/${id}`);
    assert.deepEqual((await page('')).refusal, [404, '42704']);
  });

  it('stops at maxRows, but does all of a change', async () => {
    const cut = async (sql, maxRows) => {
      const { rowCount, isTruncated, tag } = await owner.finish(sql, { maxRows });
      return [rowCount, isTruncated, tag];
    };
    assert.deepEqual(await cut('SELECT id FROM range(100000000000)', 5), [5, true, 'SELECT 5']);
    assert.deepEqual(await cut(numbers(5), 5), [5, false, 'SELECT 5']);
    const insert = 'CREATE TABLE cut (n bigint); INSERT INTO cut SELECT id FROM range(9000) RETURNING n';
    assert.deepEqual(await cut(insert, 0), [0, true, 'INSERT 0 9000']);
    assert.deepEqual(await owner.rows('SELECT count(*) FROM cut'), [[9000]]);
  });

  it('shows progress, has no rows meanwhile, and can be cancelled', async () => {
    const id = await owner.start(ENDLESS_QUERY);
    await until(async () => (await owner.status(id, 10)).progress?.tasks.running > 0, 'a task runs');
    assert.deepEqual((await owner.get(`/v1/queries/${id}/rows`)).refusal, [409, '55000']);
    const waiting = owner.status(id, 60_000);
    await owner.send('POST', `/v1/queries/${id}/cancel`);
    const { state, error, queryId } = await waiting;
    assert.deepEqual([state, error.code], ['cancelled', '57014']);
    const recorded = await owner.rows('SELECT state, protocol FROM system.queries WHERE id = $1', {
      params: [queryId],
    });
    assert.deepEqual(recorded, [['cancelled', 'http']]);
  });

  it('places an error in the whole text, and gives no rows of a query that failed', async () => {
    const { id, state, error } = await owner.finish('SELECT 1; SELECT nope');
    assert.deepEqual([state, error.code, error.position], ['failed', '42703', 18]);
    assert.deepEqual((await owner.get(`/v1/queries/${id}/rows`)).refusal, [409, '42703']);
  });

  it('fails a result over spark.driver.maxResultSize, and undoes its changes', async () => {
    const { state, error } = await owner.finish('CREATE TABLE undone (n int); SELECT id FROM range(100000000000)');
    assert.deepEqual([state, error.code], ['failed', '54000']);
    assert.match(error.message, /spark.driver.maxResultSize \(2MB\)/);
    assert.equal((await owner.get('/v1/catalog/public/undone')).status, 404);
  });

  it('makes room at the cost of the user who holds the most', async () => {
    const greedy = await shared.newUser('greedy');
    const modest = await owner.finish(numbers(50_000));
    const [older, newer] = [await greedy.finish(numbers(200_000)), await greedy.finish(numbers(200_000))];
    const firstRow = (client, { id }) => client.get(`/v1/queries/${id}/rows?limit=1`);
    assert.deepEqual((await firstRow(greedy, older)).refusal, [410, '53400']);
    assert.deepEqual((await firstRow(greedy, newer)).json.rows, [[0]]);
    assert.deepEqual((await firstRow(owner, modest)).json.rows, [[0]]);
  });
}
