// DuckDB in a process of its own, so that its memory can be measured. It answers each message of SQL.
import { DuckDBInstance } from '@duckdb/node-api';
import { timed } from './measure.js';

const instance = await DuckDBInstance.create(':memory:', { threads: process.argv[2] });
const connection = await instance.connect();
// Like Bulti, it keeps footers between queries, and divides integers and orders NULLs as PostgreSQL does.
await connection.run('SET parquet_metadata_cache = true; SET integer_division = true');
await connection.run(`SET default_null_order = 'NULLS_LAST_ON_ASC_FIRST_ON_DESC'`);
// PostgreSQL's name for a search anywhere in the text.
await connection.run('CREATE MACRO regexp_like(text, pattern) AS regexp_matches(text, pattern)');

const asText = (value) => (value === null ? null : typeof value === 'boolean' ? (value ? 't' : 'f') : String(value));

process.on('message', async (sql) => {
  try {
    const { value, milliseconds } = await timed(async () => (await connection.runAndReadAll(sql)).getRows());
    process.send({ rows: value.map((row) => row.map(asText)), milliseconds });
  } catch (error) {
    process.send({ error: error.message });
  }
});
process.send({});
