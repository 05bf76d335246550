import { widthOf } from '../../catalog/types/storage.js';
import type { SqlType } from '../../catalog/types/type.js';

/** A column of a batch: addresses in the slot's memory. */
export interface Vector {
  /** Values side by side, in the type's `Storage`. Under a NULL lies a harmless value: for text, a readable slice. */
  readonly data: number;
  /** A byte per row, 1 for a value and 0 for NULL; or 0 when there are no NULLs. */
  readonly validity: number;
}

/** At most `BATCH_ROWS` rows. It and its text belong to the producer, and last until the producer's next batch. */
export interface Batch {
  readonly rows: number;
  readonly vectors: readonly Vector[];
}

/** What is known of a vector before any row is read. One that is not nullable never has a validity. */
export interface VectorType {
  readonly type: SqlType;
  readonly nullable: boolean;
}

export const pick = <T>(items: readonly T[], positions: readonly number[]): T[] =>
  positions.map((position) => items[position]);

/** The same vectors from a later row on. */
export const skipRows = (vectors: readonly Vector[], types: readonly VectorType[], rows: number): Vector[] =>
  vectors.map(({ data, validity }, i) => ({
    data: data + rows * widthOf(types[i].type),
    validity: validity && validity + rows,
  }));

export const sliceBatch = ({ vectors }: Batch, types: readonly VectorType[], from: number, to: number): Batch => ({
  rows: to - from,
  vectors: skipRows(vectors, types, from),
});
