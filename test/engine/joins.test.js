// Every strategy, for every join type that it can serve, against DuckDB.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { drawn, startPeers } from './peer.js';

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS_TIMES ?? 1);

const table = (name, rows, spread) => `
  SELECT i AS id, k::int AS dense, k * 1000000000007 AS sparse, ${drawn(`${name} full`, spread)} AS full_key,
    CASE WHEN k % 3 = 0 THEN 'é' || k ELSE 'a rather long key number ' || k END AS label,
    (k / 4.0)::decimal(12, 2) AS amount, (k * 1e15)::decimal(30, 4) AS wide, (k - 5) * 0.5::double AS ratio,
    DATE '2000-01-01' + k::int AS day, ${drawn(`${name} small`, 3, 9)} AS small, ${drawn(`${name} v`, 100, 11)} AS v
  FROM (SELECT i, CASE WHEN i % 97 = 0 THEN 7 ELSE ${drawn(name, spread, 13)} END AS k FROM range(${rows}) t(i))`;

const TABLES = { big: table('big', 9000, 6000), middle: table('middle', 5000, 4000), little: table('little', 150, 90) };

const KEYS = [
  ['dense'],
  ['sparse'],
  ['full_key'],
  ['id'],
  ['label'],
  ['amount'],
  ['wide'],
  ['ratio'],
  ['day'],
  ['dense', 'small'],
  ['label', 'small', 'amount'],
];
const PAIRS = ['inner', 'left', 'right', 'full'];
const FILTERS = ['semi', 'anti', 'mark'];
const NULL_AWARE = ['not in', 'in'];

const STRATEGIES = [
  { name: 'BroadcastHashJoin', hint: 'BROADCAST', types: ['inner', 'left', 'right', ...FILTERS, ...NULL_AWARE] },
  { name: 'ShuffledHashJoin', hint: 'SHUFFLE_HASH', types: [...PAIRS, ...FILTERS] },
  { name: 'SortMergeJoin', hint: 'MERGE', types: [...PAIRS, ...FILTERS] },
  { name: 'BroadcastNestedLoopJoin', hint: 'BROADCAST', types: [...PAIRS, ...FILTERS], hidesKeys: true },
  { name: 'CartesianProduct', hint: 'SHUFFLE_REPLICATE_NL', types: ['inner'] },
];

const cases = fc.record({
  tables: fc.constantFrom(['big', 'middle'], ['middle', 'big'], ['big', 'little'], ['little', 'middle']),
  keys: fc.constantFrom(...KEYS),
  nullSafe: fc.constantFrom(false, false, false, true),
  residual: fc.constantFrom('', '', 'AND l.v < r.v', 'AND (l.v + r.v) % 3 = 0'),
  rightFilter: fc.constantFrom('true', 'true', 'true', 'dense IS NOT NULL', 'id % 50 = 1', 'id * 2 < 0'),
  hintsLeft: fc.boolean(),
  partitions: fc.constantFrom(1, 3, 16),
});

function queryFor({ name, hint, hidesKeys }, type, { tables, keys, nullSafe, residual, rightFilter, hintsLeft }) {
  const isProduct = hidesKeys || name === 'CartesianProduct';
  const [left, right] = isProduct && !tables.includes('little') ? [tables[0], 'little'] : tables;
  const equal = (key) =>
    hidesKeys
      ? `l.${key} <= r.${key} AND l.${key} >= r.${key}`
      : `l.${key} ${nullSafe && keys.length > 1 ? 'IS NOT DISTINCT FROM' : '='} r.${key}`;
  const on = `${keys.map(equal).join(' AND ')} ${residual}`;
  const source = `(SELECT * FROM ${right} WHERE ${rightFilter}) r`;
  if (PAIRS.includes(type)) {
    const buildsLeft = name === 'BroadcastHashJoin' && type !== 'inner' ? type === 'right' : hintsLeft;
    return `SELECT /*+ ${hint}(${buildsLeft ? 'l' : 'r'}) */ l.id, l.label, r.id, r.wide FROM ${left} l ${type} JOIN ${source} ON ${on}`;
  }
  const outer = hintsLeft && name !== 'BroadcastHashJoin' ? `/*+ ${hint}(l) */` : '';
  const inner = outer ? '' : `/*+ ${hint}(r) */`;
  const exists = `EXISTS (SELECT ${inner} 1 FROM ${source} WHERE ${on})`;
  const among = `l.${keys[0]} IN (SELECT r.${keys[0]} FROM ${source})`;
  const test = { semi: exists, anti: `NOT ${exists}`, 'not in': `NOT ${among}` }[type];
  return `SELECT ${outer} l.id, ${test ? 'l.label' : type === 'in' ? among : exists} FROM ${left} l WHERE ${test ?? 'true'}`;
}

describe('joins', function () {
  this.timeout(120_000);
  let peers;
  before(async () => (peers = await startPeers(TABLES)));
  after(() => peers?.stop());

  it('finds pairs of integers too far apart to pack, unique or not, in any order', async () => {
    await peers.set({ 'spark.shuffle.spill.numElementsForceSpillThreshold': 2 ** 31 - 1 });
    const pairs = (first, second, from = 'big') => `(SELECT id, ${first} AS a, ${second} AS b FROM ${from})`;
    const far = '(id % 5) * 1000000000007';
    for (const [first, second] of [
      ['id / 4', far],
      ['id % 2001', `nullif(${far}, 0)`],
      ['nullif(id / 3, 7)', '(id % 3 * 500000000)::int'],
      ['id / 6', far],
      ['CASE WHEN id < 99 THEN 0 ELSE id END', 'id * 1000000000007'],
    ]) {
      const probe = pairs(first, `CASE WHEN id % 11 = 0 THEN 0 ELSE ${second} END`, 'middle');
      const build = pairs(first, second);
      for (const sql of [
        `SELECT /*+ BROADCAST(r) */ l.id, r.id FROM ${probe} l LEFT JOIN ${build} r ON l.b = r.b AND l.a = r.a`,
        `SELECT id FROM ${probe} l WHERE EXISTS (SELECT /*+ BROADCAST(r) */ 1 FROM ${build} r WHERE l.a = r.a AND l.b = r.b)`,
      ])
        assert.ok((await peers.assertSame(sql)) > 0, sql);
    }
  });

  for (const [s, strategy] of STRATEGIES.entries()) {
    for (const [t, type] of strategy.types.entries()) {
      it(`${strategy.name} answers ${type} joins as DuckDB does`, async () => {
        let rows = 0;
        let spilled = false;
        for (const [i, choice] of fc
          .sample(cases, { seed: SEED * 1000 + s * 10 + t, numRuns: 8 * RUNS, unbiased: true })
          .entries()) {
          const forcesSpill = i % 4 >= 2;
          const settings = {
            'spark.sql.adaptive.enabled': i % 2 === 0,
            'spark.shuffle.spill.numElementsForceSpillThreshold': forcesSpill ? 20 : 2 ** 31 - 1,
            'spark.sql.shuffle.partitions': choice.partitions,
            'spark.sql.files.maxPartitionBytes': '64k',
          };
          await peers.set(settings);
          const sql = queryFor(strategy, type, choice);
          assert.match(await peers.plan(`EXPLAIN ${sql}`), new RegExp(strategy.name), sql);
          rows += await peers.assertSame(sql, { label: JSON.stringify(settings) });
          if (forcesSpill && !spilled) spilled = /spilled/.test(await peers.plan(`EXPLAIN ANALYZE ${sql}`));
        }
        assert.ok(rows > 0, 'every case was empty');
        assert.ok(spilled, 'no case spilled');
      });
    }
  }
});
