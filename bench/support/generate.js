// Made-up tables. Every value is a hash of its row's number `i`, so a scale always gives the same data.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { quoteText } from './quote.js';

export const below = (count, salt, of = 'i') => `(hash(${of} || '${salt}') % ${count})::int`;
export const oneOf = (choices, salt, of) => `[${choices.map(quoteText)}][1 + ${below(choices.length, salt, of)}]`;

/** `tables` gives, by name, a query in DuckDB's SQL. */
export async function writeTables(folder, tables) {
  mkdirSync(folder, { recursive: true });
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  for (const [name, query] of Object.entries(tables)) {
    await connection.run(`COPY (${query}) TO ${quoteText(join(folder, `${name}.parquet`))} (FORMAT parquet)`);
  }
  connection.closeSync();
  instance.closeSync();
}
