import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { useFiles } from '../csv/support.js';
import { naming } from '../sources/support.js';
import { useServer } from '../support/session.js';
import { orcFile } from './orc-files.js';

/** Our type, DuckDB's, and values that both spell alike, or else ours and then DuckDB's. */
const VALUES = [
  ['boolean', 'boolean', 'true'],
  ['smallint', 'smallint', '-32768'],
  ['bigint', 'bigint', '-9223372036854775808', '9223372036854775807'],
  ['real', 'real', '0.1', '3.4e38', 'NaN'],
  ['float8', 'double', '0.30000000000000004', '-Infinity', '5e-324'],
  ['numeric(18,2)', 'decimal(18,2)', '-1234567890123.45', '9999999999999999.99'],
  ['text', 'text', '', 'é😀 "\\\n\t'],
  ['char(3)', 'text', 'abc'],
  ['bytea', 'blob', '', ['\\x00ff415c', '\\x00\\xFFA\\x5C']],
  ['date', 'date', '2024-02-29', 'infinity', '12345-01-01', ['0001-03-15 BC', '0001-03-15 (BC)']],
  ['time', 'time', '23:59:59.999999'],
  ['timestamp', 'timestamp', '1969-12-31 23:59:59.000001', ['0044-03-15 12:00 BC', '0044-03-15 (BC) 12:00:00']],
  ['timestamptz', 'timestamptz', '2024-02-29 01:02:03.5+09', '-infinity'],
  ['interval', 'interval', '1 year 2 months 3 days 04:05:06.7', '-1 days 2 hours', '100 hours', '-1 seconds'],
  ['uuid', 'uuid', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  ['jsonb', 'json', '[1]', '"text"'],
  ['bytea[]', 'blob[]', ['{"\\\\x0102",NULL}', "['\\\\x01\\\\x02', NULL]"]],
  ['int[][]', 'int[][]', ['{{1,2},{3,NULL}}', '[[1,2],[3,NULL]]']],
  ['struct<a: int, b: date>', 'struct(a int, b date)', ['{"a":1,"b":null}', "{'a': 1, 'b': NULL}"]],
  ['map<int, text>', 'map(int, text)', ['{"1":"x"}', '{1=x}']],
  ['numeric(38,10)', 'decimal(38,10)', '1234567890123456789012345678.0123456789'],
].flatMap(([ours, ducks, ...texts]) => texts.map((text) => ({ ours, ducks, texts: [text, text].flat().slice(0, 2) })));

const quoted = (text) => `'${text.replaceAll("'", "''")}'`;

describe('JSON and ORC through SQL', () => {
  const db = useServer({ executors: 1, executorCores: 2 });
  const save = useFiles();

  it('writes JSON that we and DuckDB read back', async () => {
    const path = save(undefined, 'json.gz');
    const row = VALUES.map(({ ours, texts }, i) => `CAST(${quoted(texts[0])} AS ${ours}) AS c${i}`);
    const query = `SELECT ${row} UNION ALL SELECT ${VALUES.map(() => 'NULL')}`;
    await db.rows(`COPY (${query}) TO '${path}'`);
    const schema = VALUES.map(({ ours }, i) => `c${i} ${ours}`).join();
    const asText = (from) => db.rows(`SELECT ${VALUES.map((_, i) => `c${i}::text`)} FROM ${from} t ORDER BY 1`);
    assert.deepEqual(await asText(`read_json('${path}', schema => '${schema}')`), await asText(`(${query})`));

    const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
    const duck = async (sql) => (await duckdb.runAndReadAll(sql)).getRowsJson();
    const columns = VALUES.map(({ ducks }, i) => `c${i}: '${ducks.replace('blob', 'text')}'`);
    const casts = VALUES.map(({ ducks }, i) => `c${i}::${ducks}`);
    assert.deepEqual(await duck(`SELECT ${casts} FROM read_json('${path}', columns = {${columns}}) ORDER BY 1`), [
      ...(await duck(`SELECT ${VALUES.map(({ ducks, texts }) => `${quoted(texts[1])}::${ducks}`)}`)),
      VALUES.map(() => null),
    ]);
  });

  it('keeps a row on one line, and follows the options for writing', async () => {
    const path = save(undefined, 'out');
    const query = `SELECT E'[1,\\n2]'::json AS j, NULL::int AS n, date '2024-02-29' AS d, 0.1234567890123456 AS x`;
    await db.rows(
      `COPY (${query}) TO '${path}' (FORMAT json, ignoreNullFields, quoteLongDecimals false, dateFormat 'dd/MM/yyyy')`,
    );
    assert.equal(readFileSync(path, 'utf8'), '{"j":[1, 2],"d":"29/02/2024","x":0.1234567890123456}\n');
  });

  it('filters, splits and caches a table of JSON Lines', async () => {
    const row = (id) => (id % 1000 === 7 ? '{"id":' : JSON.stringify({ id, user: { tags: [`t${id % 3}`] } }));
    const path = save(Array.from({ length: 20_000 }, (_, id) => row(id)).join('\n'), 'json');
    await db.rows(
      `CREATE TABLE events USING json OPTIONS (mode 'DROPMALFORMED', splitSize '200KB') LOCATION '${path}'`,
    );
    const query = `SELECT string_agg(id || (e.user).tags[1], ' ' ORDER BY id) FROM events e WHERE id % 9000 IN (7, 8)`;
    assert.equal(await db.value(query), '8t2 9008t2 18008t2');
    await db.rows('CACHE TABLE events');
    assert.equal(await db.value(query), '8t2 9008t2 18008t2');
    rmSync(path);
    await assert.rejects(db.rows(query), naming('58P01', path));
  });

  it('skips stripes by their statistics, and windows that a filter empties', async () => {
    // A hundred runs of 100 numbers, each run going up by 1 from its own number.
    const runs = Buffer.from(Array.from({ length: 100 }, (_, i) => [97, 1, 0x80 | ((2 * i) & 0x7f), i >> 6]).flat());
    const stripe = (data, min, max) => ({
      rows: 10_000,
      columns: {
        a: { kind: 'int', data, statistics: { 1: 10_000, 2: { 1: min, 2: max } } },
        b: { kind: 'long', data },
      },
    });
    const path = save(orcFile([stripe(runs, 0n, 198n), stripe(Buffer.of(0xff), 500n, 600n)]), 'orc');
    assert.equal(await db.value(`SELECT sum(b)::text FROM read_orc('${path}') WHERE a BETWEEN 197 AND 499`), '592');
    await assert.rejects(db.rows(`SELECT sum(b) FROM orc.\`${path}\` WHERE a > 197`), naming('XX001', path));
  });
});
