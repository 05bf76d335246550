// Seeded window calls over every kind of frame, in memory and spilled, against PGlite.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { sharedPostgres } from '../catalog/oracle.js';
import { startServer } from '../support/server.js';

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS_TIMES ?? 1);

/** The same scattered values in both systems, with NULL for about one row in `nullEvery`. */
const drawn = (salt, bound, nullEvery) =>
  `CASE WHEN (i * i + ${salt} * i) % 101 % ${nullEvery} > 0 THEN (i * i * ${salt} + i) % 10007 % ${bound} END::int`;

const rowsUpTo = (count) => `
  SELECT i::int AS id, ${drawn(3, 3, 9)} AS few, ${drawn(5, 150, 30)} AS part, ${drawn(7, 40, 8)} - 20 AS whole,
    ${drawn(11, 900, 12)} * 10000000000 AS big, (${drawn(13, 300, 7)} * 0.25)::numeric(8, 2) AS amount,
    ${drawn(17, 60, 9)} * 0.5::float8 AS ratio, date '2024-01-01' + ${drawn(19, 90, 10)} AS day,
    timestamp '2024-03-01' + ${drawn(23, 200, 10)} * interval '5 hours' AS moment,
    ${drawn(29, 50, 10)} * interval '7 hours' AS span, 'w' || ${drawn(31, 500, 4)} AS word
  FROM generate_series(1::bigint, ${count}) i`;

const DISTANCES = {
  whole: ['0', '3', '100'],
  big: ['10000000000', '55000000000'],
  amount: ['0.25', '1.125', '9'],
  ratio: ['0.5', '2.25'],
  day: ["'1 day'", "'60 hours'", "'1 month'"],
  moment: ["'5 hours'", "'2 days'"],
  span: ["'7 hours'", "'1 day'"],
};

/** These give the same in any order of peers. */
const ANY_ORDER = [
  ...['rank()', 'dense_rank()', 'percent_rank()', 'cume_dist()', 'count(*)', 'count(word)', 'sum(whole)', 'sum(big)'],
  ...['sum(amount) FILTER (WHERE few = 1)', 'sum(ratio)', 'avg(ratio)', 'min(word)', 'max(word)', 'max(day)'],
  ...['min(amount)', 'max(span)', 'bit_xor(id)', 'bool_and(whole < 15)', 'count(*) FILTER (WHERE whole > 0)'],
];
const ONE_ORDER = [
  ...['row_number()', 'ntile(7)', 'lag(word)', 'lead(amount, 3, 0.00)', 'lag(day, whole)', 'first_value(word)'],
  ...['last_value(big)', 'nth_value(span, 3)', 'nth_value(id, few + 1)'],
];

const pick = (items) => fc.constantFrom(...items);

/** Two of the five kinds of bound, in an order that SQL allows. */
function bounds(distance) {
  const kinds = [
    fc.constant('UNBOUNDED PRECEDING'),
    distance.map((size) => `${size} PRECEDING`),
    fc.constant('CURRENT ROW'),
    distance.map((size) => `${size} FOLLOWING`),
    fc.constant('UNBOUNDED FOLLOWING'),
  ];
  return fc
    .integer({ min: 0, max: 3 })
    .chain((start) =>
      fc.tuple(
        kinds[start],
        fc.integer({ min: Math.max(start, 1), max: 4 }).chain((end) => kinds[end]),
      ),
    )
    .map(([start, end]) => `BETWEEN ${start} AND ${end}`);
}

const windowCall = (partitions) =>
  fc
    .tuple(pick(['ROWS', 'GROUPS', 'RANGE']), pick(Object.keys(DISTANCES)), fc.boolean())
    .chain(([unit, key, breaksTies]) => {
      const isTotal = unit === 'ROWS' || (unit === 'GROUPS' && breaksTies);
      return fc
        .tuple(
          pick(isTotal ? [...ANY_ORDER, ...ONE_ORDER] : ANY_ORDER),
          pick(partitions),
          pick(['', 'DESC', 'NULLS FIRST', 'DESC NULLS LAST']),
          bounds(pick(unit === 'RANGE' ? DISTANCES[key] : ['0', '1', '2', '9'])),
          pick(['', '', '', 'EXCLUDE CURRENT ROW', 'EXCLUDE GROUP', 'EXCLUDE TIES']),
        )
        .map(([call, partition, direction, frame, exclusion]) => {
          const order = `ORDER BY ${key} ${direction}${isTotal ? ', id' : ''}`;
          return `${call} OVER (${partition} ${order} ${unit} ${frame} ${exclusion})`;
        });
    });

describe('window functions', function () {
  this.timeout(60_000 * RUNS);
  let postgres;
  let server;
  let session;

  before(async () => {
    [postgres, server] = await Promise.all([sharedPostgres(), startServer({ executors: 1 })]);
    session = await server.connect();
    const tables = `CREATE TABLE small AS ${rowsUpTo(150)}; CREATE TABLE large AS ${rowsUpTo(9000)}`;
    await Promise.all([postgres.exec(tables), session.rows(tables)]);
  });

  after(async () => {
    await session?.end();
    await Promise.all([server?.stop(), postgres?.exec('DROP TABLE IF EXISTS small, large')]);
  });

  async function compare(table, calls) {
    const sql = `SELECT concat_ws('|', id, ${calls.map((call) => `coalesce((${call})::text, '-')`)}) FROM ${table} ORDER BY id`;
    const expected = (await postgres.query(sql, [], { rowMode: 'array' })).rows;
    for (const spillAfter of [1_000_000, 40]) {
      await session.rows(`SET spark.shuffle.spill.numElementsForceSpillThreshold = ${spillAfter}`);
      const actual = await session.rows(sql);
      const at = Math.max(
        0,
        expected.findIndex(([row], i) => row !== actual[i]?.[0]),
      );
      assert.deepEqual(
        [actual.length, actual[at]],
        [expected.length, expected[at]],
        `spilling after ${spillAfter}: ${sql}`,
      );
    }
  }

  async function compareSamples(table, call, queries) {
    const samples = fc.sample(fc.array(call, { minLength: 1, maxLength: 4 }), { seed: SEED, numRuns: queries * RUNS });
    for (const calls of samples) await compare(table, calls);
  }

  it('agree on every kind of frame', () =>
    compareSamples('small', windowCall(['', 'PARTITION BY few', 'PARTITION BY id % 2, few']), 25));

  it('agree on many partitions that fill several batches', () =>
    compareSamples('large', windowCall(['PARTITION BY part']), 2));

  it('agree on a partition that is longer than a batch', async () => {
    await compare('large', [
      'rank() OVER (ORDER BY whole)',
      'dense_rank() OVER (ORDER BY whole)',
      'sum(big) OVER (ORDER BY whole)',
    ]);
    await compare('large', [
      'min(word) OVER (ORDER BY id ROWS BETWEEN 5 PRECEDING AND 3 FOLLOWING EXCLUDE CURRENT ROW)',
      'sum(whole) OVER (ORDER BY id RANGE BETWEEN 5000 PRECEDING AND 10 PRECEDING)',
      'lead(word, 4500) OVER (ORDER BY id)',
    ]);
  });
});
