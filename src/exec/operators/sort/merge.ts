import { widthOf } from '../../../catalog/types/storage.js';
import { type Batch, skipRows, type VectorType } from '../../memory/batch.js';
import { BatchBuffer } from '../../memory/batch-buffer.js';
import { KeyList, type RowKey } from '../../memory/key-list.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';
import { sortList } from './in-memory.js';

/** What is left of a stream's current batch, as rows of the store. */
interface Cursor {
  readonly stream: Iterator<Batch>;
  readonly first: number;
  from: number;
  to: number;
}

/**
 * Merges sorted streams. Of rows that tie, those of the earlier stream come first. Each round takes the rows up to the
 * end of the batch that ends first, and sorts them, which costs less than a heap's comparisons.
 */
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
  const restKeys = new KeyList(scope, types, keys);
  const order = arena.allocate(4 * streams.length * BATCH_ROWS);
  const buffer = new BatchBuffer(scope, types);

  const refill = (cursor: Cursor): boolean => {
    if (cursor.from < cursor.to) return true;
    const next = cursor.stream.next();
    if (next.done) return false;
    const { rows, vectors } = next.value;
    const { first } = cursor;
    current.vectors.forEach(({ data, validity }, i) => {
      const width = widthOf(types[i].type);
      memory.copy(data + first * width, vectors[i].data, rows * width);
      if (validity && vectors[i].validity) memory.copy(validity + first, vectors[i].validity, rows);
      else if (validity) memory.fill(validity + first, 1, rows);
    });
    [cursor.from, cursor.to] = [first, first + rows];
    return true;
  };

  let cursors = streams.map((stream, i): Cursor => ({ stream, first: i * BATCH_ROWS, from: 0, to: 0 }));
  while ((cursors = cursors.filter(refill)).length > 0) {
    const ending = cursors.reduce((a, b) => (core.compareRows(keyList, b.to - 1, keyList, a.to - 1) < 0 ? b : a));
    let taken = 0;
    for (const cursor of cursors) {
      const rest = restKeys.over(skipRows(current.vectors, types, cursor.from));
      const takesTies = cursor.first <= ending.first ? 1 : 0;
      const rows = core.countBefore(rest, cursor.to - cursor.from, keyList, ending.to - 1, takesTies);
      core.listRows(order + 4 * taken, cursor.from, rows);
      cursor.from += rows;
      taken += rows;
    }
    sortList(scope, keyList, order, taken);
    // Batches were cut to a fair size in bytes when they were written.
    const step = Math.max(...cursors.map(({ first, to }) => to - first));
    for (let from = 0; from < taken; from += step) {
      const rows = Math.min(step, taken - from);
      yield { rows, vectors: buffer.gather(current.vectors, order + 4 * from, rows) };
    }
  }
  arena.release();
}
