import assert from 'node:assert/strict';
import { widthOf } from '../../dist/catalog/types/storage.js';
import { readFooter } from '../../dist/exec/formats/parquet/metadata/footer.js';
import { BATCH_ROWS, WINDOW_ROWS } from '../../dist/exec/memory/layout.js';
import { readVector, valueReader } from '../../dist/exec/memory/values.js';
import { mixedPagesFile } from './handmade.js';
import {
  assertSameColumns,
  copyFromDuckdb,
  everyType,
  fileColumns,
  memory,
  openReader,
  readWithDuckdb,
  seeded,
  temporaryPaths,
  writeAll,
} from './support.js';

/** Looks at random windows through random selections, and by their codes. Returns how many had codes. */
function checkWindows(path, expected, seed) {
  const random = seeded(seed);
  const columns = fileColumns(readFooter(path));
  const selection = memory.allocate(BATCH_ROWS * 4);
  const reader = openReader(path, columns);
  let coded = 0;

  const look = (column, definition, values) => {
    const { type } = definition;
    const window = random(4) === 0 && column.dictionaryWindow();
    if (window) {
      coded++;
      const { dictionary, codes, codeWidth } = window;
      const entry = (code) => valueReader(memory, type)(dictionary.data + code * widthOf(type));
      const decoded = values
        .map((_, row) => memory.bytes.readUIntLE(codes + row * codeWidth, codeWidth))
        .map((code) => (code === dictionary.size ? null : entry(code)));
      return assertSameColumns([decoded], [values], [definition]);
    }
    const oneIn = [1, 2, 30, 1000][random(4)];
    const from = random(2) && random(values.length);
    const positions = [...values.keys()].filter((row) => row >= from && random(oneIn) === 0).slice(0, BATCH_ROWS);
    memory.i32.set(positions, selection >> 2);
    const vector = column.read(selection, positions.length);
    assert.equal(vector.data % Math.min(widthOf(type), 8), 0);
    const selected = positions.map((row) => values[row]);
    assertSameColumns([readVector(memory, vector, type, positions.length)], [selected], [definition]);
  };

  let first = 0;
  for (const index of readFooter(path).rowGroups.keys()) {
    const group = reader.openRowGroup(index);
    for (const end = first + group.rows; first < end;) {
      const rows = Math.min(1 + random([100, BATCH_ROWS, BATCH_ROWS, WINDOW_ROWS][random(4)]), end - first);
      group.columns.forEach((column, place) => {
        column.advance(rows);
        const values = expected[place].slice(first, first + rows);
        for (let looks = random(4); looks > 0; looks--) look(column, columns[place], values);
      });
      first += rows;
    }
  }
  reader.close();
  memory.free(selection);
  return coded;
}

describe('Parquet windows and selections', () => {
  const newPath = temporaryPaths();

  for (const nulls of [false, true]) {
    it(`agree with DuckDB on every type, ${nulls ? 'with' : 'without'} NULLs`, async () => {
      const path = await copyFromDuckdb(everyType(6000, { distinct: 300, nulls }), newPath());
      assert.ok(checkWindows(path, await readWithDuckdb(path), 1) > 0);
    });
  }

  it('span the pages that Bulti writes, with codes of many widths', () => {
    const random = seeded(2);
    const makers = [1, 2, 5, 100, 3000, 14000, 1e9].map((distinct) => () => random(distinct));
    makers.push(
      (row) => row >> 7,
      (row) => (row % 25000 > 21000 && random(2) ? null : random(9)),
    );
    const values = makers.map((make) => Array.from({ length: 50000 }, (_, row) => make(row)));
    const path = newPath();
    writeAll(
      path,
      makers.map((_, place) => ({ name: `c${place}`, type: { kind: 'int4' } })),
      values,
    );
    assert.ok(checkWindows(path, values, 3) > 0);
  });

  for (const codec of ['snappy', 'zstd']) {
    it(`reach any part of large ${codec} pages, and of a large dictionary`, async () => {
      const query = `SELECT CASE WHEN hash(i) % 20 > 0 THEN (hash(i) % 9999999 / 100)::DECIMAL(9,2) END AS price,
        CASE WHEN i % 9000 < 8000 THEN 'é' || hash(i) % 999999 END AS text, CASE WHEN i % 999 > 0 THEN (i % 66000)::INT END AS coded
        FROM range(70000) t(i)`;
      const limit = codec === 'zstd' ? 67000 : 100;
      const path = await copyFromDuckdb(query, newPath(), `COMPRESSION ${codec}, DICTIONARY_SIZE_LIMIT ${limit}`);
      assert.equal(checkWindows(path, await readWithDuckdb(path), 5) > 0, codec === 'zstd');
    });
  }

  it('span small pages of both versions, codes of every width, and a fallback to plain', async () => {
    const path = newPath();
    const values = mixedPagesFile(path, seeded(4));
    assertSameColumns(await readWithDuckdb(path), [values], [{ name: 'a' }]);
    let coded = 0;
    for (let seed = 0; seed < 20; seed++) coded += checkWindows(path, [values], seed);
    assert.ok(coded > 0);
  });
});
