import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { DuckDBInstance } from '@duckdb/node-api';
import { compareValues } from '../../dist/catalog/types/value.js';
import { readFooter } from '../../dist/exec/formats/parquet/metadata/footer.js';
import { mergedColumns } from '../../dist/exec/formats/parquet/metadata/merge-schemas.js';
import { summarize } from '../../dist/exec/formats/parquet/metadata/summary.js';
import { ParquetReader } from '../../dist/exec/formats/parquet/reader.js';
import { ParquetWriter } from '../../dist/exec/formats/parquet/write/writer.js';
import { Arena } from '../../dist/exec/memory/arena.js';
import { BATCH_ROWS } from '../../dist/exec/memory/layout.js';
import { Memory } from '../../dist/exec/memory/memory.js';
import { readVector, writeVector } from '../../dist/exec/memory/values.js';
import { identify } from '../../dist/exec/storage/index.js';

export const memory = new Memory(128 << 20);

/** Gives a function that returns whole numbers below its argument. */
export function seeded(seed) {
  return (limit) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * limit);
  };
}

/** Gives a function that returns a new path, in a folder that lasts as long as the suite. */
export function temporaryPaths() {
  let folder;
  let count = 0;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'bulti-parquet-'))));
  after(() => rmSync(folder, { recursive: true }));
  return () => join(folder, `${count++}.parquet`);
}

let connection;

export async function duckdb(sql) {
  connection ??= await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  return connection.runAndReadAll(sql);
}

export const copyFromDuckdb = async (query, path, options = 'FORMAT parquet') => {
  await duckdb(`COPY (${query}) TO '${path}' (${options})`);
  return path;
};

/** Something of every type, for each `i` below `rows`. */
export function everyType(rows, { distinct = 1e9, nulls = true } = {}) {
  const expressions = {
    bool: 'h % 3 = 0',
    tiny: '(h % 256 - 128)::TINYINT',
    small: '(h % 65536 - 32768)::SMALLINT',
    int: '(h % 4294967296 - 2147483648)::INT',
    big: '(h - 9223372036854775808)::BIGINT',
    rising: 'k * 3',
    utiny: '(h % 256)::UTINYINT',
    usmall: '(h % 65536)::USMALLINT',
    uint: '(h % 4294967296)::UINTEGER',
    ubig: 'h::UBIGINT',
    float: "CASE k % 50 WHEN 1 THEN 'NaN'::FLOAT WHEN 2 THEN '-inf'::FLOAT ELSE (h % 9999 / 7)::FLOAT END",
    double: "CASE k % 50 WHEN 3 THEN 'NaN'::DOUBLE ELSE (h % 99999 - 50000) / 7 END",
    decimal9: '((h % 1999999 - 999999) / 100)::DECIMAL(9,2)',
    decimal18: '(h % 199999999999 - 99999999999)::DECIMAL(18,4)',
    decimal38: '((h - 9223372036854775808) * 1000003)::DECIMAL(38,10)',
    text: "repeat('불티', (h % 3)::INT) || (h % 100000) || repeat('x', CASE WHEN k % 97 = 0 THEN 300 ELSE 0 END)",
    blob: 'unhex(md5(k::TEXT)[1:2 * (k % 17)])',
    uuid: 'md5(k::TEXT)::UUID',
    json: "('[' || k || ']')::JSON",
    enum: "(['a', 'bb', 'ccc'][1 + k % 3])::ENUM('a', 'bb', 'ccc')",
    date: "CASE k % 50 WHEN 4 THEN DATE '-infinity' WHEN 5 THEN DATE 'infinity' ELSE DATE '1900-01-01' + (h % 70000)::INT END",
    micros:
      "CASE k % 50 WHEN 6 THEN TIMESTAMP '-infinity' ELSE make_timestamp((h % 4e15::BIGINT - 2e15::BIGINT)::BIGINT) END",
    millis: 'make_timestamp((h % 4e15::BIGINT - 2e15::BIGINT)::BIGINT)::TIMESTAMP_MS',
    nanos: 'make_timestamp_ns((h % 4e18::BIGINT)::BIGINT)',
    zoned: 'to_timestamp(k)',
    interval: 'to_months((k % 30)::INT) + to_days((k % 40)::INT) + to_milliseconds(k)',
    time: "TIME '00:00' + to_microseconds((h % 86400000000)::BIGINT)",
    list: 'list_transform(range(k % 5), x -> nullif(x + k % 11, 3))',
    nested: '{a: [[k::TEXT], NULL, []][1:k % 4], b: CASE WHEN k % 3 > 0 THEN MAP {k: {c: k % 2 = 0}, -1: NULL} END}',
  };
  const items = Object.entries(expressions).map(([name, value], place) => {
    const isNull = nulls ? `hash(i + ${place}) % 7 = 0 OR i BETWEEN 1000 AND 1400` : 'false';
    return `CASE WHEN ${isNull} THEN NULL ELSE ${value} END AS "${name}"`;
  });
  return `SELECT ${items} FROM (SELECT i, i % ${distinct} AS k, hash(k)::HUGEINT AS h FROM range(${rows}) t(i))`;
}

