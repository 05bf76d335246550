import { SORT_COUNTER_BYTES } from '../../kernels/core-layout.js';
import { BatchBuffer } from '../../memory/batch-buffer.js';
import type { Batch } from '../../memory/batch.js';
import { KeyList, type RowKey } from '../../memory/key-list.js';
import type { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';

const SCRATCH_BYTES_PER_ROW = 16;

/** What sorting takes for each row, beside the row itself. */
export const SORT_BYTES_PER_ROW = SCRATCH_BYTES_PER_ROW + 4;

export const allocateSortScratch = ({ arena }: Scope, rows: number): number =>
  arena.allocate(SCRATCH_BYTES_PER_ROW * rows + SORT_COUNTER_BYTES);

/** Sorts an ascending list of row numbers in place. Rows that tie keep their order. */
export function sortList(scope: Scope, keyList: number, list: number, rows: number): void {
  const scratch = allocateSortScratch(scope, rows);
  scope.core.sortRows(keyList, list, rows, scratch);
  scope.arena.free(scratch);
}

/** Returns the address of the store's row numbers in order. */
export function sortedOrder(scope: Scope, store: RowStore, keys: readonly RowKey[]): number {
  const order = scope.arena.allocate(4 * store.rows);
  scope.core.listRows(order, 0, store.rows);
  sortList(scope, new KeyList(scope, store.types, keys).over(store.vectors), order, store.rows);
  return order;
}

export function* sortedBatches(
  parent: Scope,
  store: RowStore,
  keys: readonly RowKey[],
  limit = Infinity,
): Generator<Batch> {
  const scope = parent.child();
  const order = sortedOrder(scope, store, keys);
  const buffer = new BatchBuffer(scope, store.types);
  const end = Math.min(store.rows, limit);
  for (let from = 0; from < end; from += store.rowsPerBatch) {
    const rows = Math.min(store.rowsPerBatch, end - from);
    yield { rows, vectors: buffer.gather(store.vectors, order + 4 * from, rows) };
  }
  scope.arena.release();
}
