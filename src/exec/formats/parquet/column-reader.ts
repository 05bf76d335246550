import { widthOf } from '../../../catalog/types/storage.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { Arena } from '../../memory/arena.js';
import type { Vector } from '../../memory/batch.js';
import { BATCH_ROWS, ZEROS } from '../../memory/layout.js';
import type { Memory } from '../../memory/memory.js';
import type { ColumnReader, DictionaryWindow } from '../reader.js';
import { inFile } from './errors.js';
import { kernelsFor, type Kernels } from './kernels.js';
import type { Page, PageLoader } from './page.js';

/** With fewer than one row in this many selected, picking their codes beats unpacking all. */
const SPARSE = 8;

const NO_ROWS: Vector = { data: ZEROS, validity: 0 };

/** Room for one window, allocated when first used. */
class WindowBuffer {
  private allocated = 0;

  constructor(
    private readonly arena: Arena,
    private readonly width: number,
  ) {}

  get address(): number {
    return (this.allocated ||= this.arena.allocate(BATCH_ROWS * this.width));
  }
}

export class ChunkReader implements ColumnReader {
  private readonly memory: Memory;
  private readonly kernels: Kernels;
  private readonly width: number;
  private readonly buffers: Record<'values' | 'validity' | 'codes' | 'selected' | 'selectedValidity', WindowBuffer>;

  private firstRow = 0;
  private endRow = 0;
  /** The pages under the window, once it has been looked at. */
  private readonly pages: Page[] = [];
  // The whole window's, each worked out at most once.
  private validity: number | undefined;
  private values: number | undefined;
  private codes: number | undefined;

  /** `scratch` has room for a window of codes, and may be shared with other columns. */
  constructor(
    arena: Arena,
    private readonly loader: PageLoader,
    type: SqlType,
    private readonly scratch: number,
    private readonly origin: { readonly path: string; readonly column: string },
  ) {
    this.memory = arena.memory;
    this.kernels = kernelsFor(arena.memory);
    this.width = widthOf(type);
    this.buffers = {
      values: new WindowBuffer(arena, this.width),
      validity: new WindowBuffer(arena, 1),
      codes: new WindowBuffer(arena, 4),
      selected: new WindowBuffer(arena, this.width),
      selectedValidity: new WindowBuffer(arena, 1),
    };
  }

  advance(rows: number): void {
    this.firstRow = this.endRow;
    this.endRow += rows;
    this.validity = this.values = this.codes = undefined;
    while (this.pages.length > 0 && this.pages[0].endRow <= this.firstRow) this.pages.shift()?.arena.release();
  }

  read(selection: number, count: number): Vector {
    if (count === 0) return NO_ROWS;
    try {
      this.loadPages();
      const validity = (this.validity ??= this.windowValidity());
      if (count === this.endRow - this.firstRow) return { data: (this.values ??= this.windowValues()), validity };
      const data = this.selectValues(selection, count);
      if (!validity) return { data, validity };
      const selectedValidity = this.buffers.selectedValidity.address;
      this.kernels.gather(validity, 1, selection, count, selectedValidity);
      return { data, validity: selectedValidity };
    } catch (thrown) {
      throw inFile(thrown, this.origin.path, this.origin.column);
    }
  }

  dictionaryWindow(): DictionaryWindow | undefined {
    if (this.firstRow === this.endRow) return undefined;
    try {
      this.loadPages();
      return this.isCoded() ? { dictionary: this.loader.dictionary, codes: this.windowCodes() } : undefined;
    } catch (thrown) {
      throw inFile(thrown, this.origin.path, this.origin.column);
    }
  }

  private loadPages(): void {
    const { pages } = this;
    if (pages.length === 0) pages.push(this.loader.pageAt(this.firstRow));
    for (let row; (row = pages[pages.length - 1].endRow) < this.endRow;) pages.push(this.loader.pageAt(row));
  }

  private isCoded(): boolean {
    return this.pages.every((page) => page.codes);
  }

  /** Visits each page's share of the window: `rows` rows from `pageRow` in the page, and `windowRow` in the window. */
  private eachPage(visit: (page: Page, pageRow: number, windowRow: number, rows: number) => void): void {
    for (const page of this.pages) {
      const first = Math.max(page.firstRow, this.firstRow);
      visit(page, first - page.firstRow, first - this.firstRow, Math.min(page.endRow, this.endRow) - first);
    }
  }

  private windowValidity(): number {
    const { pages, memory } = this;
    if (pages.length === 1) return pages[0].validity && pages[0].validity + this.firstRow - pages[0].firstRow;
    if (!pages.some((page) => page.validity)) return 0;
    const out = this.buffers.validity.address;
    this.eachPage(({ validity }, pageRow, windowRow, rows) => {
      if (validity) memory.copy(out + windowRow, validity + pageRow, rows);
      else memory.fill(out + windowRow, 1, rows);
    });
    return out;
  }

  /** The codes of the rows that have them. */
  private windowCodes(): number {
    if (this.codes) return this.codes;
    const out = this.buffers.codes.address;
    const nullCode = this.loader.dictionary.size;
    this.eachPage(({ codes }, pageRow, windowRow, rows) => {
      codes?.unpack(pageRow, rows, nullCode, this.scratch, out + windowRow * 4);
    });
    return (this.codes = out);
  }

  private windowValues(): number {
    const { pages, width } = this;
    if (pages.length === 1 && !pages[0].codes) return pages[0].data + (this.firstRow - pages[0].firstRow) * width;
    const out = this.buffers.values.address;
    this.eachPage(({ codes, data }, pageRow, windowRow, rows) => {
      const target = out + windowRow * width;
      if (codes)
        this.kernels.gather(this.loader.dictionary.data, width, this.windowCodes() + windowRow * 4, rows, target);
      else this.memory.copy(target, data + pageRow * width, rows * width);
    });
    return out;
  }

  private selectValues(selection: number, count: number): number {
    const { kernels, pages, scratch, width } = this;
    const out = this.buffers.selected.address;
    if (this.values || !this.isCoded()) {
      kernels.gather((this.values ??= this.windowValues()), width, selection, count, out);
      return out;
    }
    const isSparse = count * SPARSE < this.endRow - this.firstRow;
    if (isSparse && !this.codes && !this.validity && pages.length === 1) {
      pages[0].codes?.pick(this.firstRow - pages[0].firstRow, selection, count, scratch);
    } else {
      kernels.gather(this.windowCodes(), 4, selection, count, scratch);
    }
    kernels.gather(this.loader.dictionary.data, width, scratch, count, out);
    return out;
  }
}
