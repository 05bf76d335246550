import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { Codec, Converted, Encoding, Logical, Physical } from '../../dist/exec/formats/parquet/format.js';
import { readFooter } from '../../dist/exec/formats/parquet/metadata/footer.js';
import { summarize } from '../../dist/exec/formats/parquet/metadata/summary.js';
import { binary, i32, i64, struct } from '../../dist/exec/formats/parquet/write/thrift.js';
import { byteArrays, dataPage, dictionaryPage, int32s, int64s, writePages } from './handmade.js';
import { fileColumns, readAll, seeded, temporaryPaths } from './support.js';

const hex = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
const decimal = (precision) => ({ 6: i32(Converted.decimal), 7: i32(0), 8: i32(precision) });
const UTF8 = { 6: i32(Converted.utf8) };

describe('Parquet forms that DuckDB does not write', () => {
  const newPath = temporaryPaths();
  const read = (physical, element, rows, body, { codec, ...options } = {}) =>
    readAll(writePages(newPath(), { physical, element, rows, codec, pages: [dataPage(rows, body, options)] }))[0];

  it('reads INT96 timestamps', () => {
    const body = Buffer.concat([int64s(1500n), int32s(2440589), int64s(0n), int32s(2440587)]);
    assert.deepEqual(read(Physical.int96, {}, 2, body), [86400000001n, -86400000000n]);
  });

  it('reads half floats', () => {
    const element = { 2: i32(2), 10: struct({ [Logical.float16]: struct() }) };
    const values = read(Physical.fixedBytes, element, 6, hex('003c 00c1 0100 ff7b 00fc 007e'));
    assert.deepEqual(values, [1, -2.5, 2 ** -24, 65504, -Infinity, NaN]);
  });

  it('reads big-endian decimals of any length', () => {
    const body = byteArrays(hex('80'), hex('00ff'), hex('ff'.repeat(19) + 'fe'), hex('01' + '00'.repeat(8)));
    assert.deepEqual(read(Physical.byteArray, decimal(30), 4, body), [-128n, 255n, -2n, 2n ** 64n]);
    assert.deepEqual(read(Physical.fixedBytes, { 2: i32(3), ...decimal(6) }, 2, hex('ffffff 010000')), [-1n, 65536n]);
  });

  it('refuses a decimal beyond its precision', () => {
    const beyond = { code: '22003', message: /column "a".*numeric/ };
    assert.deepEqual(read(Physical.int32, decimal(3), 2, int32s(999, -999)), [999n, -999n]);
    assert.throws(() => read(Physical.int32, decimal(3), 5, int32s(0, 0, -1000, 0, 0)), beyond);
    assert.throws(() => read(Physical.int64, decimal(3), 9, int64s(1000n, ...Array(8).fill(0n))), beyond);
    assert.throws(() => read(Physical.int64, decimal(18), 1, int64s(-(2n ** 63n))), beyond);
    assert.throws(() => read(Physical.byteArray, decimal(18), 1, byteArrays(hex('01' + '00'.repeat(8)))), beyond);
    assert.throws(() => read(Physical.byteArray, decimal(19), 1, byteArrays(hex('ff' + '00'.repeat(8)))), beyond);
  });

  it('reads DELTA_BYTE_ARRAY', () => {
    // Blocks of 128 in 4 miniblocks, 2 values: the first, then one delta of no bits above the least.
    const deltas = (first, step) => Buffer.of(0x80, 1, 4, 2, first * 2, step * 2, 0, 0, 0, 0);
    const body = Buffer.concat([deltas(0, 2), deltas(3, 0), Buffer.from('abcxyz')]);
    assert.deepEqual(read(Physical.byteArray, UTF8, 2, body, { encoding: Encoding.deltaByteArray }), ['abc', 'abxyz']);
  });

  it('reads run-length booleans', () => {
    const values = read(Physical.boolean, {}, 5, byteArrays(hex('0401 0302')), { encoding: Encoding.rle });
    assert.deepEqual(values, [true, true, false, true, false]);
  });

  it("reads LZ4 with and without Hadoop's frames", () => {
    const block = hex('44 07000000 0400 40 09000000');
    for (const body of [block, Buffer.concat([hex('00000010 0000000c'), block])]) {
      assert.deepEqual(read(Physical.int32, {}, 4, body, { codec: Codec.lz4, size: 16 }), [7, 7, 7, 9]);
    }
  });

  it('takes as text exactly what is UTF-8', () => {
    const random = seeded(1);
    const edges = hex('41 7f 80 8f 90 9f a0 bf c0 c1 c2 df e0 e1 ed ef f0 f1 f4 f5');
    for (let round = 0; round < 600; round++) {
      const bytes = Buffer.from(
        Array.from({ length: 2 + random(3) }, (_, at) => edges[at ? random(9) : random(edges.length)]),
      );
      const attempt = () => read(Physical.byteArray, UTF8, 1, byteArrays(bytes));
      if (isUtf8(bytes)) assert.deepEqual(attempt(), [bytes.toString()]);
      else assert.throws(attempt, { code: '22021' });
    }
  });

  it('refuses a character that is split between values', () => {
    const body = byteArrays(hex('41 c3'), hex(''), hex('a9 41'));
    assert.throws(() => read(Physical.byteArray, UTF8, 3, body), { code: '22021' });
  });

  it('refuses a code outside the dictionary', () => {
    const pages = [dictionaryPage(2, int32s(5, 6)), dataPage(1, hex('02 02 02'), { encoding: Encoding.rleDictionary })];
    const path = writePages(newPath(), { physical: Physical.int32, rows: 1, pages });
    assert.throws(() => readAll(path), { code: 'XX001', message: /outside its dictionary/ });
  });

  describe('bounds', () => {
    const bounds = (physical, element, statistics) => {
      const footer = readFooter(writePages(newPath(), { physical, element, rows: 1, pages: [], statistics }));
      const { min, max } = summarize(footer, fileColumns(footer))[0].columns[0];
      return [min, max];
    };
    const modern = (min, max) => ({ 5: binary(max), 6: binary(min) });
    const deprecated = (min, max) => ({ 1: binary(max), 2: binary(min) });
    const double = (value) => Buffer.from(Float64Array.of(value).buffer);
    const NONE = [undefined, undefined];

    it('trusts the deprecated pair only for signed numbers', () => {
      assert.deepEqual(bounds(Physical.int32, {}, deprecated(int32s(-1), int32s(2))), [-1, 2]);
      assert.deepEqual(bounds(Physical.int32, { 6: i32(Converted.uint32) }, deprecated(int32s(1), int32s(2))), NONE);
      assert.deepEqual(bounds(Physical.byteArray, UTF8, deprecated('a', 'b')), NONE);
    });

    it('gives floats a maximum only if they are known to hold no NaN', () => {
      assert.deepEqual(bounds(Physical.double, {}, modern(double(1), double(2))), [1, undefined]);
      assert.deepEqual(bounds(Physical.double, {}, { ...modern(double(1), double(2)), 9: i64(0) }), [1, 2]);
      assert.deepEqual(bounds(Physical.double, {}, modern(double(1), double(NaN))), NONE);
    });

    it('drops what is cut within a character, out of order, of the wrong size, or INT96', () => {
      assert.deepEqual(bounds(Physical.byteArray, UTF8, modern('a', hex('62 eb b6'))), ['a', undefined]);
      assert.deepEqual(bounds(Physical.int32, {}, modern(int32s(2), int32s(1))), NONE);
      assert.deepEqual(bounds(Physical.int64, {}, modern(int32s(1), int32s(2))), NONE);
      assert.deepEqual(bounds(Physical.int96, {}, modern(int32s(0, 0, 1), int32s(0, 0, 2))), NONE);
    });
  });
});
