import type { Arena } from '../../memory/arena.js';
import type { Vector } from '../../memory/batch.js';
import { ALL_ROWS, ZEROS } from '../../memory/layout.js';
import type { Memory } from '../../memory/memory.js';
import { codeWidthFor, type ColumnReader, type DictionaryWindow, type IntegerBounds } from '../reader.js';
import { inFile } from './errors.js';
import { isDictionaryEncoding } from './format.js';
import type { Page } from './pages/page.js';
import type { PageIndex } from './metadata/page-index.js';
import type { PageLoader, PagePlace } from './pages/page-loader.js';
import type { Decoding } from './values/page-values.js';
import { Scratch } from './values/scratch.js';

const NO_ROWS: Vector = { data: ZEROS, validity: 0 };

interface WindowPage {
  readonly place: PagePlace;
  /** Once any of its rows has been asked for. */
  opened: Page | undefined;
}

/** Its codes are unpacked only if they are asked for, since the dictionary may show that no row is wanted. */
class CodedWindow implements DictionaryWindow {
  readonly codeWidth: number;
  private unpacked = 0;

  constructor(
    readonly dictionary: DictionaryWindow['dictionary'],
    private readonly unpack: (bytes: number) => number,
  ) {
    this.codeWidth = codeWidthFor(dictionary.size);
  }

  get codes(): number {
    return (this.unpacked ||= this.unpack(this.codeWidth));
  }
}

/** Reads one chunk of a flat column. */
export class ChunkReader implements ColumnReader {
  private readonly memory: Memory;
  private readonly decoding: Decoding;
  private readonly codeRoom: Scratch;

  private firstRow = 0;
  private endRow = 0;
  /** Those from the window's start on, as far as their headers have been read. */
  private readonly pages: WindowPage[] = [];
  private codedWindow: CodedWindow | undefined;

  constructor(
    arena: Arena,
    private readonly loader: PageLoader,
    private readonly pageIndex: PageIndex | undefined,
    private readonly nullable: boolean,
    private readonly origin: { readonly path: string; readonly column: string },
  ) {
    this.memory = arena.memory;
    this.decoding = loader.decoding;
    this.codeRoom = new Scratch(arena);
  }

  advance(rows: number): void {
    const { pages } = this;
    this.firstRow = this.endRow;
    this.endRow += rows;
    this.codedWindow = undefined;
    while (pages.length > 0 && pages[0].place.endRow <= this.firstRow) pages.shift()?.opened?.arena.release();
  }

  read(selection: number, count: number): Vector {
    if (count === 0) return NO_ROWS;
    try {
      this.decoding.results.reset();
      this.decoding.temporary.reset();
      const positions = count === this.endRow - this.firstRow ? ALL_ROWS : selection;
      const page = this.pageOf(positions);
      const lastRow = this.firstRow + this.memory.i32[(positions >> 2) + count - 1];
      return lastRow < page.place.endRow ? this.readIn(page, positions, count) : this.readAcross(positions, count);
    } catch (thrown) {
      throw inFile(thrown, this.origin.path, this.origin.column);
    }
  }

  dictionaryWindow(): DictionaryWindow | undefined {
    if (this.codedWindow || this.firstRow === this.endRow) return this.codedWindow;
    try {
      this.findPages(this.endRow - 1);
      for (const { place } of this.pages) if (!isDictionaryEncoding(place.header.encoding)) return undefined;
      return (this.codedWindow = new CodedWindow(this.loader.dictionary, (bytes) => this.unpackCodes(bytes)));
    } catch (thrown) {
      throw inFile(thrown, this.origin.path, this.origin.column);
    }
  }

  bounds(): IntegerBounds | undefined {
    try {
      return this.pageIndex?.boundsOf(this.firstRow, this.endRow);
    } catch (thrown) {
      throw inFile(thrown, this.origin.path, this.origin.column);
    }
  }

  private findPages(lastRow: number): void {
    const { pages, loader } = this;
    let row = pages.length > 0 ? pages[pages.length - 1].place.endRow : this.firstRow;
    while (row <= lastRow) {
      const place = loader.findPage(row);
      pages.push({ place, opened: undefined });
      row = place.endRow;
    }
  }

  /** That of the first of the positions. */
  private pageOf(positions: number): WindowPage {
    const { pages } = this;
    const row = this.firstRow + this.memory.i32[positions >> 2];
    this.findPages(row);
    let index = pages.length - 1;
    while (pages[index].place.firstRow > row) index--;
    return pages[index];
  }

  private open(page: WindowPage): Page {
    return (page.opened ??= this.loader.openFlat(page.place.header, this.nullable));
  }

  private readIn(page: WindowPage, positions: number, count: number): Vector {
    const { i32 } = this.memory;
    const base = this.firstRow - page.place.firstRow;
    const first = i32[positions >> 2];
    const isRange = i32[(positions >> 2) + count - 1] - first === count - 1;
    return isRange ? this.open(page).readRange(base + first, count) : this.open(page).readAt(base, positions, count);
  }

  private readAcross(positions: number, count: number): Vector {
    const { memory } = this;
    const { width, results } = this.decoding;
    const data = results.take(count * width);
    let validity = 0;
    for (let done = 0; done < count;) {
      const rest = positions + 4 * done;
      const page = this.pageOf(rest);
      const rows = countBelow(memory.i32, rest >> 2, count - done, page.place.endRow - this.firstRow);
      const part = this.readIn(page, rest, rows);
      memory.copy(data + done * width, part.data, rows * width);
      if (part.validity) {
        if (!validity) memory.fill((validity = results.take(count)), 1, count);
        memory.copy(validity + done, part.validity, rows);
      }
      done += rows;
    }
    return { data, validity };
  }

  private unpackCodes(bytes: number): number {
    const { firstRow, endRow } = this;
    try {
      this.codeRoom.reset();
      const out = this.codeRoom.take((endRow - firstRow) * bytes);
      for (const page of this.pages) {
        const first = Math.max(page.place.firstRow, firstRow);
        const rows = Math.min(page.place.endRow, endRow) - first;
        this.decoding.temporary.reset();
        this.open(page).writeCodes(first - page.place.firstRow, rows, bytes, out + (first - firstRow) * bytes);
      }
      return out;
    } catch (thrown) {
      throw inFile(thrown, this.origin.path, this.origin.column);
    }
  }
}

/** Of `count` ascending numbers from index `first` on. */
function countBelow(numbers: Int32Array, first: number, count: number, limit: number): number {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (numbers[first + middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
