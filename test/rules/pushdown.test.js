import assert from 'node:assert/strict';
import { nodesOf, outputOf } from '../../dist/planner/logical/tree.js';
import { planned, plans } from './tables.js';

describe('predicate pushdown', () => {
  plans(
    'makes a left join inner under a test that rejects NULL',
    'SELECT a FROM t LEFT JOIN u ON a = x WHERE y > 0',
    'inner[a = x](t, filter[y > 0](u))',
  );
  plans(
    'keeps it under one that does not',
    'SELECT a FROM t LEFT JOIN u ON a = x WHERE coalesce(y, 1) > 0 AND b = 1',
    'filter[coalesce(y, 1) > 0](left[a = x](filter[b = 1](t), u))',
  );
  plans(
    'narrows a full join to one side',
    'SELECT a FROM t FULL JOIN u ON a = x WHERE y > 0',
    'left[a = x](filter[y > 0](u), t)',
  );
  plans(
    "narrows by a later join's condition",
    'SELECT a FROM t LEFT JOIN u ON a = x JOIN v ON y = q',
    'inner[y = q](inner[a = x](t, u), v)',
  );
  plans(
    'never filters the kept side by ON',
    'SELECT a FROM t LEFT JOIN u ON a = x AND b = 1 AND y = 1',
    'left[a = x AND b = 1](t, filter[y = 1](u))',
  );
  plans(
    'carries a range along a chain of equalities',
    'SELECT a FROM t JOIN u ON a = x JOIN v ON p = x WHERE p > 1',
    'inner[p = x](inner[a = x](filter[a > 1](t), filter[x > 1](u)), filter[p > 1](v))',
  );
  plans(
    'carries nothing to the kept side',
    'SELECT a FROM t LEFT JOIN u ON a = x AND x > 1',
    'left[a = x](t, filter[x > 1](u))',
  );
  plans(
    'carries nothing across NOT IN',
    'SELECT a FROM t WHERE b > 1 AND b NOT IN (SELECT y FROM u)',
    'anti?[b = y](filter[b > 1](t), u)',
  );
  plans(
    'gives each side what an OR implies for it',
    'SELECT a FROM t, u WHERE (a = 1 AND x = 2) OR (a = 2 AND x = 1)',
    'inner[(a = 1 AND x = 2) OR (a = 2 AND x = 1)](filter[a IN (1, 2)](t), filter[x IN (1, 2)](u))',
  );
  plans(
    'implies nothing that can fail',
    'SELECT a FROM t, u WHERE (x > a + 9 AND 2 / a = 1) OR a = 1',
    'inner[(x > a + 9 AND 2 / a = 1) OR a = 1](t, u)',
  );
  plans(
    'passes group keys and not results',
    'SELECT * FROM (SELECT a, count(*) AS n FROM t GROUP BY a) s WHERE a > 0 AND n > 1',
    'filter[count > 1](aggregate(filter[a > 0](t)))',
  );
  plans(
    'passes only the keys of every grouping set',
    'SELECT a FROM t GROUP BY GROUPING SETS ((a), (a, b)) HAVING a > 0 AND b IS NULL',
    'aggregate(filter[b IS NULL](expand(filter[a > 0](t))))',
  );
  plans(
    'enters each branch of a union',
    'SELECT * FROM (SELECT a FROM t UNION ALL SELECT x FROM u UNION ALL SELECT 0) s WHERE a > 0',
    'union(filter[a > 0](t), filter[x > 0](u))',
  );
  plans(
    'stops at a limit',
    'SELECT * FROM (SELECT a FROM t ORDER BY a LIMIT 2) s WHERE a > 0',
    'filter[a > 0](limit(sort(t)))',
  );
  plans(
    'stops at OFFSET 0',
    'SELECT * FROM (SELECT a FROM t JOIN u ON a = x OFFSET 0) s WHERE 2 / a > 0',
    'filter[2 / a > 0](inner[a = x](t, u))',
  );
  plans(
    "puts a subquery's own filter first",
    'SELECT * FROM (SELECT a FROM t WHERE a <> 0) s WHERE 2 / a > 0',
    'filter[a <> 0 AND 2 / a > 0](t)',
  );
  plans(
    'leaves a volatile test in place',
    'SELECT a FROM t JOIN u ON a = x WHERE random() < 2 AND b = 1',
    'filter[random() < 2](inner[a = x](filter[b = 1](t), u))',
  );
  plans(
    'finds the anti join in a test for padding',
    'SELECT a, y FROM t LEFT JOIN u ON b = y WHERE y IS NULL',
    'anti[b = y](t, u)',
  );
  plans(
    'but not in a test that a match can pass',
    'SELECT a FROM t LEFT JOIN u ON a = x WHERE y IS NULL',
    'filter[y IS NULL](left[a = x](t, u))',
  );
  plans(
    'takes a scalar subquery to the table it tests',
    'SELECT a FROM t JOIN u ON a = x WHERE y > (SELECT p FROM v WHERE q = 2)',
    'inner[a = x](t, filter[y > p](single[true](u, filter[q = 2](v))))',
  );
  plans(
    'passes a hint',
    'SELECT /*+ BROADCAST(u) */ a FROM t JOIN u ON a = x WHERE y > 0',
    'inner[a = x](t, hint(filter[y > 0](u)))',
  );
});

