// SEED and RUNS in the environment give other and longer runs.
import assert from 'node:assert/strict';
import { DuckDBInstance } from '@duckdb/node-api';
import { seededRandom, sortedLines, useServer } from '../support/session.js';
import { planGenerator, TABLES } from './random-plans.js';

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 100);
const MAX_ROWS = 20_000;
const WRITTEN_LAYOUTS = [
  'CLUSTERED BY (k, s) INTO 4 BUCKETS',
  'PARTITIONED BY (s)',
  'PARTITIONED BY (s) CLUSTERED BY (k) SORTED BY (v) INTO 3 BUCKETS',
];

describe('random plans under random settings', function () {
  this.timeout(1000 * RUNS);
  const db = useServer();

  it("give DuckDB's rows", async () => {
    const duck = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
    const expected = async (sql) =>
      (await duck.runAndReadAll(sql)).getRows().map((row) => row.map((value) => value?.toString() ?? null));
    for (const [name, [layout, rows]] of Object.entries(TABLES)) {
      await db.rows(`CREATE TABLE ${name} USING parquet ${layout} AS ${rows}`);
      await duck.run(`CREATE TABLE ${name} AS ${rows}`);
    }
    const generator = planGenerator(seededRandom(SEED));
    for (let run = 0; run < RUNS; run++) {
      const [sql, settings] = [generator.query(3), generator.settings()];
      const rows = await expected(`FROM (${sql}) LIMIT ${MAX_ROWS}`);
      if (rows.length === MAX_ROWS) continue;
      const about = `run ${run}: ${sql}\nunder ${JSON.stringify(settings)}`;
      const actual = (text) => db.rows(text, settings).catch((error) => assert.fail(`${error.message} in ${about}`));
      assert.deepEqual(sortedLines(await actual(sql)), sortedLines(rows), about);
      if (run % 4 === 1) {
        const sorted = `SELECT * FROM (${sql}) q ORDER BY k DESC NULLS FIRST, v, s`;
        assert.deepEqual(await actual(sorted), await expected(sorted), `sorted, ${about}`);
      } else if (run % 8 === 3) {
        const layout = WRITTEN_LAYOUTS[(run >> 3) % WRITTEN_LAYOUTS.length];
        const counts = (from) => `SELECT k, s, count(*) FROM ${from} JOIN in_four USING (k, s) GROUP BY k, s`;
        await actual(`DROP TABLE IF EXISTS written; CREATE TABLE written USING parquet ${layout} AS ${sql}`);
        assert.deepEqual(
          sortedLines(await actual('SELECT k, v, s FROM written')),
          sortedLines(rows),
          `written, ${about}`,
        );
        assert.deepEqual(
          sortedLines(await actual(counts('written'))),
          sortedLines(await expected(counts(`(${sql}) q`))),
          about,
        );
      }
    }
    duck.closeSync();
  });
});
