import assert from 'node:assert/strict';
import { crc32 } from 'node:zlib';
import { checksumOf } from '../../dist/exec/formats/parquet/pages/checksum.js';
import { kernelsFor } from '../../dist/exec/formats/binary/kernels.js';
import { BATCH_ROWS, HEAP_START, ZEROS } from '../../dist/exec/memory/layout.js';
import { Memory } from '../../dist/exec/memory/memory.js';
import { seeded } from './support.js';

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
});
