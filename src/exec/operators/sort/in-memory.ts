import type { Batch } from '../../memory/batch.js';
import { BatchBuffer } from '../../memory/batch-buffer.js';
import { KeyList, type RowKey } from '../../memory/key-list.js';
import type { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';

const SCRATCH_BYTES_PER_ROW = 20;
const COUNTER_BYTES = 8192;

/** What sorting takes for each row, beside the row itself. */
export const SORT_BYTES_PER_ROW = SCRATCH_BYTES_PER_ROW + 4;

/** Returns the address of the store's row numbers in order. Rows that tie keep their order. */
export function sortedOrder(scope: Scope, store: RowStore, keys: readonly RowKey[]): number {
  const order = scope.arena.allocate(4 * store.rows);
  const temporary = scope.child();
  const scratch = temporary.arena.allocate(SCRATCH_BYTES_PER_ROW * store.rows + COUNTER_BYTES);
  scope.core.sortRows(new KeyList(temporary, store.types, keys).over(store.vectors), store.rows, order, scratch);
  temporary.arena.release();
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
