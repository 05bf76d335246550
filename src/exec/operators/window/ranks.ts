import { SqlError } from '../../../catalog/errors.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Evaluator } from './evaluator.js';

/** Counts from 1 at the origin. `earlier` is what the chunks before held of the first partition. */
const counting =
  (
    place: 'row' | 'peerStart' | 'peer',
    origin: 'partitionStart' | 'firstPeer',
    earlier: 'rowsBefore' | 'peersBefore',
  ): Evaluator =>
  (_, { context, chunk }) => {
    const result = { data: context.arena.allocate(8 * BATCH_ROWS), validity: 0 };
    return () => {
      context.core.countPlaces(chunk[place](), chunk[origin](), chunk[earlier], chunk.rows, result.data);
      return result;
    };
  };

/** The share of the partition, less some rows, that lies before a place. */
const share =
  (place: 'peerStart' | 'peerEnd', less: number): Evaluator =>
  (_, { context, chunk }) => {
    const result = { data: context.arena.allocate(8 * BATCH_ROWS), validity: 0 };
    return () => {
      context.core.sharePlaces(
        chunk[place](),
        chunk.partitionStart(),
        chunk.partitionEnd(),
        less,
        chunk.rows,
        result.data,
      );
      return result;
    };
  };

const ntile: Evaluator = ({ args }, { context: { arena, core }, chunk, keep }) => {
  const counts = keep(args[0]);
  const result = { data: arena.allocate(4 * BATCH_ROWS), validity: arena.allocate(BATCH_ROWS) };
  return () => {
    const { data, validity } = counts.vector();
    const [starts, ends] = [chunk.partitionStart(), chunk.partitionEnd()];
    if (!core.findTiles(data, validity, chunk.first, starts, ends, chunk.rows, result.data, result.validity))
      throw new SqlError('22014', 'argument of ntile must be greater than zero');
    return result;
  };
};

export const RANKS = {
  row_number: counting('row', 'partitionStart', 'rowsBefore'),
  rank: counting('peerStart', 'partitionStart', 'rowsBefore'),
  dense_rank: counting('peer', 'firstPeer', 'peersBefore'),
  percent_rank: share('peerStart', 1),
  cume_dist: share('peerEnd', 0),
  ntile,
};
