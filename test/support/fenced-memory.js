import assert from 'node:assert/strict';
import { SLACK } from '../../dist/exec/memory/layout.js';
import { Memory } from '../../dist/exec/memory/memory.js';

const FENCE = Buffer.alloc(256, 0xa5);

/** Notices a write beyond the slack of an allocation. */
export class FencedMemory extends Memory {
  fences = new Map();

  allocate(bytes) {
    const address = super.allocate(bytes + FENCE.length);
    this.fences.set(address, address + bytes + SLACK);
    this.bytes.set(FENCE, address + bytes + SLACK);
    return address;
  }

  free(address) {
    const fence = this.fences.get(address);
    assert.ok(FENCE.equals(this.bytes.subarray(fence, fence + FENCE.length)), 'a kernel wrote outside its buffer');
    super.free(address);
  }
}
