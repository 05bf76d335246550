import assert from 'node:assert/strict';
import { FLOAT8, INT4, TEXT } from '../../dist/catalog/types/type.js';
import { nodesOf } from '../../dist/planner/logical/tree.js';
import { outline, planOf, table } from './planning.js';
import { QueryGenerator } from './query-generator.js';

// CASES=5000 makes a long run.
const CASES = Number(process.env.CASES ?? 40);

/** A fact table that claims to be large, and two small ones. Keys repeat, miss and are NULL; any table may be empty. */
function tablesOf(random) {
  const cell = () => (random.chance(15) ? null : random.below(4));
  const make = (name, types, most, rows) =>
    table(
      name,
      types,
      Array.from({ length: random.chance(5) ? 0 : 2 + random.below(most) }, () =>
        Object.values(types).map((type) => (type === TEXT ? random.pick(['x', 'y', null]) : cell())),
      ),
      { rows, columns: Object.keys(types).map(() => ({ distinct: 100 })) },
    );
  return [
    make('f', { k: INT4, j: INT4, q: INT4, v: INT4, r: FLOAT8 }, 14, 1e7),
    make('d', { dk: INT4, n: INT4, name: TEXT }, 4, 100),
    make('e', { ek: INT4, m: INT4 }, 4, 100),
  ];
}

const count = (plan, test) => nodesOf(plan).filter(test).length;
const factScans = (plan) => count(plan, (node) => node.table?.name === 'f');
const aggregates = (plan) => count(plan, ({ kind }) => kind === 'aggregate');
const planned = (sql, seed = 1) => planOf(sql, tablesOf(new QueryGenerator(seed)));

/** Each query must keep its rows, and the rule must change a good share of the plans but not all. */
function keepsRows(write, hasFired) {
  it('keep the rows of generated queries', async function () {
    this.timeout(10_000 + 50 * CASES);
    let fired = 0;
    for (let seed = 0; seed < CASES; seed++) {
      const sql = write(new QueryGenerator(seed + 1e6));
      try {
        if (hasFired(await planned(sql, seed), sql)) fired++;
      } catch (error) {
        error.message = `seed ${seed}: ${sql}\n${error.message}`;
        throw error;
      }
    }
    assert.ok(fired > CASES / 8 && fired < CASES, `it fired for ${fired} queries`);
  });
}

function measures(measure, cases) {
  for (const [title, sql, expected] of cases)
    it(title, async () => assert.equal(measure(await planned(sql)), expected));
}

describe('one-row aggregates of the same tables', () => {
  measures(factScans, [
    ['share a scan', 'SELECT (SELECT sum(v) FROM f WHERE q = 1), (SELECT count(*) FROM f WHERE q > 1)', 1],
    [
      'compute an argument only for their own rows',
      'SELECT (SELECT sum(6 / q) FROM f WHERE q > 0), (SELECT count(*) FROM f WHERE q = 0)',
      1,
    ],
    [
      'stay apart when a filter can fail',
      'SELECT (SELECT sum(v) FROM f WHERE q > 0 AND 6 / q > 2), (SELECT count(*) FROM f)',
      2,
    ],
    [
      'stay apart when a filter is volatile',
      'SELECT (SELECT sum(v) FROM f WHERE random() < 2), (SELECT count(*) FROM f WHERE random() < 2)',
      2,
    ],
    [
      'stay apart when they join by other keys',
      'SELECT (SELECT sum(v) FROM f, d WHERE k = dk), (SELECT sum(v) FROM f, d WHERE j = dk)',
      2,
    ],
    [
      'stay apart when they filter different tables',
      'SELECT (SELECT sum(v) FROM f, d WHERE k = dk AND n = 1), (SELECT sum(v) FROM f, d WHERE k = dk AND q = 1)',
      2,
    ],
  ]);

  keepsRows(
    ({ pick, chance }) => {
      const from = pick(['f WHERE true', 'f, d WHERE k = dk', '(SELECT q, coalesce(v, j) AS v FROM f) g WHERE true']);
      const call = () =>
        pick(['count(*)', 'avg(v)', 'count(DISTINCT v)', 'sum(DISTINCT v) + 1', 'min(q) FILTER (WHERE v > 1)']);
      const test = () => pick(['true', 'q = 1', 'q > 1', 'q IS NULL', 'q < 3 AND v <> 2', 'q > 0 AND 6 / q > 2']);
      const totals = () => `(SELECT ${call()} AS c FROM ${from} AND ${test()})`;
      return chance(50)
        ? `SELECT m, CASE WHEN ${totals()} > m THEN ${totals()} ELSE ${totals()} END FROM e`
        : `SELECT * FROM ${totals()} a JOIN e ON m <= a.c JOIN ${totals()} b ON b.c >= ek, ${totals()} c`;
    },
    (plan) => factScans(plan) === 1,
  );
});

