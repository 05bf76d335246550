import type { Arena } from '../../../memory/arena.js';
import { kernelsFor, type Kernels, type Span } from '../../binary/kernels.js';
import { ensure } from '../../errors.js';
import type { Scratch } from './scratch.js';

const ENTRY_BYTES = 8;
/** Few writers make shorter runs of bit-packed codes, so the directory seldom has to be made twice. */
const USUAL_RUN_BYTES = 32;
/** With fewer than one code in this many wanted, picking them beats unpacking all. */
const SPARSE = 6;

/** Dictionary codes, or the levels of a nested column. They stay packed, and can be read from any place. */
export class PageCodes {
  private readonly kernels: Kernels;
  private readonly directory: number;
  private readonly entries: number;

  /** All must be below `limit`, or else `fault` is raised when they are read. */
  constructor(
    arena: Arena,
    { start, end }: Span,
    private readonly width: number,
    count: number,
    private readonly limit: number,
    private readonly fault: string,
  ) {
    this.kernels = kernelsFor(arena.memory);
    const capacity = 64 + ((Math.max(0, end - start) / USUAL_RUN_BYTES) | 0);
    this.directory = arena.allocate(capacity * ENTRY_BYTES);
    this.entries = width <= 32 ? this.kernels.listRuns(start, end, width, count, this.directory, capacity) : 0;
    ensure(this.entries, 'the runs of a page cannot be decoded');
    if (this.entries <= capacity) return;
    this.directory = arena.resize(this.directory, 0, this.entries * ENTRY_BYTES);
    this.kernels.listRuns(start, end, width, count, this.directory, this.entries);
  }

  /** In `bytes` each, which must be enough for `limit`. */
  unpack(first: number, count: number, bytes: number, out: number): void {
    const { directory, entries, width, limit } = this;
    ensure(this.kernels.unpackCodes(directory, entries, width, first, count, bytes, limit, out), this.fault);
  }

  /** In 32 bits each, those at `base` plus each of some ascending positions. */
  select(base: number, positions: number, count: number, scratch: Scratch): number {
    const { directory, entries, width, limit } = this;
    const room = SPARSE * count;
    const out = scratch.take(4 * room);
    ensure(this.kernels.selectCodes(directory, entries, width, base, positions, count, limit, out, room), this.fault);
    return out;
  }
}
