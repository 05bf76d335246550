import assert from 'node:assert/strict';
import { nodesOf } from '../../dist/planner/logical/tree.js';
import { outline, planOf } from './planning.js';
import { planned, plans, TABLES } from './tables.js';

const aggregateOf = async (sql) => nodesOf(await planned(sql)).find(({ kind }) => kind === 'aggregate');

describe('aggregates', () => {
  it('share sums and counts with averages', async () => {
    const { calls } = await aggregateOf('SELECT avg(a), sum(a), count(*), avg(b), count(b) FROM t');
    assert.deepEqual(
      calls.map(({ fn }) => fn),
      ['sum(int4)', 'count()', 'sum(int4)', 'count(any)'],
    );
  });

  plans(
    'average numerics, floats and no rows',
    'SELECT avg(n), avg(big), avg(big::float4), avg(n) FILTER (WHERE big > 5) FROM typed',
    'aggregate(typed)',
  );

  it('drop constant keys, but never the last key', async () => {
    assert.equal((await aggregateOf('SELECT count(*) FROM t GROUP BY 1 + 1, a')).groups.length, 1);
    assert.equal((await aggregateOf('SELECT count(*) FROM t WHERE a > 9 GROUP BY 1 + 1, 2 + 2')).groups.length, 1);
  });

  plans(
    'take two levels for DISTINCT',
    'SELECT count(DISTINCT a), avg(DISTINCT a), sum(b), count(*) FROM t',
    'aggregate(aggregate(t))',
  );
  plans(
    'count 0 in two levels over no rows',
    'SELECT count(DISTINCT a), count(*) FROM t WHERE a > 9',
    'aggregate(aggregate(filter[a > 9](t)))',
  );
  plans(
    'expand for several DISTINCT arguments',
    'SELECT count(DISTINCT a), sum(DISTINCT b) FILTER (WHERE a > 0), count(*) FROM t GROUP BY a > 1',
    'aggregate(aggregate(expand(t)))',
  );
  plans(
    'mark first rows beside a call that cannot be merged',
    'SELECT count(DISTINCT a), bit_xor(b) FROM t',
    'aggregate(window(t))',
  );
  plans('drop a DISTINCT of distinct rows', 'SELECT DISTINCT a, sum(b) FROM t GROUP BY a', 'aggregate(t)');
  plans('keep a DISTINCT of part of a key', 'SELECT DISTINCT a FROM t GROUP BY a, b', 'aggregate(aggregate(t))');
  plans('ignore DISTINCT in min and max', 'SELECT min(DISTINCT a), max(DISTINCT b) FROM t', 'aggregate(t)');

  describe('with several DISTINCT arguments over a large table', () => {
    const large = { ...TABLES[0], statistics: { rows: 1e6, columns: [{ distinct: 1000 }, { distinct: 1000 }] } };
    const CALLS = 'count(DISTINCT a), sum(DISTINCT b) FILTER (WHERE a > 0), count(*), min(b)';
    const shape = async (rest, table = large) => outline(await planOf(`SELECT ${CALLS} FROM t ${rest}`, [table]));

    it('read it once for each', async () => {
      for (const rest of ['', 'GROUP BY a > 1', 'GROUP BY b'])
        assert.equal(await shape(rest), 'aggregate(union(aggregate(t), aggregate(t)))');
      assert.match(await shape('WHERE a <> 2'), /union/);
    });

    it('read it once if that is dear, or could give other rows', async () => {
      for (const rest of ['WHERE a = 2', 'WHERE abs(a) <> 2', 'GROUP BY random() > 2'])
        assert.match(await shape(rest), /expand/, rest);
      assert.match(await shape('', { ...large, format: { name: 'csv', options: {} } }), /expand/);
    });
  });

  describe('of grouping sets', () => {
    const FIRST = 'aggregate(union(expand(aggregate(t)), values))';
    plans(
      'group by all keys first',
      'SELECT a, b, count(*), avg(a), max(b) FILTER (WHERE a > 1) FROM t GROUP BY ROLLUP (a, b)',
      FIRST,
    );
    plans(
      'keep the row of an empty set',
      'SELECT a, count(*), sum(b) FROM t WHERE a > 9 GROUP BY ROLLUP (a)',
      'aggregate(union(expand(aggregate(filter[a > 9](t))), values))',
    );
    plans(
      'need no empty set, and no call',
      'SELECT a, b + 1 FROM t GROUP BY a, CUBE (b + 1)',
      'aggregate(expand(aggregate(t)))',
    );
    plans(
      'expand rows for a call that cannot be merged',
      'SELECT a, bit_xor(b) FROM t GROUP BY a, ROLLUP (b)',
      'aggregate(expand(t))',
    );
    plans(
      'expand rows for sets that share no key',
      'SELECT a, b, count(*) FROM t GROUP BY GROUPING SETS (a, b)',
      'aggregate(expand(t))',
    );
  });

  describe('below a join', () => {
    const sized = (table, rows) => ({
      ...table,
      statistics: { rows, columns: [{ distinct: 1000 }, { distinct: 1000 }] },
    });
    const tables = [sized(TABLES[0], 1000), sized(TABLES[1], 1e6)];
    const shape = async (calls, rest = '') =>
      outline(await planOf(`SELECT a, ${calls} FROM t LEFT JOIN u ON a = x ${rest} GROUP BY a`, tables));

    it('shrink the side that has many rows for each key', async () => {
      assert.equal(await shape('count(y), count(*), sum(y), min(y)'), 'aggregate(left[a = x](t, aggregate(u)))');
    });

    it('stay above it for a call that reads padded rows or the other side', async () => {
      assert.equal(await shape('sum(coalesce(y, 1))'), 'aggregate(left[a = x](t, u))');
      assert.equal(await shape('sum(b)'), 'aggregate(left[a = x](t, u))');
    });

    it('stay above it when it drops most rows', async () => {
      assert.equal(await shape('count(y)', 'WHERE b = 1'), 'aggregate(left[a = x](filter[b = 1](t), u))');
    });
  });
});
