import assert from 'node:assert/strict';
import fc from 'fast-check';
import { BOOLEAN, DATE, INT2, INT4, INT8, numeric, TIMESTAMP } from '../../dist/catalog/types/type.js';
import { evaluate } from '../../dist/planner/logical/evaluate.js';
import { cast, compare, literal, newColumn, ref, someExpr } from '../../dist/planner/logical/expr.js';
import { exprsOf, nodesOf, outputOf } from '../../dist/planner/logical/tree.js';
import { simplifyExpr } from '../../dist/planner/rules/simplify/expressions.js';
import { environment, interpret } from './interpreter.js';
import { bind, optimized } from './planning.js';
import { planned, plans, TABLES } from './tables.js';

describe('simplifying expressions', () => {
  plans(
    'folds constants and pushes NOT inwards',
    'SELECT a FROM t WHERE 1 + 1 = 2 AND NOT (a >= 2 OR b = 1)',
    'filter[a < 2 AND b <> 1](t)',
  );
  plans(
    'gathers equalities into a list',
    'SELECT a FROM t WHERE a = 1 OR b = 5 OR a = 3 OR a IN (1, 7)',
    'filter[a IN (1, 3, 7) OR b = 5](t)',
  );
  plans(
    'factors a join key out of an OR',
    'SELECT a FROM t, u WHERE (a = x AND b = 1) OR (y = 2 AND a = x)',
    'inner[a = x AND (b = 1 OR y = 2)](t, u)',
  );
  plans(
    'does not factor a test that can fail past its guards',
    'SELECT a FROM t WHERE (a <> 0 AND 2 / a = 1) OR (a = 1 AND 2 / a = 1)',
    'filter[(a <> 0 AND 2 / a = 1) OR (a = 1 AND 2 / a = 1)](t)',
  );
  plans(
    'leaves a constant that fails for run time',
    'SELECT a FROM t WHERE CASE WHEN a > 5 THEN 1 / 0 ELSE 1 END = 1',
    'filter[CASE WHEN a > 5 THEN 1 / 0 ELSE 1 END = 1](t)',
  );
  plans(
    'neither folds nor merges volatile tests',
    'SELECT a FROM t WHERE random() < 2 AND random() < 2',
    'filter[random() < 2 AND random() < 2](t)',
  );
  plans(
    'drops NULL tests only of columns that have no NULL',
    'SELECT a FROM t WHERE a IS NOT NULL AND b IS NOT NULL',
    'filter[b IS NOT NULL](t)',
  );
  plans(
    'knows that an outer join adds NULLs',
    'SELECT a FROM t LEFT JOIN u ON a = x WHERE x IS NOT NULL OR a = 0',
    'filter[x IS NOT NULL OR a = 0](left[a = x](t, u))',
  );
  plans(
    "compares in the column's own type",
    "SELECT n FROM typed WHERE n < -1.505 AND d < timestamp '1970-01-01 12:00' AND s = 'abc' AND big > 1.5",
    "filter[n <= -1.51 AND d <= '1970-01-01' AND s = 'abc' AND big > 1](typed)",
  );

  it('unwraps widening casts without changing any answer', () => {
    const around = (...points) => points.flatMap((point) => [point - 1n, point, point + 1n]);
    const DAY = 86_400_000_000n;
    const widenings = [
      [INT2, INT4, [-32768, -1, 0, 32767], around(-32768n, 0n, 32767n).map(Number)],
      [INT4, INT8, [-(2 ** 31), 0, 2 ** 31 - 1], around(-(2n ** 31n), 0n, 2n ** 31n - 1n)],
      [INT2, numeric(8, 1), [-32768, -2, -1, 0, 1, 32767], around(-327680n, -10n, 0n, 10n, 327670n, 327680n)],
      [numeric(3, 1), numeric(25, 3), [-999n, -1n, 0n, 999n], around(-100000n, -99900n, -100n, 99900n, 100000n)],
      [DATE, TIMESTAMP, [-(2 ** 31), -1, 0, 1, 2 ** 31 - 1], around(-DAY, 0n, DAY)],
    ];
    const cases = fc.constantFrom(...widenings).chain(([from, to, values, constants]) => {
      const operand = cast(ref(newColumn('c', from)), to);
      const constant = fc.constantFrom(...constants);
      const operator = fc.constantFrom('=', '<>', '<', '<=', '>', '>=', '<=>');
      const test = fc.oneof(
        fc.tuple(operator, constant).map(([op, value]) => compare(op, operand, literal(value, to))),
        fc.tuple(operator, constant).map(([op, value]) => compare(op, literal(value, to), operand)),
        fc
          .array(constant, { minLength: 1, maxLength: 3 })
          .map((values) => ({ kind: 'in', type: BOOLEAN, args: [operand], values })),
      );
      return fc.tuple(test, fc.constant([null, ...values]));
    });
    const property = fc.property(cases, ([test, values]) => {
      const simplified = simplifyExpr(test, environment);
      const answers = (expr) => values.map((value) => evaluate(expr, environment, () => value));
      assert.ok(!someExpr(simplified, ({ kind }) => kind === 'cast'));
      assert.deepEqual(answers(simplified), answers(test));
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe('simplifying plans', () => {
  plans(
    'drops a join with an empty side',
    'SELECT a, x FROM t LEFT JOIN (SELECT * FROM u WHERE false) e ON a = x',
    't',
  );
  plans('keeps the totals of no rows', 'SELECT count(*) FROM t WHERE NULL', 'aggregate(values)');
  plans(
    'runs small constant queries at once',
    'SELECT i + 1 FROM (VALUES (1), (2), (3)) v (i) WHERE i > 1 LIMIT 1',
    'values',
  );
  plans(
    'limits each branch of a union',
    'SELECT a FROM t UNION ALL SELECT x FROM u UNION ALL SELECT p FROM v LIMIT 2 OFFSET 1',
    'limit(union(limit(t), limit(u), limit(v)))',
  );
  plans(
    'merges limits',
    'SELECT * FROM (SELECT a FROM t ORDER BY a LIMIT 2 OFFSET 1) s LIMIT 5 OFFSET 1',
    'limit(sort(t))',
  );
  plans(
    'flattens unions',
    'SELECT * FROM (SELECT a FROM t UNION ALL SELECT x FROM u) s UNION ALL SELECT p FROM v',
    'union(t, u, v)',
  );
  plans('drops a sort that nothing sees', 'SELECT count(*) FROM (SELECT a FROM t ORDER BY b) s', 'aggregate(t)');

  it('hands the order of a subquery to an aggregate that depends on it', async () => {
    const plan = await planned("SELECT string_agg(a::text, ',') FROM (SELECT a FROM t ORDER BY b) s");
    assert.deepEqual(interpret(plan), [['2,0,2,1']]);
    assert.equal(nodesOf(plan).find(({ calls }) => calls).calls[0].orderBy.length, 1);
  });

  it('computes a volatile column once, however it is used', async () => {
    const plan = optimized(await bind('SELECT r, r - r FROM (SELECT random() AS r FROM t) s WHERE r < 2', TABLES));
    const calls = nodesOf(plan)
      .flatMap(exprsOf)
      .filter((expr) => someExpr(expr, ({ fn }) => fn === 'random()'));
    assert.equal(calls.length, 1);
    assert.deepEqual(
      interpret(plan).map(([, difference]) => difference),
      [0, 0, 0, 0],
    );
  });

  it('keeps the names and order of the output', async () => {
    const plan = await planned('SELECT y AS first, a, a AS again FROM t RIGHT JOIN u ON a = x');
    assert.deepEqual(
      outputOf(plan).map(({ name }) => name),
      ['first', 'a', 'again'],
    );
  });
});
