import { widthOf } from '../../../../catalog/types/storage.js';
import type { Arena } from '../../../memory/arena.js';
import type { Vector } from '../../../memory/batch.js';
import { kernelsFor, type Kernels } from '../../binary/kernels.js';
import { LENGTH_BYTES } from '../format.js';
import type { Leaf } from './layout.js';
import type { Entries } from './shred.js';
import type { StoredType } from './stored-type.js';

/** Whole batches, so that a reader's windows do not straddle pages. */
export const PAGE_ROWS = 20480;
const PAGE_BYTES = 1 << 20;

/** The rows of a page to be. Its values are PLAIN, except that booleans are bytes, and NULLs have none. */
export interface BufferedPage {
  rows: number;
  count: number;
  values: number;
  bytes: number;
  capacity: number;
  /** 0 until the first NULL. */
  validity: number;
  validityCapacity: number;
  /** For a leaf of a nested column, whose rows here are its entries: 32-bit levels, in place of a validity. */
  definitions: number;
  repetitions: number;
  levelCapacity: number;
}

const NO_LEVELS = { validity: 0, validityCapacity: 0, definitions: 0, repetitions: 0, levelCapacity: 0 };

/** Holds one leaf's rows, in one stored form, until their row group is written. */
export class ColumnBuffer {
  pages: BufferedPage[] = [];
  private readonly arena: Arena;
  private readonly kernels: Kernels;
  private readonly batchWidth: number;

  constructor(
    arena: Arena,
    readonly leaf: Leaf,
    readonly stored: StoredType,
  ) {
    this.arena = arena.child();
    this.kernels = kernelsFor(arena.memory);
    this.batchWidth = widthOf(leaf.type);
  }

  /** Takes `rows` rows from `first` on. False if this form cannot hold one of them. */
  append(vector: Vector, first: number, rows: number, startsPage: boolean, levels?: Entries): boolean {
    const count = vector.validity ? this.kernels.countOnes(vector.validity + first, rows) : rows;
    const validity = count < rows ? vector.validity + first : 0;
    const data = vector.data + first * this.batchWidth;
    const page = this.currentPage(startsPage);
    if (this.stored.width === 0) this.appendSlices(page, data, validity, rows, count);
    else if (!this.appendFixed(page, data, validity, rows, count)) return false;
    if (levels) this.appendLevels(page, levels, rows);
    else if (validity || page.validity) this.appendValidity(page, validity, rows);
    page.rows += rows;
    page.count += count;
    return true;
  }

  clear(): void {
    this.arena.release();
    this.pages = [];
  }

  private currentPage(startsPage: boolean): BufferedPage {
    const last = this.pages.at(-1);
    if (last && !startsPage && last.bytes < PAGE_BYTES) return last;
    // The first page grows from nothing, which keeps a small writer small. The next will be much like it.
    const capacity = Math.min(last?.capacity ?? 0, 2 * PAGE_BYTES);
    const values = this.arena.allocate(capacity);
    const page = { rows: 0, count: 0, values, bytes: 0, capacity, ...NO_LEVELS };
    this.pages.push(page);
    return page;
  }

  /** Returns where the page's next `bytes` go. */
  private reserve(page: BufferedPage, bytes: number): number {
    if (page.bytes + bytes > page.capacity) {
      const { width } = this.stored;
      const fullPage = width && !this.leaf.levels ? PAGE_ROWS * Math.max(width, this.batchWidth) : PAGE_BYTES;
      page.capacity = Math.max(page.bytes + bytes, Math.min(2 * page.capacity, fullPage));
      page.values = this.arena.resize(page.values, page.bytes, page.capacity);
    }
    return page.values + page.bytes;
  }

  private appendFixed(page: BufferedPage, data: number, validity: number, rows: number, count: number): boolean {
    const { kernels, batchWidth, stored } = this;
    const out = this.reserve(page, count * Math.max(batchWidth, stored.width));
    if (validity) kernels.compact(data, batchWidth, validity, rows, out);
    else this.arena.memory.copy(out, data, rows * batchWidth);
    page.bytes += count * stored.width;
    return stored.convert?.(kernels, out, count) !== 0;
  }

  private appendSlices(page: BufferedPage, data: number, validity: number, rows: number, count: number): void {
    const { arena, kernels, batchWidth } = this;
    const slices = validity ? arena.allocate(count * batchWidth) : data;
    if (validity) kernels.compact(data, batchWidth, validity, rows, slices);
    const bytes = kernels.sumLengths(slices, count) + count * LENGTH_BYTES;
    kernels.joinSlices(slices, count, true, this.reserve(page, bytes));
    page.bytes += bytes;
    if (validity) arena.free(slices);
  }

  private appendLevels(page: BufferedPage, entries: Entries, rows: number): void {
    const grows = page.rows + rows > page.levelCapacity;
    if (grows) page.levelCapacity = Math.max(page.rows + rows, 2 * page.levelCapacity);
    for (const kind of ['definitions', 'repetitions'] as const) {
      if (grows) page[kind] = this.arena.resize(page[kind], page.rows * 4, page.levelCapacity * 4);
      this.arena.memory.i32.set(entries[kind], (page[kind] >> 2) + page.rows);
    }
  }

  private appendValidity(page: BufferedPage, validity: number, rows: number): void {
    const { memory } = this.arena;
    if (page.rows + rows > page.validityCapacity) {
      const isFirst = !page.validity;
      page.validityCapacity = Math.min(2 * (page.rows + rows), PAGE_ROWS);
      page.validity = this.arena.resize(page.validity, page.rows, page.validityCapacity);
      if (isFirst) memory.fill(page.validity, 1, page.rows);
    }
    if (validity) memory.copy(page.validity + page.rows, validity, rows);
    else memory.fill(page.validity + page.rows, 1, rows);
  }
}
