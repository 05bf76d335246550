// Work that is several times the executor's memory, with no spill forced.
import assert from 'node:assert/strict';
import { startServer } from '../support/server.js';

const ROWS = 1_500_000;
const WIDE = `(SELECT id, (id * 7919) % ${ROWS} AS shuffled, 'some text to take up room ' || id AS label FROM range(${ROWS}))`;
const SUM_OF_IDS = String((ROWS * (ROWS - 1)) / 2);

describe('an executor with little memory', function () {
  this.timeout(120_000);
  let server;
  let session;
  before(async () => {
    server = await startServer({ executorMemory: '64m', conf: { 'spark.sql.shuffle.partitions': 2 } });
    session = await server.connect();
  });
  after(async () => {
    await session?.end();
    await server?.stop();
  });

  async function assertSpills(operator, sql, expected) {
    assert.deepEqual(await session.rows(sql), [expected]);
    assert.match((await session.rows(`EXPLAIN ANALYZE ${sql}`)).join('\n'), new RegExp(`${operator}.*spilled`));
  }

  it('aggregates', () =>
    assertSpills(
      'HashAggregate',
      `SELECT count(*), sum(least) FROM (SELECT min(id) AS least FROM ${WIDE} t GROUP BY label) g`,
      [String(ROWS), SUM_OF_IDS],
    ));

  it('sorts', () =>
    assertSpills(
      'Sort',
      `SELECT count(*), max(length(label)) FROM (SELECT shuffled, label, row_number() OVER (ORDER BY shuffled) AS n FROM ${WIDE} t) s WHERE n = shuffled + 1`,
      [String(ROWS), '33'],
    ));

  it('takes the first rows of an order when they alone are too large', () =>
    assertSpills(
      'TakeOrdered',
      `SELECT right(body, 6) FROM (SELECT repeat('x', 1000) || lpad((id * 7919 % 60000)::text, 5, '0') AS body FROM range(60000)) t ORDER BY body OFFSET 49000 LIMIT 1`,
      ['x49000'],
    ));

  for (const [hint, operator] of [
    ['SHUFFLE_HASH', 'ShuffledHashJoin'],
    ['MERGE', 'Sort'],
  ]) {
    it(`joins by ${hint}`, () =>
      assertSpills(
        operator,
        `SELECT /*+ ${hint}(b) */ count(*), sum(b.id) FROM ${WIDE} a JOIN ${WIDE} b ON a.label = b.label`,
        [String(ROWS), SUM_OF_IDS],
      ));

    it(`joins by ${hint} when one key alone is too large`, () =>
      assertSpills(
        'Join',
        `SELECT /*+ ${hint}(b) */ count(*), count(b.id), max(length(b.label)) FROM range(3) a LEFT JOIN ${WIDE} b ON a.id = b.id / ${ROWS}`,
        [String(ROWS + 2), String(ROWS), '33'],
      ));
  }

  it('refuses what cannot fit by name, and goes on', async () => {
    await assert.rejects(session.rows(`SELECT max(repeat('x', 80000000 + id::int)) FROM range(2)`), { code: '53200' });
    assert.deepEqual(await session.rows('SELECT count(*) FROM range(10)'), [['10']]);
  });
});
