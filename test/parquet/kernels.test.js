import assert from 'node:assert/strict';
import { kernelsFor } from '../../dist/exec/formats/parquet/kernels.js';
import { BATCH_ROWS, HEAP_START, ZEROS } from '../../dist/exec/memory/layout.js';
import { Memory } from '../../dist/exec/memory/memory.js';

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
});