describe('early aggregates', () => {
  const PIVOT = [1, 2, 3].map((value) => `sum(CASE WHEN q = ${value} THEN v END)`).join();
  measures(outline, [
    [
      'come before a join that adds text',
      'SELECT name, sum(v) FROM f, d WHERE k = dk GROUP BY name',
      'aggregate(inner[k = dk](aggregate(f), d))',
    ],
    ['come before conditions on few values', `SELECT ${PIVOT} FROM f`, 'aggregate(aggregate(f))'],
    [
      'shrink the rows that a semi join looks among',
      'SELECT * FROM e WHERE m IN (SELECT n FROM f, d WHERE k = dk)',
      'semi[m = n](e, inner[k = dk](aggregate(f), d))',
    ],
  ]);
  measures(aggregates, [
    ['are not made where they save little', 'SELECT n, sum(v) FROM f, d WHERE k = dk GROUP BY n', 1],
    ['are not made before a selective join', 'SELECT name, sum(v) FROM f, d WHERE k = dk AND n = 1 GROUP BY name', 1],
    ['are not made of what can fail', 'SELECT name, sum(6 / (v + 1)) FROM f, d WHERE k = dk GROUP BY name', 1],
    ['are not made by floats', 'SELECT name, r, sum(v) FROM f, d WHERE k = dk GROUP BY name, r', 1],
    ['do not sum floats that a condition rejects', `SELECT ${PIVOT.replaceAll('THEN v', 'THEN r')} FROM f`, 1],
  ]);

  keepsRows(
    ({ pick, list }) => {
      const call = () =>
        pick([
          `${pick(['sum', 'count', 'min', 'avg'])}(${pick(['v', 'v', 'coalesce(v, 1)'])})`,
          `${pick(['sum', 'count', 'max'])}(CASE WHEN ${pick(['n = 1', 'q > n', 'q = 2'])} THEN v ${pick(['', 'ELSE 0'])} END)`,
          `${pick(['count(*)', 'sum(v)'])} FILTER (WHERE ${pick(["name = 'x'", 'q > 1', 'q IS NULL'])})`,
          pick(['count(*)', 'max(n)', 'sum(n)', 'count(DISTINCT q)']),
        ]);
      const from = pick([
        'f JOIN d ON k = dk',
        'f LEFT JOIN d ON k = dk',
        'd LEFT JOIN f ON k = dk',
        'f FULL JOIN d ON k = dk',
        `f JOIN d ON k = dk ${pick(['', 'LEFT'])} JOIN e ON ${pick(['j', 'n'])} = ek`,
        'd LEFT JOIN (f JOIN e ON j = ek) ON k = dk',
        `f JOIN d ON k = dk WHERE j ${pick(['', 'NOT'])} IN (SELECT ek FROM e)`,
      ]);
      const keys = pick(['name', 'name, q', 'dk', 'ROLLUP (name, n)', '()']);
      return pick([
        ...Array(4).fill(`SELECT ${list(pick([1, 2, 4]), call)} FROM ${from} GROUP BY ${keys}`),
        `SELECT ek, m ${pick(['', 'NOT'])} IN (SELECT n + 1 FROM ${from}) FROM e`,
      ]);
    },
    (plan) =>
      nodesOf(plan).some(
        (node) => node.kind === 'join' && [node.left, node.right].some((side) => aggregates(side) > 0),
      ),
  );
});

describe('aggregates of the outer rows', () => {
  const compared = (call, outer = '', inner = '') =>
    `SELECT k, v FROM f, d WHERE k = dk AND n = 1 ${outer} AND v <= (SELECT ${call} FROM f WHERE k = dk ${inner})`;
  measures(factScans, [
    ['become a window', compared('avg(v)'), 1],
    ['become a window under the same filters', compared('min(v)', 'AND q > 0', 'AND q > 0'), 1],
    ['stay when repeated rows would count', compared('sum(v)'), 2],
    ['stay when the outer rows are fewer', compared('avg(v)', 'AND q > 0'), 2],
    ['stay when the outer rows are more', compared('avg(v)', '', 'AND q > 0'), 2],
    ['stay when the outer rows are many', compared('avg(v)').replace('AND n = 1', ''), 2],
  ]);

  keepsRows(
    ({ pick, chance }) => {
      const test = () => pick(['true', 'q > 0', 'k < 3', 'q = m']);
      const own = test();
      const call = pick(['avg(v)', 'max(v)', 'min(q) + 1', 'avg(q)', 'count(*)']);
      const link = pick(['g.k = dk', 'g.k = dk', 'g.k = f.k', 'g.k = n', 'g.j = dk']);
      return `SELECT * FROM f, d, e WHERE k = dk AND j = ek AND n IN (1, 2) AND ${own} AND v <=
        (SELECT ${call} FROM f g, e WHERE ek = j AND ${link} AND ${chance(80) ? own : test()})`;
    },
    (plan) => factScans(plan) === 1,
  );
});

