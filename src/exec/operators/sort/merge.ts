import { widthOf } from '../../../catalog/types/storage.js';
import type { Batch, VectorType } from '../../memory/batch.js';
import { allocateRowList, BatchBuffer } from '../../memory/batch-buffer.js';
import { KeyList, type RowKey } from '../../memory/key-list.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';

/** Merges sorted streams. Of rows that tie, those of the earlier stream come first. */
export function* mergeStreams(
  parent: Scope,
  streams: readonly Iterator<Batch>[],
  types: readonly VectorType[],
  keys: readonly RowKey[],
): Generator<Batch> {
  const scope = parent.child();
  const { arena, core, memory } = scope;
  // Each stream's current batch lies in its own stretch of one store, so that one key list compares them all.
  const current = new RowStore(scope, types);
  current.reserve(streams.length * BATCH_ROWS);
  const keyList = new KeyList(scope, types, keys).over(current.vectors);
  const heap = arena.allocate(8 * streams.length);
  const cursors = memory.i32.subarray(heap >> 2, (heap >> 2) + 2 * streams.length);

  const load = (stream: number, place: number): boolean => {
    const next = streams[stream].next();
    if (next.done) return false;
    const { rows, vectors } = next.value;
    const first = stream * BATCH_ROWS;
    current.vectors.forEach(({ data, validity }, i) => {
      const width = widthOf(types[i].type);
      memory.copy(data + first * width, vectors[i].data, rows * width);
      if (validity) memory.copy(validity + first, vectors[i].validity, rows);
    });
    cursors.set([first, first + rows], 2 * place);
    return true;
  };

  let size = 0;
  for (const stream of streams.keys()) if (load(stream, size)) size++;
  for (let place = size - 1; place >= 0; place--) core.siftDown(keyList, heap, size, place);
  const order = allocateRowList(scope);
  const buffer = new BatchBuffer(scope, types);
  while (size > 0) {
    const rows = core.mergeSorted(keyList, heap, size, BATCH_ROWS, order);
    yield { rows, vectors: buffer.gather(current.vectors, order, rows) };
    if (cursors[0] < cursors[1]) continue;
    if (!load(Math.floor((cursors[0] - 1) / BATCH_ROWS), 0)) cursors.copyWithin(0, 2 * --size, 2 * size + 2);
    core.siftDown(keyList, heap, size, 0);
  }
  arena.release();
}
