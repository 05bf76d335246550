import type { Vector } from '../../memory/batch.js';
import { ALL_ROWS, ZEROS } from '../../memory/layout.js';
import type { Memory } from '../../memory/memory.js';
import { codeWidthFor, type ColumnReader, type DictionaryWindow, type IntegerBounds } from '../reader.js';
import { inFile } from './errors.js';
import { isDictionaryEncoding } from './format.js';
import type { PageIndex } from './metadata/page-index.js';
import type { Page } from './pages/page.js';
import type { PageLoader, PagePlace } from './pages/page-loader.js';
import type { Decoding } from './values/page-values.js';

const NO_ROWS: Vector = { data: ZEROS, validity: 0 };

/** Its codes are unpacked only if they are asked for, since the dictionary may show that no row is wanted. */
class CodedWindow implements DictionaryWindow {
  readonly codeWidth: number;
  private unpacked = 0;

  constructor(
    readonly dictionary: DictionaryWindow['dictionary'],
    private readonly reader: ChunkReader,
  ) {
    this.codeWidth = codeWidthFor(dictionary.size);
  }

  get codes(): number {
    return (this.unpacked ||= this.reader.unpackCodes(this.codeWidth));
  }
}

/** Reads one chunk of a flat column. */
export class ChunkReader implements ColumnReader {
  private readonly decoding: Decoding;

  private firstRow = 0;
  private endRow = 0;
  /** Those from the window's start on, as far as their headers have been read. */
  private readonly pages: PagePlace[] = [];
  private codedWindow: CodedWindow | undefined;

  constructor(
    private readonly memory: Memory,
    private readonly loader: PageLoader,
    private readonly pageIndex: PageIndex | undefined,
    private readonly nullable: boolean,
    private readonly path: string,
  ) {
    this.decoding = loader.decoding;
  }

  advance(rows: number): void {
    const { pages } = this;
    this.firstRow = this.endRow;
    this.endRow += rows;
    this.codedWindow = undefined;
    while (pages.length > 0 && pages[0].endRow <= this.firstRow) pages.shift()?.opened?.arena.release();
  }

  read(selection: number, count: number): Vector {
    if (count === 0) return NO_ROWS;
    try {
      this.decoding.results.reset();
      this.decoding.temporary.reset();
      const positions = count === this.endRow - this.firstRow ? ALL_ROWS : selection;
      const { i32 } = this.memory;
      const page = this.pageOf(this.firstRow + i32[positions >> 2]);
      if (this.firstRow + i32[(positions >> 2) + count - 1] >= page.endRow) return this.readAcross(positions, count);
      return (page.opened ?? this.open(page)).read(this.firstRow - page.firstRow, positions, count);
    } catch (thrown) {
      throw inFile(thrown, this.path, this.loader.column.name);
    }
  }

  dictionaryWindow(): DictionaryWindow | undefined {
    if (this.codedWindow || this.firstRow === this.endRow) return this.codedWindow;
    try {
      const { pages } = this;
      this.pageOf(this.endRow - 1);
      for (let i = 0; i < pages.length; i++) if (!isDictionaryEncoding(pages[i].header.encoding)) return undefined;
      return (this.codedWindow = new CodedWindow(this.loader.dictionary, this));
    } catch (thrown) {
      throw inFile(thrown, this.path, this.loader.column.name);
    }
  }

  bounds(): IntegerBounds | undefined {
    try {
      return this.pageIndex?.boundsOf(this.firstRow, this.endRow);
    } catch (thrown) {
      throw inFile(thrown, this.path, this.loader.column.name);
    }
  }

  /** For a window that has a dictionary: a code of `bytes` for each row. */
  unpackCodes(bytes: number): number {
    const { firstRow, endRow, pages } = this;
    try {
      this.decoding.codes.reset();
      const out = this.decoding.codes.take((endRow - firstRow) * bytes);
      for (let i = 0; i < pages.length; i++) {
        const page = pages[i];
        const first = Math.max(page.firstRow, firstRow);
        const rows = Math.min(page.endRow, endRow) - first;
        this.open(page).writeCodes(first - page.firstRow, rows, bytes, out + (first - firstRow) * bytes);
      }
      return out;
    } catch (thrown) {
      throw inFile(thrown, this.path, this.loader.column.name);
    }
  }

  private pageOf(row: number): PagePlace {
    const { pages } = this;
    let next = pages.length > 0 ? pages[pages.length - 1].endRow : this.firstRow;
    while (next <= row) next = pages[pages.push(this.loader.findPage(next)) - 1].endRow;
    let index = pages.length - 1;
    while (pages[index].firstRow > row) index--;
    return pages[index];
  }

  private open(page: PagePlace): Page {
    return (page.opened ??= this.loader.openFlat(page.header, this.nullable));
  }

  private readAcross(positions: number, count: number): Vector {
    const { memory } = this;
    const { width, results } = this.decoding;
    const data = results.take(count * width);
    let validity = 0;
    for (let done = 0; done < count;) {
      const rest = positions + 4 * done;
      const page = this.pageOf(this.firstRow + memory.i32[rest >> 2]);
      const rows = countBelow(memory.i32, rest >> 2, count - done, page.endRow - this.firstRow);
      const part = this.open(page).read(this.firstRow - page.firstRow, rest, rows);
      memory.copy(data + done * width, part.data, rows * width);
      if (part.validity) {
        if (!validity) memory.fill((validity = results.take(count)), 1, count);
        memory.copy(validity + done, part.validity, rows);
      }
      done += rows;
    }
    return { data, validity };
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
