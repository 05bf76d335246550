// SEED and RUNS in the environment give other and longer runs.
import assert from 'node:assert/strict';
import { DuckDBInstance } from '@duckdb/node-api';
import { seededRandom, sortedLines, useServer } from '../support/session.js';
import { planGenerator, TABLES } from './random-plans.js';

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 120);
const MAX_ROWS = 20_000;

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
      const actual = await db.rows(sql, settings).catch((error) => assert.fail(`${error.message} in ${about}`));
      assert.deepEqual(sortedLines(actual), sortedLines(rows), about);
    }
    duck.closeSync();
  });
});
