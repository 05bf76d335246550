import type { Frame, FrameBound } from '../../../planner/logical/window.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { KeyList } from '../../memory/key-list.js';
import type { RowList } from './chunk.js';
import type { WindowSite } from './evaluator.js';

/**
 * Two lists that give each row of the batch a stretch of the chunk's rows. Neither end ever moves back, and no end is
 * before its start.
 */
export interface Stretches {
  readonly starts: number;
  readonly ends: number;
}

/** `past` is 1 for the end of a frame, which is one past its last row. */
function boundFinder(bound: FrameBound, unit: Frame['unit'], past: 0 | 1, site: WindowSite): RowList {
  const { chunk, context } = site;
  const { core } = context;
  if (bound.kind === 'unbounded') return past ? chunk.partitionEnd : chunk.partitionStart;
  if (bound.kind === 'value') return valueFinder(bound, past, site);
  if (bound.kind === 'current' && unit !== 'rows') return past ? chunk.peerEnd : chunk.peerStart;
  const offset = (bound.kind === 'offset' ? bound.offset : 0) + past;
  const out = allocateRowList(context);
  return () => {
    const shift = Math.max(-chunk.size, Math.min(offset, chunk.size));
    if (unit === 'rows') {
      core.clampShifted(chunk.row(), shift, chunk.partitionStart(), chunk.partitionEnd(), chunk.rows, out);
    } else {
      core.clampShifted(chunk.peer(), shift, chunk.firstPeer(), chunk.endPeer(), chunk.rows, out);
      core.gather(4, chunk.peerStarts, out, chunk.rows, out);
    }
    return out;
  };
}

function valueFinder(
  { key, value }: Extract<FrameBound, { kind: 'value' }>,
  past: 0 | 1,
  { context, chunk, orderBy: [order], keep }: WindowSite,
): RowList {
  const [keys, bounds] = [keep(key), keep(value)];
  const [keyList, boundList] = [keys, bounds].map((type) => new KeyList(context, [type], [{ ...order, position: 0 }]));
  const out = allocateRowList(context);
  let at = 0;
  return () => {
    const { first, rows } = chunk;
    const [left, right] = [keyList.over([keys.vector()]), boundList.over([bounds.vector()])];
    if (first === 0) at = 0;
    at = context.core.findByValue(
      left,
      right,
      past,
      first,
      at,
      chunk.partitionStart(),
      chunk.partitionEnd(),
      rows,
      out,
    );
    return out;
  };
}

/** Returns a function that finds the frames of the batch in hand. One with rows excluded is several stretches, in order. */
export function frameFinder(
  { unit, start, end, exclude }: Frame,
  site: WindowSite,
): { count: number; find(): readonly Stretches[] } {
  const { context, chunk } = site;
  const { core } = context;
  const [findStarts, findEnds] = [boundFinder(start, unit, 0, site), boundFinder(end, unit, 1, site)];
  const ends = allocateRowList(context);
  const edge = (rows: RowList, shift = 0) => ({ rows, shift, out: allocateRowList(context) });
  const ownRow = exclude === 'current' || exclude === 'ties' ? [edge(chunk.row), edge(chunk.row, 1)] : [];
  // Between the ends of the frame, these in turn end a stretch and start the next.
  const cuts = exclude && exclude !== 'current' ? [edge(chunk.peerStart), ...ownRow, edge(chunk.peerEnd)] : ownRow;
  const count = 1 + cuts.length / 2;

  function find(): readonly Stretches[] {
    const starts = findStarts();
    core.clampShifted(findEnds(), 0, starts, chunk.partitionEnd(), chunk.rows, ends);
    for (const { rows, shift, out } of cuts) core.clampShifted(rows(), shift, starts, ends, chunk.rows, out);
    const edges = [starts, ...cuts.map(({ out }) => out), ends];
    return Array.from({ length: count }, (_, piece) => ({ starts: edges[2 * piece], ends: edges[2 * piece + 1] }));
  }
  return { count, find };
}
