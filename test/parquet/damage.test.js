import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { SqlError } from '../../dist/catalog/errors.js';
import { INT4 } from '../../dist/catalog/types/type.js';
import { readFooter } from '../../dist/exec/formats/parquet/metadata/footer.js';
import { summarize } from '../../dist/exec/formats/parquet/metadata/summary.js';
import { ParquetReader } from '../../dist/exec/formats/parquet/reader.js';
import { Arena } from '../../dist/exec/memory/arena.js';
import { BATCH_ROWS } from '../../dist/exec/memory/layout.js';
import { identify } from '../../dist/exec/storage/index.js';
import { FencedMemory } from '../support/fenced-memory.js';
import { copyFromDuckdb, everyType, fileColumns, readAll, seeded, temporaryPaths, writeAll } from './support.js';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 120);

const memory = new FencedMemory(32 << 20);
const SELECTION = memory.allocate(4);
memory.i32[SELECTION >> 2] = 1;

function scan(path) {
  const footer = readFooter(path);
  const columns = fileColumns(footer).map((column) => ({ ...column, nullable: true }));
  summarize(footer, columns);
  const reader = new ParquetReader(new Arena(memory), identify(path), columns);
  try {
    for (const index of footer.rowGroups.keys()) {
      const group = reader.openRowGroup(index);
      const rows = Math.min(BATCH_ROWS, group.rows);
      for (const column of group.columns) {
        column.advance(rows);
        if (rows > 1) column.read(SELECTION, 1);
        column.read(0, rows);
      }
    }
  } finally {
    reader.close();
  }
}

describe('damaged Parquet files', () => {
  const newPath = temporaryPaths();

  it('are named when cut short or not Parquet at all', async () => {
    const bytes = readFileSync(await copyFromDuckdb('SELECT 1 AS a', newPath()));
    for (const content of ['', 'id,name\n1,someone\n', bytes.subarray(0, -1), bytes.subarray(-20)]) {
      const path = newPath();
      writeFileSync(path, content);
      assert.throws(() => readFooter(path), { code: 'XX001', message: new RegExp(path) });
    }
    assert.throws(() => readFooter(newPath()), { code: '58P01' });
  });

  it('fail their checksum if Bulti wrote them', () => {
    const path = newPath();
    writeAll(path, [{ name: 'a', type: INT4 }], [[0x41414141]], { codec: 'uncompressed' });
    const bytes = readFileSync(path);
    bytes[bytes.indexOf('AAAA')]++;
    writeFileSync(path, bytes);
    assert.throws(() => readAll(path), { code: 'XX001', message: /checksum/ });
  });

  const cases = [
    ['uncompressed', 'V1', { distinct: 20, nulls: false }],
    ['uncompressed', 'V2', {}],
    ['snappy', 'V1', {}],
    ['lz4_raw', 'V2', { distinct: 20 }],
    ['zstd', 'V1', {}],
  ];
  cases.forEach(([codec, version, options], seed) => {
    it(`give values or an error that names them, whichever bytes change: ${codec}, ${version}`, async () => {
      const settings = `COMPRESSION ${codec}, PARQUET_VERSION ${version}`;
      const source = await copyFromDuckdb(everyType(200, options), newPath(), settings);
      const original = readFileSync(source);
      const random = seeded(seed);
      const used = memory.used;
      const { rowGroups, dataEnd } = readFooter(source);
      const [{ chunks }] = rowGroups;
      const places = [
        () => random(dataEnd),
        () => chunks[random(chunks.length)].offset + random(80),
        () => dataEnd + random(original.length - dataEnd),
      ];
      let refused = 0;
      for (let round = 0; round < ROUNDS; round++) {
        const bytes = Buffer.from(original);
        const place = places[round % places.length];
        for (let changes = 1 + random(3); changes > 0; changes--) {
          const at = Math.min(place(), bytes.length - 4);
          bytes.fill([0, 0xff, random(256)][random(3)], at, at + 1 + random(4));
        }
        const path = newPath();
        writeFileSync(path, bytes);
        try {
          scan(path);
        } catch (error) {
          if (!(error instanceof SqlError && error.message.includes(path))) throw error;
          refused++;
        }
        rmSync(path);
      }
      assert.ok(refused > ROUNDS / 10);
      assert.equal(memory.used, used);
    });
  });
});
