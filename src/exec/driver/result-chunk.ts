import type { SqlType } from '../../catalog/types/type.js';
import type { Value } from '../../catalog/types/value.js';
import type { Vector } from '../memory/batch.js';
import { readVector, type Views } from '../memory/values.js';

/** Some rows of a result, in the layout of a batch. Addresses count from the start of the chunk's own buffer. */
export class ResultChunk {
  constructor(
    readonly views: Views,
    readonly types: readonly SqlType[],
    readonly vectors: readonly Vector[],
    readonly rows: number,
  ) {}

  column(index: number): Value[] {
    return readVector(this.views, this.vectors[index], this.types[index], this.rows);
  }

  toRows(): Value[][] {
    const columns = this.types.map((_, index) => this.column(index));
    return Array.from({ length: this.rows }, (_, row) => columns.map((values) => values[row]));
  }
}
