// The values of a page, without its NULLs. Only those asked for are converted.
import type { Kernels } from '../../binary/kernels.js';
import type { DictionaryWindow } from '../../reader.js';
import type { Conversion } from './convert.js';
import type { PageCodes } from './page-codes.js';
import type { Scratch } from './scratch.js';
import type { StoredValues } from './stored-values.js';

/** What the pages of one column are read with. */
export interface Decoding {
  readonly kernels: Kernels;
  readonly convert: Conversion;
  /** Of the values of a batch. */
  readonly width: number;
  /** For what a read gives. */
  readonly results: Scratch;
  /** For the codes of a window. */
  readonly codes: Scratch;
  /** For what ends with the read, so the columns of a file share it. */
  readonly temporary: Scratch;
}

/** As a batch needs. Widths are powers of two. */
const isAligned = (address: number, width: number): boolean => (address & (width - 1) & 7) === 0;

export interface PageValues {
  /**
   * Gives the data of a vector of `rows`, from the values at `base` plus each of `count` ascending positions, of which
   * there is at least one. If the rows are more, `validity` says which have a value.
   */
  read(base: number, positions: number, count: number, validity: number, rows: number): number;
}

export class PlainValues implements PageValues {
  constructor(
    private readonly decoding: Decoding,
    private readonly stored: StoredValues,
  ) {}

  read(base: number, positions: number, count: number, validity: number, rows: number): number {
    const { stored } = this;
    const { kernels, convert, width, results } = this.decoding;
    const { memory } = results.arena;
    const first = base + memory.i32[positions >> 2];
    const end = base + memory.i32[(positions >> 2) + count - 1] + 1;
    stored.reach(end);
    let items = stored.at + first * stored.width;
    if (end - first > count) {
      items = results.take(count * stored.width);
      kernels.gather(stored.at + base * stored.width, stored.width, positions, count, items);
    }
    const values = convert(items, count, results);
    if (count === rows && isAligned(values, width)) return values;
    const out = results.take(rows * width);
    if (count === rows) memory.copy(out, values, rows * width);
    else kernels.spread(values, width, validity, rows, 0, out);
    return out;
  }
}

export class CodedValues implements PageValues {
  /** The dictionary's entries are followed by a zero one, which stands for NULL. */
  constructor(
    private readonly decoding: Decoding,
    readonly codes: PageCodes,
    readonly dictionary: DictionaryWindow['dictionary'],
  ) {}

  read(base: number, positions: number, count: number, validity: number, rows: number): number {
    const { kernels, width, results, temporary } = this.decoding;
    const present = this.codes.select(base, positions, count, temporary);
    const codes = count === rows ? present : temporary.take(4 * rows);
    if (count < rows) kernels.spread(present, 4, validity, rows, this.dictionary.size, codes);
    const out = results.take(rows * width);
    kernels.gather(this.dictionary.data, width, codes, rows, out);
    return out;
  }
}
