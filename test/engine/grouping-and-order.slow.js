// Aggregates and sorts over every storage, in memory and spilled, against DuckDB.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { drawn, startPeers } from './peer.js';

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS_TIMES ?? 1);

const FACTS = `
  SELECT i AS id, ${drawn('few', 5, 7)}::int AS few, ${drawn('many', 30_000, 50)} - 15000 AS many,
    ${drawn('flag', 2, 5)} = 1 AS flag, (${drawn('ratio', 400, 9)} - 200) * 0.25::double + 0.125 AS ratio,
    ((${drawn('amount', 1e6, 9)} - 500000) * 0.01)::decimal(15, 2) AS amount,
    ((${drawn('wide', 2000, 9)} - 1000)::hugeint * 10000000000000000000)::decimal(30, 0) AS wide,
    repeat('ab', ${drawn('prefix', 12, 15)}::int) || ['', 'é', 'z', '😀'][1 + ${drawn('end', 4)}] || ${drawn('tail', 40)} AS label,
    repeat('x', 500) || ${drawn('long', 50)} AS long_text, DATE '1999-12-31' + ${drawn('day', 900, 20)}::int AS day
  FROM range(45000) t(i)`;

const COLUMNS = ['few', 'many', 'flag', 'ratio', 'amount', 'wide', 'label', 'day'];
const CALLS = [
  ...[
    'count(*)',
    'count(label)',
    'sum(many)',
    'sum(amount)',
    'sum(wide)',
    'sum(few) FILTER (WHERE flag)',
    'bool_or(flag)',
  ],
  ...['min(label)', 'max(label)', 'min(day)', 'max(wide)', 'max(ratio)', 'min(amount) FILTER (WHERE few = 1)'],
  ...['count(DISTINCT few)', 'count(DISTINCT label)', `string_agg(few::text, ',' ORDER BY id DESC)`],
];

const orderKeys = fc
  .uniqueArray(fc.constantFrom(...COLUMNS, 'long_text'), { minLength: 1, maxLength: 3 })
  .chain((columns) =>
    fc.tuple(
      ...columns.map((column) =>
        fc.constantFrom('', 'DESC', 'NULLS FIRST', 'DESC NULLS LAST').map((way) => `${column} ${way}`),
      ),
    ),
  );

describe('grouping and order', function () {
  this.timeout(120_000);
  let peers;
  before(async () => (peers = await startPeers({ facts: FACTS }, { rowGroupRows: 10_000 })));
  after(() => peers?.stop());

  async function forEachCase(arbitrary, count, run) {
    for (const [i, choice] of fc.sample(arbitrary, { seed: SEED, numRuns: count * RUNS, unbiased: true }).entries()) {
      await peers.set({
        'spark.sql.adaptive.enabled': i % 2 === 0,
        'spark.shuffle.spill.numElementsForceSpillThreshold': i % 4 >= 2 ? 500 : 2 ** 31 - 1,
        'spark.sql.shuffle.partitions': 1 + (i % 3) * 2,
      });
      await run(choice);
    }
  }

  it('groups', () => {
    const cases = fc.tuple(fc.subarray(COLUMNS, { maxLength: 3 }), fc.subarray(CALLS, { minLength: 1, maxLength: 4 }));
    return forEachCase(cases, 20, ([keys, calls]) =>
      peers.assertSame(`SELECT ${[...keys, ...calls]} FROM facts GROUP BY ${keys.join() || '()'}`),
    );
  });

  it('sorts', () =>
    forEachCase(orderKeys, 16, (keys) =>
      peers.assertSame(`SELECT id, label FROM facts ORDER BY ${keys}, id`, { ordered: true }),
    ));

  it('takes the top rows', () => {
    const cases = fc.tuple(orderKeys, fc.constantFrom(1, 10, 5000), fc.constantFrom(0, 3, 4500));
    return forEachCase(cases, 12, ([keys, count, offset]) =>
      peers.assertSame(`SELECT id, label FROM facts ORDER BY ${keys}, id LIMIT ${count} OFFSET ${offset}`, {
        ordered: true,
      }),
    );
  });

  it('says when it has spilled', async () => {
    await peers.set({ 'spark.shuffle.spill.numElementsForceSpillThreshold': 500 });
    assert.match(
      await peers.plan('EXPLAIN ANALYZE SELECT many, count(*) FROM facts GROUP BY many'),
      /HashAggregate.*spilled/,
    );
    assert.match(await peers.plan('EXPLAIN ANALYZE SELECT id FROM facts ORDER BY label'), /Sort.*spilled/);
  });
});
