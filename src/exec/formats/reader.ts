import type { Vector } from '../memory/batch.js';

/** The current window of a column as codes into its dictionary, so that a predicate can run once per entry. */
export interface DictionaryWindow {
  /** The same object for as long as the dictionary is the same. Its values have no NULLs. */
  readonly dictionary: { readonly data: number; readonly size: number };
  /** A 32-bit code for every row of the window, each at most `size`; `size` itself stands for NULL. */
  readonly codes: number;
}

/** Reads one column of a row group through a moving window, decoding only what is asked for. */
export interface ColumnReader {
  /** Moves the window over the next `rows` rows, at most `BATCH_ROWS`. Pages that nobody reads are not decompressed. */
  advance(rows: number): void;
  /**
   * The window's rows at `count` ascending 32-bit positions, side by side; `selection` is not looked at when `count` is
   * the whole window. It may be called again on one window. The vector lasts until the next `read` or `advance`.
   */
  read(selection: number, count: number): Vector;
  /** Undefined unless the whole window is dictionary-encoded. */
  dictionaryWindow(): DictionaryWindow | undefined;
}