const MAX_INT64 = 2n ** 63n - 1n;
const timestamp = (micros) => (micros === -MAX_INT64 ? micros - 1n : micros);

/** One of DuckDB's values as Bulti holds it. */
function fromDuckdb(value, type) {
  if (value === null) return null;
  switch (type.kind) {
    case 'int8':
      return BigInt(value);
    case 'numeric':
      return value.value ?? value;
    case 'text':
    case 'uuid':
    case 'json':
    case 'jsonb':
      return String(value);
    case 'time':
      return value.micros;
    case 'array':
      return value.items.map((item) => fromDuckdb(item, type.element));
    case 'struct':
      return type.fields.map((field) => fromDuckdb(value.entries[field.field], field.type));
    case 'map':
      return value.entries.map((entry) => [fromDuckdb(entry.key, type.key), fromDuckdb(entry.value, type.value)]);
    case 'bytea':
      return new Uint8Array(value.bytes);
    case 'date':
      return value.days === 1 - 2 ** 31 ? -(2 ** 31) : value.days;
    case 'timestamp':
    case 'timestamptz':
      return timestamp(value.micros ?? value.nanos / 1000n);
    case 'interval':
      return { months: value.months, days: value.days, micros: value.micros };
    default:
      return value;
  }
}

export async function readWithDuckdb(path, columns = fileColumns(readFooter(path))) {
  const result = await duckdb(`SELECT ${columns.map(({ name }) => `"${name}"`)} FROM '${path}'`);
  const values = result.getColumns();
  return columns.map(({ type }, index) => (values[index] ?? []).map((value) => fromDuckdb(value, type)));
}

export const openReader = (path, columns) =>
  new ParquetReader(
    new Arena(memory),
    identify(path),
    columns.map((column) => ({ nullable: true, ...column })),
  );

/** The values of each column. */
export function readAll(path, columns = fileColumns(readFooter(path))) {
  const values = columns.map(() => []);
  const reader = openReader(path, columns);
  try {
    for (const index of readFooter(path).rowGroups.keys()) {
      const group = reader.openRowGroup(index);
      for (let row = 0; row < group.rows; row += BATCH_ROWS) {
        const rows = Math.min(BATCH_ROWS, group.rows - row);
        group.columns.forEach((column, place) => {
          column.advance(rows);
          values[place].push(...readVector(memory, column.read(0, rows), columns[place].type, rows));
        });
      }
    }
  } finally {
    reader.close();
  }
  return values;
}

/** Writes the values of each column, in batches whose sizes `batchRows` gives. */
export function writeAll(path, columns, values, { codec = 'snappy', batchRows = () => BATCH_ROWS } = {}) {
  const arena = new Arena(memory);
  const writer = new ParquetWriter(arena, path, columns, { codec });
  const heap = arena.allocate(16 << 20);
  try {
    for (let row = 0; row < values[0].length;) {
      const rows = Math.min(batchRows(), values[0].length - row);
      let next = heap;
      const allocate = (bytes) => (next += bytes) - bytes;
      const vectors = columns.map(({ type }, place) =>
        writeVector(memory, values[place].slice(row, row + rows), { type, nullable: true }, allocate),
      );
      writer.append({ rows, vectors });
      row += rows;
    }
    return writer.finish();
  } finally {
    arena.release();
  }
}

/** Compares column by column, and shows only the first difference. */
export function assertSameColumns(actual, expected, columns) {
  columns.forEach(({ name }, place) => {
    assert.equal(actual[place].length, expected[place].length, name);
    const row = actual[place].findIndex(
      (value, index) => !Object.is(value, expected[place][index]) && !isDeepStrictEqual(value, expected[place][index]),
    );
    if (row >= 0)
      assert.deepEqual({ name, row, value: actual[place][row] }, { name, row, value: expected[place][row] });
  });
}

/** Checks every row group's summary against the values themselves. */
export function assertSummariesHold(path, columns, values) {
  let first = 0;
  for (const group of summarize(readFooter(path), columns)) {
    group.columns.forEach(({ min, max, nulls }, place) => {
      const present = values[place].slice(first, first + group.rows).filter((value) => value !== null);
      const { name } = columns[place];
      if (nulls !== undefined) assert.equal(nulls, group.rows - present.length, name);
      assert.ok(min === undefined || present.every((value) => compareValues(min, value) <= 0), `min of ${name}`);
      assert.ok(max === undefined || present.every((value) => compareValues(max, value) >= 0), `max of ${name}`);
    });
    first += group.rows;
  }
}

export function fileColumns(footer) {
  return mergedColumns([footer]);
}
