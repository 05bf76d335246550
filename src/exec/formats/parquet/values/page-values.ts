// The values of a page, without its NULLs. They are read in two steps, so that only those asked for are converted.
import type { DictionaryWindow } from '../../reader.js';
import type { Conversion } from './convert.js';
import type { StoredValues } from './decode.js';
import type { Kernels } from '../../binary/kernels.js';
import type { PageCodes } from './page-codes.js';
import type { Scratch } from './scratch.js';

/** What the pages of one column are read with. */
export interface Decoding {
  readonly kernels: Kernels;
  readonly convert: Conversion;
  /** Of the values of a batch. */
  readonly width: number;
  /** For what a read gives. */
  readonly results: Scratch;
  /** For what ends with the read, so the columns of a file share it. */
  readonly temporary: Scratch;
}

export interface PageValues {
  /** Each of these two gives the address of items side by side, in the page's own form. */
  range(first: number, count: number): number;
  /** Those at `base` plus each of some ascending positions, of which there is at least one. */
  pick(base: number, positions: number, count: number): number;
  /** Turns `count` items into the data of a vector of `rows`. If those are more, `validity` says which have one. */
  finish(items: number, count: number, validity: number, rows: number): number;
}

export class PlainValues implements PageValues {
  constructor(
    private readonly decoding: Decoding,
    private readonly stored: StoredValues,
  ) {}

  range(first: number, count: number): number {
    const { stored } = this;
    stored.reach(first + count);
    return stored.at + first * stored.width;
  }

  pick(base: number, positions: number, count: number): number {
    const { stored } = this;
    const { kernels, results } = this.decoding;
    stored.reach(base + results.arena.memory.i32[(positions >> 2) + count - 1] + 1);
    const out = results.take(count * stored.width);
    kernels.gather(stored.at + base * stored.width, stored.width, positions, count, out);
    return out;
  }

  finish(items: number, count: number, validity: number, rows: number): number {
    const { kernels, convert, width, results } = this.decoding;
    const values = convert(items, count, results);
    if (count === rows && values % Math.min(width, 8) === 0) return values;
    const out = results.take(rows * width);
    if (count === rows) results.arena.memory.copy(out, values, rows * width);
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

  range(first: number, count: number): number {
    const out = this.decoding.temporary.take(4 * count);
    this.codes.unpack(first, count, 4, out);
    return out;
  }

  pick(base: number, positions: number, count: number): number {
    return this.codes.pick(base, positions, count, this.decoding.temporary);
  }

  finish(items: number, count: number, validity: number, rows: number): number {
    const { kernels, width, results, temporary } = this.decoding;
    const codes = count === rows ? items : temporary.take(4 * rows);
    if (count < rows) kernels.spread(items, 4, validity, rows, this.dictionary.size, codes);
    const out = results.take(rows * width);
    kernels.gather(this.dictionary.data, width, codes, rows, out);
    return out;
  }
}
