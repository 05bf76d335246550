// A server and DuckDB over the same generated Parquet files.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { startServer, temporaryDirectory } from '../support/server.js';

/** A column of values below `bound`, with about one in `nullEvery` NULL. Equal arguments give equal values. */
export const drawn = (salt, bound, nullEvery = 0) =>
  `CASE WHEN ${nullEvery ? `hash(i, 'null', '${salt}') % ${nullEvery} = 0` : 'false'} THEN NULL ELSE (hash(i, '${salt}') % ${bound})::bigint END`;

const duckText = (value) => (value === null ? null : value === true ? 't' : value === false ? 'f' : String(value));

/** `tables` maps a name to the DuckDB query that fills it. */
export async function startPeers(tables, options) {
  const directory = temporaryDirectory();
  const duck = await (await DuckDBInstance.create()).connect();
  await duck.run(`SET integer_division = true; SET default_null_order = 'NULLS_LAST_ON_ASC_FIRST_ON_DESC'`);
  const server = await startServer(options);
  const session = await server.connect();
  for (const [name, query] of Object.entries(tables)) {
    const path = join(directory, `${name}.parquet`);
    await duck.run(
      `COPY (${query}) TO '${path}' (ROW_GROUP_SIZE ${options?.rowGroupRows ?? 2048}); CREATE VIEW ${name} AS FROM '${path}'`,
    );
    await session.rows(`CREATE TABLE ${name} USING parquet LOCATION '${path}'`);
  }
  const expectedRows = async (sql) => (await duck.runAndReadAll(sql)).getRows().map((row) => row.map(duckText));
  return {
    server,
    session,
    set: (settings) =>
      session.rows(
        Object.entries(settings)
          .map(([name, value]) => `SET ${name} = ${value}`)
          .join(';'),
      ),
    plan: async (sql) => (await session.rows(sql)).flat().join('\n'),
    /** Returns how many rows there were. */
    async assertSame(sql, { ordered = false, duckSql = sql, label = '' } = {}) {
      const answers = await Promise.all([session.rows(sql), expectedRows(duckSql)]);
      const [actual, expected] = answers.map((rows) => rows.map((row) => JSON.stringify(row)));
      if (!ordered) for (const rows of [actual, expected]) rows.sort();
      const at = expected.findIndex((row, i) => row !== actual[i]);
      assert.deepEqual(
        [actual.length, actual[at]],
        [expected.length, expected[at]],
        `${sql} ${label}\n${actual.length} rows for ${expected.length}; ${actual[at]} for ${expected[at]}`,
      );
      return actual.length;
    },
    async stop() {
      await session.end();
      await server.stop();
      duck.closeSync();
      rmSync(directory, { recursive: true });
    },
  };
}
