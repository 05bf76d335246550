import type { Batch, VectorType } from '../memory/batch.js';
import { RowStore } from '../memory/row-store.js';
import type { OperatorContext } from './context.js';
import { Spill } from './spill.js';

/** Rows kept in order to be read back: the first in memory, and those beyond the budget on disk. */
export class RowBuffer {
  private readonly store: RowStore;
  private readonly spillScope: OperatorContext;
  private spill: Spill | undefined;

  constructor(
    private readonly context: OperatorContext,
    types: readonly VectorType[],
  ) {
    this.store = new RowStore(context, types);
    this.spillScope = context.child();
  }

  add(batch: Batch): void {
    const { context, store } = this;
    if (context.isOverBudget(store.bytes) || context.isForcedToSpill(store.rows))
      this.spill ??= new Spill(this.spillScope, store.types);
    if (this.spill) this.spill.addAll([batch]);
    else store.append(batch.vectors, batch.rows);
  }

  /** Nothing can be added afterwards, until `clear`. */
  *batches(): Generator<Batch> {
    yield* this.store.batches();
    if (this.spill) yield* this.spill.read();
  }

  clear(): void {
    this.store.clear();
    this.spill = undefined;
    this.spillScope.arena.release();
  }
}
