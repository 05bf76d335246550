// Rows of a managed table that wait in the metastore until they are worth a file.
import type { Value } from '../types/value.js';

/** The rows that one statement gave to one partition and bucket. */
export interface HeldBatch {
  /** No two batches share one. */
  readonly id: number;
  /** Its place among the table's files and batches. */
  readonly position: number;
  /** The columns that the table had, in the order of a row's values. */
  readonly columnIds: readonly number[];
  readonly rows: readonly (readonly Value[])[];
  readonly partitionValues: readonly Value[];
  readonly bucket?: number;
  /** An estimate. */
  readonly bytes: number;
}

export interface HeldRows {
  readonly batches: readonly HeldBatch[];
  readonly rows: number;
  readonly bytes: number;
}

export const NOTHING_HELD: HeldRows = { batches: [], rows: 0, bytes: 0 };

export const withBatches = (held: HeldRows, batches: readonly HeldBatch[]): HeldRows =>
  batches.length === 0
    ? held
    : {
        batches: held.batches.concat(batches),
        rows: batches.reduce((rows, batch) => rows + batch.rows.length, held.rows),
        bytes: batches.reduce((bytes, batch) => bytes + batch.bytes, held.bytes),
      };

export function sizeOfValue(value: Value): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return 8 + value.length;
  return Array.isArray(value) ? value.reduce((bytes: number, item: Value) => bytes + sizeOfValue(item), 8) : 8;
}