describe('shared plans', () => {
  const twice = (select, where = 'true') =>
    `WITH c AS (SELECT a, min(b) AS low, max(b) AS high, sum(b) FROM t GROUP BY a) SELECT ${select} FROM c c1, c c2 WHERE ${where}`;

  plans(
    'are inlined when they only scan',
    'WITH c AS (SELECT a FROM t) SELECT * FROM c c1, c c2 WHERE c1.a = 1',
    'inner[true](filter[a = 1](t), t)',
  );
  plans(
    'are kept when required',
    'WITH c AS MATERIALIZED (SELECT a FROM t) SELECT * FROM c c1, c c2',
    'inner[true](shared(t), shared(t))',
  );
  plans('are inlined when reuse is off', twice('*'), 'inner[true](aggregate(t), aggregate(t))', {
    'spark.sql.exchange.reuse': false,
  });
  plans(
    "take no one use's filter",
    twice('*', 'c1.a = 1'),
    'inner[true](filter[a = 1](shared(aggregate(t))), shared(aggregate(t)))',
  );
  plans(
    'take the OR of all filters',
    twice('*', 'c1.a = 1 AND c2.a = 2'),
    'inner[true](filter[a = 1](shared(aggregate(filter[a IN (1, 2)](t)))), filter[a = 2](shared(aggregate(filter[a IN (1, 2)](t)))))',
  );

  it('keep in each copy the columns that any use needs', async () => {
    const copies = nodesOf(await planned(twice('c1.high, c2.low'))).filter(({ kind }) => kind === 'shared');
    assert.deepEqual(
      copies.map((copy) =>
        outputOf(copy)
          .map(({ name }) => name)
          .join(),
      ),
      ['low,high', 'low,high'],
    );
  });
});

describe('column pruning', () => {
  const columnsOf = (plan) =>
    outputOf(plan)
      .map(({ name }) => name)
      .join();

  it('reads only the columns that are used', async () => {
    const plan = await planned('SELECT count(*) FROM (SELECT * FROM t, u, v WHERE a = y) s');
    assert.deepEqual(
      nodesOf(plan)
        .filter(({ kind }) => kind === 'scan')
        .map(columnsOf),
      ['a', 'y', ''],
    );
  });

  it("sheds a filter's columns before a join", async () => {
    const join = nodesOf(await planned('SELECT a FROM t JOIN u ON a = x WHERE y > 0')).find(
      ({ kind }) => kind === 'join',
    );
    assert.equal(columnsOf(join.right), 'x');
  });

  plans(
    'drops an unused left join that cannot repeat rows',
    'SELECT a FROM t LEFT JOIN (SELECT DISTINCT x FROM u) g ON a = x',
    't',
  );
  plans('keeps one that can', 'SELECT a FROM t LEFT JOIN u ON a = x', 'left[a = x](t, u)');
});
