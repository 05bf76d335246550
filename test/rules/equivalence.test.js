import assert from 'node:assert/strict';
import { aggregateById } from '../../dist/catalog/functions/registry.js';
import { INT4 } from '../../dist/catalog/types/type.js';
import { hasSubquery, outerColumns } from '../../dist/planner/logical/scope.js';
import { exprsOf, nodesOf } from '../../dist/planner/logical/tree.js';
import { interpret } from './interpreter.js';
import { asBag, bind, optimized, table } from './planning.js';
import { QueryGenerator, TABLE_NAMES } from './query-generator.js';

// QUERIES=20000 makes a long run, and FIRST_SEED another one.
const QUERIES = Number(process.env.QUERIES ?? 500);
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);

function assertReadyToRun(plan) {
  for (const node of nodesOf(plan)) {
    assert.ok(!exprsOf(node).some(hasSubquery), 'a subquery is left');
    assert.equal(outerColumns(node).size, 0, 'correlation is left');
    assert.notEqual(node.type, 'right');
    for (const { fn, distinct } of node.kind === 'aggregate' ? node.calls : []) {
      const { by } = aggregateById(fn).computed;
      assert.ok(by === 'body' || (by === 'accumulator' && !distinct), `${fn} is left`);
    }
  }
}

/** Made-up counts lead to other plans. Only the counts of NULLs must be true. */
function withOtherSizes(real, generator) {
  const columns = real.statistics.columns.map(({ nulls }) => ({ nulls, distinct: generator.pick([3, 50, 1000]) }));
  return { ...real, statistics: { rows: generator.pick([10, 1000, 1e6]), columns } };
}

describe('the optimiser', () => {
  it('keeps the rows of generated queries', async function () {
    this.timeout(30_000 + 50 * QUERIES);
    let withRows = 0;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + QUERIES; seed++) {
      const generator = new QueryGenerator(seed, { volatile: seed % 5 === 0 });
      const tables = generator
        .tableRows()
        .map((rows, i) => withOtherSizes(table(TABLE_NAMES[i], { a: INT4, b: INT4, c: INT4 }, rows), generator));
      const sql = generator.statement();
      const settings = {
        'spark.sql.cbo.joinReorder.enabled': generator.chance(85),
        'spark.sql.exchange.reuse': generator.chance(85),
      };
      try {
        const bound = await bind(sql, tables);
        const plan = optimized(bound, settings);
        assertReadyToRun(plan);
        const expected = interpret(bound);
        assert.deepEqual(asBag(interpret(plan)), asBag(expected));
        if (expected.length > 0) withRows++;
      } catch (error) {
        // The binder refuses a few uses of volatile values.
        if (error.code === '0A000' && error.message.includes('volatile')) continue;
        error.message = `seed ${seed}: ${sql}\n${error.message}`;
        throw error;
      }
    }
    assert.ok(withRows > QUERIES / 2, `only ${withRows} queries gave rows`);
  });
});
