import type { Vector } from '../memory/batch.js';

/** In bytes, for the codes below `size` and `size` itself. */
export const codeWidthFor = (size: number): number => (size < 2 ** 8 ? 1 : size < 2 ** 16 ? 2 : 4);

/** The current window of a column as codes into its dictionary, so that a predicate can run once per entry. */
export interface DictionaryWindow {
  /** The same object for as long as the dictionary is the same. Its values have no NULLs. */
  readonly dictionary: { readonly data: number; readonly size: number };
  /** An unsigned code for every row of the window, each at most `size`; `size` itself stands for NULL. */
  readonly codes: number;
  /** In bytes: 1, 2 or, if absent, 4. */
  readonly codeWidth?: number;
}

/** Of integers as they are stored, so also of dates, times and unscaled decimals. Both ends are included. */
export interface IntegerBounds {
  readonly least: bigint;
  readonly greatest: bigint;
}

/** The current window of a column of integers, as how far each lies above `least`. */
export interface OffsetWindow {
  readonly least: bigint;
  /** Every offset is below it, and NULL is this itself. */
  readonly size: number;
  readonly hasNulls: boolean;
  readonly codes: number;
  readonly codeWidth: number;
}

/** Reads one column of a row group through a moving window, decoding only what is asked for. */
export interface ColumnReader {
  /** Moves the window over the next `rows` rows. Pages that nobody reads are not decompressed. */
  advance(rows: number): void;
  /**
   * The window's rows at `count` ascending 32-bit positions, at most `BATCH_ROWS`, side by side. `selection` need not be
   * looked at when `count` is the whole window. It may be called again on one window, for any of its rows. The vector
   * lasts until the next `read` or `advance`.
   */
  read(selection: number, count: number): Vector;
  /** Undefined unless the whole window is dictionary-encoded. */
  dictionaryWindow(): DictionaryWindow | undefined;
  offsetWindow?(): OffsetWindow | undefined;
  /** No value of the window lies outside them. */
  bounds?(): IntegerBounds | undefined;
}
