import assert from 'node:assert/strict';
import fc from 'fast-check';
import { typeFromText, typeName } from '../../dist/catalog/types/names.js';
import { Converted, Encoding, Physical, Repetition } from '../../dist/exec/formats/parquet/format.js';
import { readFooter } from '../../dist/exec/formats/parquet/metadata/footer.js';
import { binary, i32 } from '../../dist/exec/formats/parquet/write/thrift.js';
import { ALL_ROWS } from '../../dist/exec/memory/layout.js';
import { readVector } from '../../dist/exec/memory/values.js';
import { nestedType, orNull } from '../catalog/nested-values.js';
import { bitPacked, byteArrays, dataPage, int32s, writePages } from './handmade.js';
import {
  assertSameColumns,
  copyFromDuckdb,
  fileColumns,
  memory,
  openReader,
  readAll,
  readWithDuckdb,
  temporaryPaths,
  writeAll,
} from './support.js';

const column = (name, type) => ({ name, type: typeFromText(type) });

describe('nested Parquet columns', () => {
  const newPath = temporaryPaths();

  it('of any type read back as written, here and in DuckDB', async () => {
    const columns = fc.sample(nestedType, { seed: 2, numRuns: 40 }).map((type, place) => ({ name: `c${place}`, type }));
    const values = columns.map(({ type }) => fc.sample(orNull(type), { seed: 3, numRuns: 30 }));
    const path = newPath();
    writeAll(path, columns, values, { batchRows: () => 7 });
    assert.deepEqual(fileColumns(readFooter(path)), columns);
    assertSameColumns(readAll(path), values, columns);
    assertSameColumns(await readWithDuckdb(path), values, columns);
  });

  it('keep exact intervals', () => {
    const columns = [column('a', 'struct<b:interval[],c:interval>')];
    const values = [[[[{ months: -1, days: 2, micros: 3n }], { months: 1, days: 0, micros: 0n }]]];
    const path = newPath();
    writeAll(path, columns, values);
    assert.deepEqual(readAll(path), values);
  });

  it('skip windows, and select rows, across pages', () => {
    const columns = [column('a', 'int[]')];
    const rows = Array.from({ length: 45_000 }, (_, row) => (row % 7 ? Array(row % 4).fill(row % 100) : null));
    const path = newPath();
    writeAll(path, columns, [rows]);
    const reader = openReader(path, columns);
    const [list] = reader.openRowGroup(0).columns;
    for (let first = 0; first < rows.length; first += 3000) {
      list.advance(3000);
      if (first % 9000 === 0) continue;
      const selected = readVector(memory, list.read(ALL_ROWS + 4 * 2400, 100), columns[0].type, 100);
      assert.deepEqual(selected, rows.slice(first + 2400, first + 2500));
    }
    reader.close();
  });

  it("match a struct's fields by name, and widen them", async () => {
    const path = await copyFromDuckdb(`FROM (VALUES ({x: [1], y: '{"b":1, "a":2}'}), (NULL)) t(s)`, newPath());
    const read = (type) => readAll(path, [column('s', type)])[0];
    assert.deepEqual(read('Y jsonb, z date, x bigint[]'), [['{"a": 2, "b": 1}', null, [1n]], null]);
    assert.deepEqual(read('z date'), [[null], null]);
    assert.throws(() => read('x int'), { code: '42804' });
  });

  it('are refused where Parquet has no form for them', () => {
    assert.throws(() => writeAll(newPath(), [column('a', 'struct<>')], [[[]]]), {
      code: '0A000',
      message: /no fields/,
    });
  });

  describe('in older forms', () => {
    const { optional, repeated, required } = Repetition;
    const group = (name, repetition, converted) => ({
      3: i32(repetition),
      4: binary(name),
      5: i32(1),
      6: converted && i32(converted),
    });
    const runs = (levels) => byteArrays(bitPacked(levels, 32 - Math.clz32(Math.max(...levels))));
    const file = (groups, repetition, pages, { rows = 2, values = 3 } = {}) =>
      writePages(newPath(), { physical: Physical.int32, groups, element: { 3: i32(repetition) }, rows, values, pages });
    /** The rows [7, 8] and [], with a page's end inside the first. */
    const pages = (level) => [
      dataPage(1, Buffer.concat([byteArrays(bitPacked([0], 1)), runs([level]), int32s(7)])),
      dataPage(2, Buffer.concat([runs([1, 0]), runs([level, level - 1]), int32s(8)])),
    ];
    const list = group('a', optional, Converted.list);
    const forms = [
      ['a bare repeated field', [], repeated, 1, 'integer[]', [7, 8]],
      ['a list of two levels', [list], repeated, 2, 'integer[]', [7, 8]],
      ['a list with other names', [list, group('bag', repeated)], required, 2, 'integer[]', [7, 8]],
      ['a group named array', [list, group('array', repeated)], required, 2, 'array<struct<a:integer>>', [[7], [8]]],
      ['a tuple', [list, group('a_tuple', repeated)], required, 2, 'array<struct<a:integer>>', [[7], [8]]],
      [
        'a map of keys alone',
        [group('a', optional, Converted.mapKeyValue), group('map', repeated)],
        required,
        2,
        'map<integer,text>',
        [
          [7, null],
          [8, null],
        ],
      ],
    ];
    for (const [name, groups, repetition, level, type, first] of forms) {
      it(`are read: ${name}`, () => {
        const path = file(groups, repetition, pages(level));
        assert.equal(typeName(fileColumns(readFooter(path))[0].type), type);
        assert.deepEqual(readAll(path), [[first, []]]);
      });
    }

    it('are damaged if their levels give more or fewer rows than the footer', () => {
      for (const rows of [1, 3])
        assert.throws(() => readAll(file([], repeated, pages(1), { rows })), { code: 'XX001' });
    });

    it('fail by name if a few bytes stand for a value larger than memory', () => {
      const longRun = (level) => Buffer.of(0x80, 0x80, 0x80, 0x05, level);
      const values = 1 + (5 << 20);
      const levels = byteArrays(
        Buffer.concat([Buffer.of(2, 0), longRun(1)]),
        Buffer.concat([Buffer.of(2, 2), longRun(2)]),
      );
      const page = dataPage(values, levels, { encoding: Encoding.rleDictionary });
      const path = file([list, group('list', repeated)], optional, [page], { rows: 1, values });
      assert.throws(() => readAll(path), { code: '53200', message: /column "a".*too large/ });
    });
  });
});
