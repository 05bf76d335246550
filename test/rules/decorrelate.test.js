import assert from 'node:assert/strict';
import { nodesOf } from '../../dist/planner/logical/tree.js';
import { interpret } from './interpreter.js';
import { bind, optimized } from './planning.js';
import { planned, plans, TABLES } from './tables.js';

const rowsOf = async (sql) => interpret(optimized(await bind(sql, TABLES)));

describe('decorrelation', () => {
  plans(
    'makes EXISTS a semi join',
    'SELECT a FROM t WHERE EXISTS (SELECT FROM u WHERE x = a AND y > 0)',
    'semi[x = a](t, filter[y > 0](u))',
  );
  plans(
    'makes NOT IN a plain anti join when there is no NULL',
    'SELECT a FROM t WHERE a NOT IN (SELECT x FROM u)',
    'anti[a = x](t, u)',
  );
  plans(
    'makes NOT IN null-aware when there may be one',
    'SELECT a FROM t WHERE a NOT IN (SELECT y FROM u)',
    'anti?[a = y](t, u)',
  );
  plans(
    'keeps the keys of a correlated NOT IN',
    'SELECT a FROM t WHERE b NOT IN (SELECT y FROM u WHERE x = a)',
    'anti[x = a AND coalesce(b = y, true)](t, u)',
  );
  plans('gives IN three values in the select list', 'SELECT b IN (SELECT y FROM u) FROM t', 'mark?[b = y](t, u)');
  plans(
    'needs only two under OR in a filter',
    'SELECT a FROM t WHERE a = 0 OR b IN (SELECT y FROM u)',
    'filter[a = 0 OR in](mark[b = y](t, u))',
  );
  plans(
    'counts 0 where nothing matches',
    'SELECT (SELECT count(*) FROM u WHERE x = a) FROM t',
    'left[a = x](t, aggregate(u))',
  );
  plans(
    'lets the join of a compared aggregate turn inner',
    'SELECT a FROM t WHERE b < (SELECT max(y) FROM u WHERE x = a)',
    'inner[a = x AND b < max](t, aggregate(u))',
  );
  plans(
    'pushes the outer values under an inequality',
    'SELECT (SELECT max(y) FROM u WHERE x < b) FROM t',
    'left[b <=> b](t, aggregate(inner[x < b](u, aggregate(t))))',
  );
  plans(
    'numbers rows for a correlated limit',
    'SELECT (SELECT y FROM u WHERE x = a ORDER BY y LIMIT 1) FROM t',
    'left[x = a](t, filter[row_number = 1](window(u)))',
  );
  plans(
    'pads a computed LATERAL column with NULL',
    'SELECT a, z FROM t LEFT JOIN LATERAL (SELECT coalesce(y, 9) AS z FROM u WHERE x = a) l ON true',
    'left[x = a](t, u)',
  );
  plans('needs no join for a subquery without FROM', 'SELECT (SELECT a + 1) FROM t', 't');
  plans(
    'shares an outer side that two runs could give differently, and keeps its order',
    'SELECT (SELECT max(y) FROM u WHERE x < a) FROM (SELECT a FROM t ORDER BY a LIMIT 2) s',
    'sort(left[a = a](shared(limit(sort(t))), aggregate(inner[x < a](u, aggregate(shared(limit(sort(t))))))))',
  );

  it('fails on a second row of a scalar subquery', async () => {
    await assert.rejects(rowsOf('SELECT (SELECT y FROM u WHERE x = a) FROM t'), { code: '21000' });
  });

  it('runs a volatile subquery for each outer row, and an uncorrelated one once', async () => {
    const differentValues = async (sql) => new Set((await rowsOf(sql)).flat()).size;
    assert.equal(await differentValues('SELECT (SELECT max(random()) FROM u WHERE x >= a) FROM t'), 4);
    assert.equal(await differentValues('SELECT (SELECT random()) FROM t'), 1);
  });

  it('does not double the plan with each further subquery', async () => {
    const subqueries = Array.from({ length: 12 }, (_, i) => `(SELECT count(*) FROM u WHERE x < a + ${i})`);
    assert.ok(nodesOf(await planned(`SELECT ${subqueries} FROM t`)).length < 12 * 12);
  });

  describe('raises no error that nested evaluation would not', () => {
    const guarded = {
      'a second row behind a CASE': 'SELECT CASE WHEN a = 1 THEN (SELECT y FROM u WHERE x = a) END FROM t',
      'a second row behind an OR': 'SELECT a FROM t WHERE a = 2 OR (SELECT y FROM u WHERE x = a) = 1',
      'a second row behind COALESCE': 'SELECT coalesce(a, (SELECT y FROM u)) FROM t',
      'an aggregate of rows that no outer row matches': 'SELECT (SELECT sum(6 / y) FROM u WHERE x = a) FROM t',
      'a test of such rows': 'SELECT (SELECT count(*) FROM u WHERE x = a AND 6 / y > 1) FROM t',
      'a list of such rows': 'SELECT a FROM t WHERE b IN (SELECT 6 / y FROM u WHERE x = a)',
      'a LATERAL test of such rows':
        'SELECT n FROM t, LATERAL (SELECT count(*) AS n FROM u WHERE x = a AND 6 / y > 1) l',
      'an outer value behind a CASE': 'SELECT CASE WHEN a <> 0 THEN (SELECT max(y / a) FROM u) END FROM t',
      'an outer value behind a filter': 'SELECT (SELECT max(y / a) FROM u) FROM t WHERE a <> 0',
      'an operand behind a CASE': 'SELECT CASE WHEN a <> 0 THEN 2 / a IN (SELECT y FROM u) END FROM t',
      'a result for a padded row': 'SELECT (SELECT p / a FROM v WHERE p = a) FROM t',
    };
    for (const [title, sql] of Object.entries(guarded)) {
      it(`for ${title}`, async () => assert.ok(interpret(await planned(sql)).length > 0));
    }

    it('for an outer value that a filter over a view removes, as in PostgreSQL', async () => {
      const rows = await rowsOf('SELECT m FROM (SELECT a, (SELECT max(y / a) FROM u) AS m FROM t) s WHERE a <> 0');
      assert.deepEqual(rows.flat().sort(), [1, 1, 3]);
    });
  });
});
