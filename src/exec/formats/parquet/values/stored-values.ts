import type { Arena } from '../../../memory/arena.js';
import { kernelsFor } from '../../binary/kernels.js';
import { ensure } from '../../errors.js';
import type { Body } from '../pages/body.js';

export const TOO_FEW = 'a page has fewer values than its header says';
export const SLICE_BYTES = 8;
/** Byte arrays are sliced while what was decompressed of them is still in the processor's first cache. */
const SLICING_BYTES = 24 << 10;

/** Values side by side. They may lie in the page, so they need not be aligned and must not be changed. */
export interface StoredValues {
  readonly at: number;
  readonly width: number;
  /** Makes sure of the first `count`. */
  reach(count: number): void;
}

export class FixedValues implements StoredValues {
  /** They lie in `body`, or else are all decoded. */
  constructor(
    readonly at: number,
    readonly width: number,
    private readonly body?: Body,
  ) {}

  reach(count: number): void {
    this.body?.reach(this.at + count * this.width);
  }
}

/** Of byte arrays that each follow their length. */
export class PlainSlices implements StoredValues {
  readonly at: number;
  readonly width = SLICE_BYTES;
  private sliced = 0;
  /** How far the body has been looked at. */
  private limit: number;

  constructor(
    private readonly arena: Arena,
    private readonly body: Body,
    private next: number,
    private readonly count: number,
  ) {
    this.at = arena.allocate(count * SLICE_BYTES);
    this.limit = next;
  }

  reach(wanted: number): void {
    const { body, at } = this;
    const { memory } = this.arena;
    while (this.sliced < wanted) {
      ensure(this.limit < body.end, TOO_FEW);
      this.limit = Math.min(this.limit + SLICING_BYTES, body.end);
      body.reach(this.limit);
      const out = at + this.sliced * SLICE_BYTES;
      this.sliced += kernelsFor(memory).slicePlain(this.next, this.limit, this.count - this.sliced, out);
      const last = (at >> 2) + 2 * (this.sliced - 1);
      if (this.sliced > 0) this.next = memory.i32[last] + memory.i32[last + 1];
    }
  }
}
