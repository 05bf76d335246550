// DuckDB in a process of its own, so that its memory can be measured. It answers each message of SQL.
import { DuckDBInstance } from '@duckdb/node-api';
import { timed } from './measure.js';

const instance = await DuckDBInstance.create(':memory:', { threads: process.argv[2] });
const connection = await instance.connect();
// Bulti keeps footers between queries too.
await connection.run('SET parquet_metadata_cache = true');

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
