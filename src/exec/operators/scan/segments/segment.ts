import type { IntegerBounds } from '../../../formats/reader.js';

/**
 * Up to `WINDOW_ROWS` values of one column, in one allocation: first any values with their text, and then the tail.
 * - `plain`: a value for each row, and their validity if some are NULL.
 * - `dictionary`: `size` distinct values and a blank, and a code for each row.
 * - `offsets`: no values, and for each row how far it lies above `bounds.least`, which is less than `size`.
 *
 * The code `size` stands for NULL.
 */
export interface Segment {
  readonly form: 'plain' | 'dictionary' | 'offsets';
  readonly rows: number;
  readonly address: number;
  readonly bytes: number;
  /** Where the codes or the validity start, counted from `address`. */
  readonly tail: number;
  readonly codeWidth: number;
  readonly size: number;
  readonly hasNulls: boolean;
  /** How many slices of text it starts with. They point into it, so they must move with it. */
  readonly slices: number;
  /** Of the integers that are stored, when they have at most 64 bits. */
  readonly bounds: IntegerBounds | undefined;
}

/** Some columns of a row group: for each window of its rows, a segment of each. */
export type Chunk = readonly (readonly Segment[])[];
