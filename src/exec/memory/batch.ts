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
