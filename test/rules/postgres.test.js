import assert from 'node:assert/strict';
import { PGlite } from '@electric-sql/pglite';
import { startServer } from '../support/server.js';
import { QueryGenerator, TABLE_NAMES } from './query-generator.js';

// QUERIES=5000 makes a long run, and FIRST_SEED another one.
const QUERIES = Number(process.env.QUERIES ?? 80);
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);
const QUERIES_PER_DATA_SET = 40;

const asBag = (rows) => rows.map((row) => row.map(String).join()).sort();

function createTables(seed) {
  const statements = new QueryGenerator(seed)
    .tableRows()
    .flatMap((rows, i) => [
      `DROP TABLE IF EXISTS ${TABLE_NAMES[i]}`,
      `CREATE TABLE ${TABLE_NAMES[i]} (a int, b int, c int)`,
      ...(rows.length > 0 ? [`INSERT INTO ${TABLE_NAMES[i]} VALUES ${rows.map((row) => `(${row.map(String)})`)}`] : []),
    ]);
  return statements.join(';');
}

describe('generated queries with correlated subqueries and outer joins', function () {
  this.timeout(30_000 + 500 * QUERIES);
  let server, bulti, postgres;

  before(async () => {
    process.env.BULTI_CHECK_PLANS = '1';
    [server, postgres] = await Promise.all([startServer(), PGlite.create()]);
    bulti = await server.connect();
  });

  after(async () => {
    await bulti?.end();
    await Promise.all([server?.stop(), postgres?.close()]);
  });

  it("give PostgreSQL's rows", async () => {
    let compared = 0;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + QUERIES; seed++) {
      if (seed === FIRST_SEED || seed % QUERIES_PER_DATA_SET === 0) {
        const setUp = createTables(Math.floor(seed / QUERIES_PER_DATA_SET));
        await Promise.all([postgres.exec(setUp), bulti.rows(setUp)]);
      }
      const sql = new QueryGenerator(seed).statement();
      const expected = await postgres.query(sql, [], { rowMode: 'array' }).catch((error) => {
        // PostgreSQL has no way to run some full joins.
        if (error.code !== '0A000') throw error;
      });
      if (!expected) continue;
      const rows = await bulti.rows(sql).catch((error) => assert.fail(`seed ${seed}: ${sql}\n${error.message}`));
      assert.deepEqual(asBag(rows), asBag(expected.rows), `seed ${seed}: ${sql}`);
      compared++;
    }
    assert.ok(compared > 0.9 * QUERIES, `only ${compared} queries were compared`);
  });
});
