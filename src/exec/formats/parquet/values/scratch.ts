import type { Arena } from '../../../memory/arena.js';
import { SLACK } from '../../../memory/layout.js';

const LEAST_BLOCK_BYTES = 4096;

/** Room for the steps of one read. Every read uses the same block again, which stays in the processor's cache. */
export class Scratch {
  private start = 0;
  private next = 0;
  private end = 0;
  private readonly outgrown: number[] = [];

  constructor(readonly arena: Arena) {}

  /** Aligned to 16 bytes, and with the slack of an allocation. */
  take(bytes: number): number {
    const size = bytes - (bytes & 15) + 16 + SLACK;
    if (this.next + size > this.end) this.grow(size);
    return (this.next += size) - size;
  }

  /** Ends all that was taken. */
  reset(): void {
    this.next = this.start;
    while (this.outgrown.length > 0) this.arena.free(this.outgrown.pop() as number);
  }

  private grow(size: number): void {
    const bytes = Math.max(LEAST_BLOCK_BYTES, this.end - this.start + size, 2 * (this.next - this.start));
    const block = this.arena.allocate(bytes);
    if (this.start) this.outgrown.push(this.start);
    this.start = this.next = block;
    this.end = block + bytes;
  }
}