const kindsSaving = (plan) =>
  nodesOf(plan)
    .map(({ kind }) => kind)
    .filter((kind) => kind === 'shared' || kind === 'window')
    .join();

describe('totals beside groups', () => {
  const compared = (call, own, other) =>
    `SELECT k, ${call} FROM f WHERE ${own} GROUP BY k HAVING ${call} * 4 > (SELECT ${call} FROM f WHERE ${other})`;
  const plain = compared('sum(v)', 'q > 0', 'q > 0');
  measures(kindsSaving, [
    ['are merged from the groups by a window', plain, 'window'],
    ['are merged from a stored copy of many groups', plain.replace('BY k', 'BY k, q, j'), 'shared,shared'],
    [
      'are computed once if volatile',
      plain.replace('SELECT sum(v)', 'SELECT sum(v) + floor(random())'),
      'shared,shared',
    ],
    ['are not merged over other rows', compared('sum(v)', 'q > 0', 'q > 1'), ''],
    ['are not, for a call that cannot be merged', compared('count(DISTINCT v)', 'true', 'true'), ''],
  ]);

  keepsRows(
    ({ pick }) => {
      const test = () => pick(['q > 0', 'q > 0', 'q > 0', 'q > 0 AND k <> 1']);
      const rows = compared(pick(['count(*)', 'min(v)', 'avg(v)', 'sum(v) FILTER (WHERE j > 0)']), test(), test());
      return `SELECT * FROM (${rows.replace('BY k', pick(['BY k', 'BY k, q, j']))}) g WHERE ${pick(['true', 'true', 'k = 2'])}`;
    },
    (plan) => kindsSaving(plan) !== '',
  );
});

describe('groups that are written twice', () => {
  const GROUPS = 'SELECT k, q, sum(v) FROM f WHERE j > 0 GROUP BY k, q';
  const beside = (other) => `SELECT * FROM (${GROUPS}) a, (${other}) b`;
  measures(kindsSaving, [
    ['are shared', beside(GROUPS), 'shared,shared'],
    ['are shared when one has more calls', beside(GROUPS.replace('sum', 'count(*), sum')), 'shared,shared'],
    ['are not, over other rows', beside(GROUPS.replace('j > 0', 'j > 1')), ''],
    ['are not, by fewer keys', beside('SELECT k, sum(v) FROM f WHERE j > 0 GROUP BY k'), ''],
    ['are not, by one of the keys twice', beside('SELECT k, sum(v) FROM f WHERE j > 0 GROUP BY k, k + 0'), ''],
    ['are not, with another call', beside(GROUPS.replace('sum', 'max')), ''],
  ]);

  keepsRows(
    ({ pick }) => {
      const keys = pick(['k, q', 'q, k', 'q, k', 'k, j']);
      const calls = pick(['sum(v)', 'min(v), sum(v)', 'count(DISTINCT v), sum(v), avg(j)', 'sum(j)']);
      return beside(`SELECT ${keys}, ${calls} FROM f WHERE ${pick(['j > 0', '0 < j', 'j >= 0'])} GROUP BY ${keys}`);
    },
    (plan) => kindsSaving(plan) !== '',
  );
});

describe('shared unions', () => {
  const tagged = (how, first, second, third = second) =>
    `WITH c AS ${how} (SELECT 'f' AS tag, k, sum(v) AS s FROM f GROUP BY k UNION ALL SELECT 'd', dk, sum(n) FROM d GROUP BY dk)
     SELECT * FROM c a, c b, c WHERE a.k = b.k AND b.s >= c.s AND a.${first} AND b.${second} AND c.${third}`;
  const shared = (plan) => count(plan, ({ kind }) => kind === 'shared');
  measures(factScans, [
    ['leave each use the branch that it picks', tagged('', "tag = 'f'", "tag = 'd'"), 1],
    ['stay whole when they must', tagged('MATERIALIZED', "tag = 'f'", "tag = 'd'"), 3],
  ]);
  measures(shared, [
    ['share a branch among its readers alone', tagged('', "tag = 'f'", "tag = 'd'"), 2],
    ['stay whole when no use picks a branch', tagged('', 'k = 1', 'k > 0'), 3],
  ]);

  keepsRows(
    ({ pick }) => {
      const test = () => pick(["tag = 'f'", "tag = 'd'", "tag <> 'd'", "tag = 'z'", 'k > 0', 's IS NOT NULL']);
      return tagged('', test(), test(), test());
    },
    (plan) => factScans(plan) < 3,
  );
});
