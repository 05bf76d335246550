import assert from 'node:assert/strict';
import fc from 'fast-check';
import { SqlError } from '../../dist/catalog/errors.js';
import { parseLoaded, parseSql } from '../../dist/planner/parser/parse.js';

const UNTOUCHED = [
  "SELECT 1 div, 2 minus, 3 rlike, a regexp FROM t minus (a, b), values, lateral view(1) WHERE j -> 'a' = 1",
  "SELECT interval '3' days, interval '3' day, char(3) 'abc', timestamp(6) '2020-01-01', x'ff', length(x'ff')",
  "SELECT array(SELECT 1), exists(SELECT a, j -> 'b' FROM t), count(*) FILTER (WHERE j -> 'a' IS NULL)",
  "SELECT transform(j -> 'a'), f(a, j -> 'a'), map < 1, struct <> 2, a != b, a !~ b, count(DISTINCT a ORDER BY a, b)",
  'SELECT * FROM t TABLESAMPLE bernoulli (10) WHERE a = ANY (b) GROUP BY ALL a',
];

const PIECES =
  `SELECT FROM VALUES ( ( ) ) , , 1 1L 2.5D 'a' x t AS LATERAL VIEW OUTER explode( transform( exists( -> array( struct( int(
  ARRAY< MAP< > >> :: DIV NOT RLIKE == ! INTERVAL - DAYS MINUS GROUP BY WITH ROLLUP TABLESAMPLE PERCENT first( IGNORE NULLS
  count( DISTINCT LIKE ANY \`é\` try_cast( left [ ] . DESCRIBE USING`.split(/\s+/);

describe("rewrites of Spark's syntax", () => {
  before(() => parseSql(''));

  it('leave alone what PostgreSQL accepts', () => {
    for (const sql of UNTOUCHED) assert.equal(parseLoaded(sql)[0].syntax.tree.source.sql, sql);
  });

  it('keep the positions of errors', () => {
    const heads = [
      "SELECT '😀', 1L DIV 2, transform(array(1), x -> x == 1) FROM VALUES 1, 2 t(a) WHERE",
      'SELECT CAST(a AS MAP<INT, INT>) FROM t TABLESAMPLE (1 PERCENT) s LATERAL VIEW OUTER explode(a) u AS b WHERE b RLIKE',
    ];
    for (const head of heads) {
      const details = { position: [...head].length + 2 };
      assert.throws(() => parseLoaded(`${head} Having`), { message: 'syntax error at or near "Having"', details });
    }
  });

  it('count towards the limit on nesting', () => {
    for (const link of [' DIV 1', '[0]']) {
      assert.throws(() => parseLoaded(`SELECT f(1)${link.repeat(5000)}`), { code: '54001' });
    }
  });

  it('end in a tree or in an error within the text, for any jumble', () => {
    const parses = (pieces) => {
      const sql = `SELECT ${pieces.join(' ')}`;
      try {
        parseLoaded(sql);
      } catch (error) {
        assert.ok(error instanceof SqlError && error.details.position <= sql.length + 1, `${sql}: ${error.stack}`);
      }
    };
    fc.assert(fc.property(fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }), parses), { seed: 1, numRuns: 1500 });
  });
});
