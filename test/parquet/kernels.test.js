import assert from 'node:assert/strict';
import { crc32 } from 'node:zlib';
import { kernelsFor } from '../../dist/exec/formats/binary/kernels.js';
import { checksumOf } from '../../dist/exec/formats/parquet/pages/checksum.js';
import { BATCH_ROWS, HEAP_START, ZEROS } from '../../dist/exec/memory/layout.js';
import { Memory } from '../../dist/exec/memory/memory.js';
import { seeded } from './support.js';

const signed = (bytes) => BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`));

describe('the Parquet kernels', () => {
  it('keep their static data in the place that the layout gives it', () => {
    const memory = new Memory(1 << 16);
    memory.bytes.fill(0xa5);
    kernelsFor(memory);
    const isUntouched = (start, end) => memory.bytes.subarray(start, end).every((byte) => byte === 0xa5);
    assert.ok(isUntouched(0, ZEROS + 16 * BATCH_ROWS));
    assert.ok(isUntouched(HEAP_START));
    assert.ok(!isUntouched(0));
  });

  it("give zlib's CRC-32 at any size and alignment", () => {
    const [memory, random] = [new Memory(1 << 18), seeded(1)];
    const bytes = memory.allocate(1 << 16);
    for (let i = 0; i < 1 << 16; i++) memory.bytes[bytes + i] = random(256);
    for (let round = 0; round < 500; round++) {
      const start = bytes + random(100);
      const end = start + random(round % 2 ? 6000 : 60000);
      assert.equal(checksumOf(memory, { start, end }), crc32(memory.bytes.subarray(start, end)) | 0);
    }
  });

  it('read big-endian decimals of every length that fits', () => {
    const [memory, random] = [new Memory(1 << 16), seeded(2)];
    const [at, out] = [memory.allocate(1000), memory.allocate(1000)];
    for (const width of [8, 16]) {
      for (let length = 1; length <= width; length++) {
        const stored = Array.from({ length: 21 }, () => Buffer.from(Array.from({ length }, () => random(256))));
        memory.bytes.set(Buffer.concat(stored), at);
        assert.ok(kernelsFor(memory).decimalsFromFixed(at, length, stored.length, width, out));
        stored.forEach((bytes, row) => {
          const result = Buffer.from(memory.bytes.subarray(out + row * width, out + (row + 1) * width));
          assert.equal(signed(result.reverse()), signed(bytes));
        });
      }
    }
  });

  it('join prefixes and suffixes of any length', () => {
    const [memory, random] = [new Memory(1 << 20), seeded(3)];
    const count = 3000;
    const [prefixes, slices, out] = [4, 8, 150].map((bytes) => memory.allocate(bytes * count));
    let suffixAt = memory.allocate(70 * count);
    const values = [];
    for (let row = 0; row < count; row++) {
      const prefix = (values.at(-1) ?? Buffer.alloc(0)).subarray(0, random(random(2) ? 20 : 70));
      const suffix = Buffer.from(Array.from({ length: random(random(2) ? 4 : 70) }, () => random(256)));
      values.push(Buffer.concat([prefix, suffix]));
      memory.i32[(prefixes >> 2) + row] = prefix.length;
      memory.i32.set([suffixAt, suffix.length], (slices >> 2) + 2 * row);
      suffixAt += suffix.copy(memory.bytes, suffixAt);
    }
    kernelsFor(memory).joinPrefixes(prefixes, slices, count, out);
    values.forEach((value, row) => {
      const [start, length] = memory.i32.subarray((slices >> 2) + 2 * row);
      assert.ok(value.equals(memory.bytes.subarray(start, start + length)), `row ${row}`);
    });
  });
});
