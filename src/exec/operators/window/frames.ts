import type { Frame, FrameBound } from '../../../planner/logical/window.js';
import { KeyList } from '../../memory/key-list.js';
import { rowNumbers } from './chunk.js';
import type { WindowSite } from './evaluator.js';

/** For each row of the batch, a stretch of the chunk's rows. Neither end ever moves back, and no end is before its start. */
export interface Stretches {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

const clamp = (value: number, low: number, high: number): number => (value < low ? low : value > high ? high : value);

/** `past` is 1 for the end of a frame, which is one past its last row. */
function boundFinder(bound: FrameBound, unit: Frame['unit'], past: 0 | 1, site: WindowSite): (out: Int32Array) => void {
  const { chunk } = site;
  const { partitionStart, partitionEnd, peer, firstPeer, endPeer } = chunk;
  if (bound.kind === 'unbounded')
    return (out) => out.set((past ? partitionEnd : partitionStart).subarray(0, chunk.rows));
  if (bound.kind === 'value') return valueFinder(bound, past, site);
  const shift = (bound.kind === 'offset' ? bound.offset : 0) + past;
  if (unit === 'rows') {
    return (out) => {
      for (let i = 0; i < chunk.rows; i++) out[i] = clamp(chunk.first + i + shift, partitionStart[i], partitionEnd[i]);
    };
  }
  return (out) => {
    for (let i = 0; i < chunk.rows; i++) out[i] = chunk.peerStarts[clamp(peer[i] + shift, firstPeer[i], endPeer[i])];
  };
}

function valueFinder(
  { key, value }: Extract<FrameBound, { kind: 'value' }>,
  past: 0 | 1,
  { context, chunk, orderBy: [order], keep }: WindowSite,
) {
  const [keys, bounds] = [keep(key), keep(value)];
  const [keyList, boundList] = [keys, bounds].map((type) => new KeyList(context, [type], [{ ...order, position: 0 }]));
  let at = 0;
  return (out: Int32Array): void => {
    const [left, right] = [keyList.over([keys.vector()]), boundList.over([bounds.vector()])];
    if (chunk.first === 0) at = 0;
    for (let i = 0; i < chunk.rows; i++) {
      at = Math.max(at, chunk.partitionStart[i]);
      while (at < chunk.partitionEnd[i] && context.core.compareRows(left, at, right, chunk.first + i) < past) at++;
      out[i] = at;
    }
  };
}

/** Returns a function that finds the frames of the batch in hand. One with rows excluded is several stretches, in order. */
export function frameFinder(
  { unit, start, end, exclude }: Frame,
  site: WindowSite,
): { count: number; find(): readonly Stretches[] } {
  const { context, chunk } = site;
  const newStretches = (): Stretches => ({ starts: rowNumbers(context), ends: rowNumbers(context) });
  const whole = newStretches();
  const [findStarts, findEnds] = [boundFinder(start, unit, 0, site), boundFinder(end, unit, 1, site)];
  const pieces = exclude ? Array.from({ length: exclude === 'ties' ? 3 : 2 }, newStretches) : [whole];

  function cutOut(i: number): void {
    const row = chunk.first + i;
    const [from, to] =
      exclude === 'current' ? [row, row + 1] : [chunk.peerStarts[chunk.peer[i]], chunk.peerStarts[chunk.peer[i] + 1]];
    const edges = [whole.starts[i], from, ...(exclude === 'ties' ? [row, row + 1] : []), to, whole.ends[i]];
    pieces.forEach(({ starts, ends }, piece) => {
      starts[i] = clamp(edges[2 * piece], whole.starts[i], whole.ends[i]);
      ends[i] = clamp(edges[2 * piece + 1], whole.starts[i], whole.ends[i]);
    });
  }

  function find(): readonly Stretches[] {
    const { starts, ends } = whole;
    findStarts(starts);
    findEnds(ends);
    for (let i = 0; i < chunk.rows; i++) if (ends[i] < starts[i]) ends[i] = starts[i];
    if (exclude) for (let i = 0; i < chunk.rows; i++) cutOut(i);
    return pieces;
  }
  return { count: pieces.length, find };
}
