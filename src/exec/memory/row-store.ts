import { storageOf, widthOf } from '../../catalog/types/storage.js';
import { type Batch, sliceBatch, type Vector, type VectorType } from './batch.js';
import { BATCH_ROWS } from './layout.js';
import { TextHeap } from './text-heap.js';
import type { Scope } from './workspace.js';

const BATCH_BYTES = 2 ** 21;

/** Any number of rows, kept as one long batch that owns its text. */
export class RowStore implements Batch {
  rows = 0;
  vectors: readonly Vector[];
  /** Of the rows, not of the room for them. */
  bytes = 0;
  private capacity = 0;
  private readonly heap: TextHeap;
  private readonly widths: readonly number[];

  constructor(
    private readonly scope: Scope,
    readonly types: readonly VectorType[],
  ) {
    this.vectors = types.map(() => ({ data: 0, validity: 0 }));
    this.widths = types.map(({ type }) => widthOf(type));
    this.heap = new TextHeap(scope);
  }

  reserve(capacity: number): void {
    if (capacity <= this.capacity) return;
    const { arena } = this.scope;
    this.vectors = this.vectors.map(({ data, validity }, i) => ({
      data: arena.resize(data, this.rows * this.widths[i], capacity * this.widths[i]),
      validity: this.types[i].nullable ? arena.resize(validity, this.rows, capacity) : 0,
    }));
    this.capacity = capacity;
  }

  /** Adds the first `rows` rows of the vectors, or those in `list`. */
  append(sources: readonly Vector[], rows: number, list = 0): void {
    const { core, memory } = this.scope;
    if (this.rows + rows > this.capacity) this.reserve(Math.max(this.rows + rows, this.capacity * 2));
    const copy = (width: number, source: number, target: number): void =>
      list ? core.gather(width, source, list, rows, target) : memory.copy(target, source, rows * width);
    this.vectors.forEach((vector, i) => {
      const source = sources[i];
      const data = vector.data + this.rows * this.widths[i];
      copy(this.widths[i], source.data, data);
      this.bytes += rows * this.widths[i];
      if (source.validity && !vector.validity) throw new Error('NULLs in a vector that may not hold them');
      if (source.validity) {
        copy(1, source.validity, vector.validity + this.rows);
        core.clearNulls(this.widths[i], data, vector.validity + this.rows, rows);
      } else if (vector.validity) {
        memory.fill(vector.validity + this.rows, 1, rows);
      }
      if (storageOf(this.types[i].type) !== 'slice') return;
      const textBytes = core.textBytes(data, 0, rows);
      core.packText(data, rows, this.heap.allocate(textBytes + 1), 0);
      this.bytes += textBytes;
    });
    this.rows += rows;
  }

  /** Holds just this row of a batch from now on. */
  keepOnly(batch: Batch, row: number): void {
    this.clear();
    this.append(sliceBatch(batch, this.types, row, row + 1).vectors, 1);
  }

  /** Fewer than a batch can hold when rows are wide, so that those who copy a batch need little memory. */
  get rowsPerBatch(): number {
    return Math.min(BATCH_ROWS, Math.ceil((BATCH_BYTES * this.rows) / Math.max(1, this.bytes)));
  }

  *batches(): Generator<Batch> {
    for (let from = 0, step = this.rowsPerBatch; from < this.rows; from += step) {
      yield sliceBatch(this, this.types, from, Math.min(from + step, this.rows));
    }
  }

  clear(): void {
    this.rows = 0;
    this.bytes = 0;
    this.heap.clear();
  }
}
