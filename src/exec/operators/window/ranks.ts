import { SqlError } from '../../../catalog/errors.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Chunk } from './chunk.js';
import { type Evaluator, integerAt } from './evaluator.js';

/** For the row at `i` in the batch. */
type Measure = (chunk: Chunk, i: number) => number;

const sizeOfPartition: Measure = (chunk, i) => chunk.partitionEnd[i] - chunk.partitionStart[i];
const rowsBeforePeers: Measure = (chunk, i) => chunk.peerStarts[chunk.peer[i]] - chunk.partitionStart[i];

/** Counts from 1. `earlier` is what the chunks before held of the first partition. */
const counting =
  (before: Measure, earlier: 'rowsBefore' | 'peersBefore'): Evaluator =>
  (_, { context, chunk }) => {
    const { i32 } = context.memory;
    const data = context.arena.allocate(8 * BATCH_ROWS);
    return () => {
      const carried = chunk[earlier];
      for (let i = 0, at = data >> 2; i < chunk.rows; i++, at += 2) {
        const count = 1 + before(chunk, i) + (chunk.partitionStart[i] === 0 ? carried : 0);
        i32[at] = count;
        i32[at + 1] = count < 2 ** 32 ? 0 : count / 2 ** 32;
      }
      return { data, validity: 0 };
    };
  };

const share =
  (measure: Measure): Evaluator =>
  (_, { context, chunk }) => {
    const data = context.arena.allocate(8 * BATCH_ROWS);
    return () => {
      for (let i = 0; i < chunk.rows; i++) context.memory.f64[(data >> 3) + i] = measure(chunk, i);
      return { data, validity: 0 };
    };
  };

/** The first tiles are one row larger when the rows do not divide evenly. */
function tileOf(row: number, rows: number, tiles: number): number {
  const size = Math.floor(rows / tiles);
  const inLarger = (rows % tiles) * (size + 1);
  return 1 + Math.floor(row < inLarger ? row / (size + 1) : (rows % tiles) + (row - inLarger) / size);
}

const ntile: Evaluator = ({ args }, { context, chunk, keep }) => {
  const { arena, memory } = context;
  const counts = keep(args[0]);
  const result = { data: arena.allocate(4 * BATCH_ROWS), validity: arena.allocate(BATCH_ROWS) };
  return () => {
    const vector = counts.vector();
    for (let i = 0; i < chunk.rows; i++) {
      const tiles = integerAt(context, vector, chunk.partitionStart[i]);
      if (tiles !== null && tiles <= 0) throw new SqlError('22014', 'argument of ntile must be greater than zero');
      memory.bytes[result.validity + i] = tiles === null ? 0 : 1;
      memory.i32[(result.data >> 2) + i] = tileOf(
        chunk.first + i - chunk.partitionStart[i],
        sizeOfPartition(chunk, i),
        tiles ?? 1,
      );
    }
    return result;
  };
};

export const RANKS = {
  row_number: counting((chunk, i) => chunk.first + i - chunk.partitionStart[i], 'rowsBefore'),
  rank: counting(rowsBeforePeers, 'rowsBefore'),
  dense_rank: counting((chunk, i) => chunk.peer[i] - chunk.firstPeer[i], 'peersBefore'),
  percent_rank: share((chunk, i) => rowsBeforePeers(chunk, i) / Math.max(1, sizeOfPartition(chunk, i) - 1)),
  cume_dist: share(
    (chunk, i) => (chunk.peerStarts[chunk.peer[i] + 1] - chunk.partitionStart[i]) / sizeOfPartition(chunk, i),
  ),
  ntile,
};
