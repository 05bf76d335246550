import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { BYTEA, FLEXIBLE_NUMERIC, FLOAT4, INT4, INTERVAL, TEXT } from '../../dist/catalog/types/type.js';
import { readFooter } from '../../dist/exec/formats/parquet/metadata/footer.js';
import { summarize } from '../../dist/exec/formats/parquet/metadata/summary.js';
import { ParquetWriter } from '../../dist/exec/formats/parquet/write/writer.js';
import { Arena } from '../../dist/exec/memory/arena.js';
import { ALL_ROWS } from '../../dist/exec/memory/layout.js';
import {
  assertSameColumns,
  assertSummariesHold,
  copyFromDuckdb,
  everyType,
  fileColumns,
  memory,
  readAll,
  readWithDuckdb,
  seeded,
  temporaryPaths,
  writeAll,
} from './support.js';

const range = (length, make) => Array.from({ length }, (_, row) => make(row));
const interval = (months, days, micros) => ({ months, days, micros });
const counting = (rows) => ({ rows, vectors: [{ data: ALL_ROWS, validity: 0 }] });
const ONE_INTEGER = [{ name: 'a', type: INT4 }];

describe('Parquet writer', () => {
  const newPath = temporaryPaths();
  afterEach(() => assert.equal(memory.used, 0));

  async function roundTrip(columns, values, options) {
    const path = newPath();
    assert.deepEqual(writeAll(path, columns, values, options), { rows: values[0].length });
    assertSameColumns(readAll(path, columns), values, columns);
    assertSameColumns(await readWithDuckdb(path, columns), values, columns);
    assertSummariesHold(path, columns, values);
    return readFooter(path);
  }

  const cases = { snappy: {}, zstd: { distinct: 60 }, gzip: { nulls: false }, uncompressed: { distinct: 1 } };
  for (const [codec, options] of Object.entries(cases)) {
    it(`writes every type so that Bulti and DuckDB read it back: ${codec}`, async () => {
      const source = await copyFromDuckdb(everyType(2500, options), newPath());
      const columns = fileColumns(readFooter(source));
      const random = seeded(1);
      const footer = await roundTrip(columns, readAll(source), { codec, batchRows: () => 1 + random(700) });
      assert.deepEqual(fileColumns(footer), columns);
    });
  }

  it('writes the types that Parquet has no name for, and required columns', async () => {
    const columns = [
      { name: 'v', type: { kind: 'varchar', length: 3 }, notNull: true },
      { name: 'c', type: { kind: 'bpchar', length: 3 } },
      { name: 'n', type: FLEXIBLE_NUMERIC },
      { name: 'z', type: FLOAT4 },
      { name: 'nothing', type: TEXT },
    ];
    const path = newPath();
    const values = [
      ['a ', ''],
      ['b', null],
      [10n ** 38n - 1n, 1n - 10n ** 38n],
      [0, -0],
      [null, null],
    ];
    writeAll(path, columns, values);
    assert.deepEqual(readAll(path, columns), values);
    assert.throws(() => writeAll(newPath(), [columns[0]], [[null]]), { code: '23502' });
  });

  it('writes a file of no rows', async () => {
    assert.deepEqual(fileColumns(await roundTrip(ONE_INTEGER, [[]])), ONE_INTEGER);
  });

  it('cuts row groups by rows, and summarises each exactly', async () => {
    const columns = [...ONE_INTEGER, { name: 'b', type: TEXT }];
    const values = [range(125000, (row) => row), range(125000, (row) => (row % 10 ? `v${row % 10}` : null))];
    const [first, second] = summarize(await roundTrip(columns, values), columns);
    assert.deepEqual([first.rows, second.rows], [122880, 2120]);
    assert.deepEqual(first.columns, [
      { min: 0, max: 122879, nulls: 0 },
      { min: 'v1', max: 'v9', nulls: 12288, distinct: 9, meanLength: 2 },
    ]);
  });

  it('cuts row groups by bytes', () => {
    const path = newPath();
    const columns = [{ name: 'a', type: TEXT }];
    const values = [range(300, (row) => String(row).padEnd(100000, 'x'))];
    writeAll(path, columns, values, { batchRows: () => 10 });
    assert.ok(readFooter(path).rowGroups.length > 1);
    assertSameColumns(readAll(path), values, columns);
  });

  it('compresses repeats of every period and length', async () => {
    const random = seeded(2);
    const repeat = () => {
      const period = Buffer.from(range(1 + random(random(2) ? 20 : 300), () => random(256)));
      return new Uint8Array(Buffer.alloc(period.length + random(random(2) ? 20 : 400), period));
    };
    const [{ chunks }] = (await roundTrip([{ name: 'a', type: BYTEA }], [range(4000, repeat)])).rowGroups;
    assert.ok(chunks[0].bytes < 0.7 * chunks[0].uncompressedBytes);
  });

  it('keeps intervals exactly, also when only a later row group needs it', async () => {
    const columns = [{ name: 'a', type: INTERVAL }];
    const usual = range(123000, (row) => interval(row % 3, 2, 3000n));
    for (const values of [[interval(0, 0, 1n)], [interval(-1, 0, 0n)], [...usual, interval(1, -2, -(2n ** 62n))]]) {
      const path = newPath();
      writeAll(path, columns, [values]);
      assertSameColumns(readAll(path), [values], columns);
    }
  });

  it('holds little for few rows, and nothing after a flush', async () => {
    const path = newPath();
    const writer = new ParquetWriter(new Arena(memory), path, ONE_INTEGER, { codec: 'snappy' });
    assert.equal(memory.used, 0);
    writer.append(counting(2));
    assert.ok(writer.bufferedBytes > 0 && writer.bufferedBytes < 256);
    writer.flushRowGroup();
    assert.equal(memory.used, 0);
    writer.append(counting(3));
    writer.finish();
    assert.deepEqual(await readWithDuckdb(path), [[0, 1, 0, 1, 2]]);
  });

  it('removes its own file when aborted, and never touches another', () => {
    const [own, other] = [newPath(), newPath()];
    writeFileSync(other, 'kept');
    const writers = [own, other].map(
      (path) => new ParquetWriter(new Arena(memory), path, ONE_INTEGER, { codec: 'zstd' }),
    );
    for (const writer of writers) writer.append(counting(5));
    writers[0].finish();
    assert.ok(existsSync(own));
    assert.throws(() => writers[1].finish(), { code: '58P02', message: new RegExp(other) });
    for (const writer of writers) writer.abort();
    assert.ok(!existsSync(own));
    assert.equal(readFileSync(other, 'utf8'), 'kept');
  });
});
