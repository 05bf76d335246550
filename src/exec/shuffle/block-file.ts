import { SqlError } from '../../catalog/errors.js';
import { type Holder, LostOutput } from '../cluster/task.js';

/** A file of blocks. The writer adds a run each time its buffer fills, and a run holds every partition in order. */
export interface BlockFile {
  readonly path: string;
  /** For each run: where each partition starts, and where the last ends. */
  readonly runs: readonly Float64Array[];
  readonly rows: number;
  /** Tells whether a task that ran again wrote the same. */
  readonly checksum?: number;
  /** Of a range exchange: how many rows each partition has. */
  readonly rangeRows?: readonly number[];
}

export interface Segment {
  readonly path: string;
  readonly start: number;
  readonly end: number;
  /** The task that wrote it, if it is a stage's output and so can be made again. */
  readonly writer?: { readonly stageId: number; readonly index: number };
  /** The executor that has it, if that may be another. */
  readonly holder?: Holder;
}

export const bytesOf = ({ runs }: BlockFile): number => runs.at(-1)?.at(-1) ?? 0;

export const lostSegment = ({ path, writer }: Segment, reason?: string): Error =>
  writer
    ? new LostOutput({ ...writer, path, reason })
    : new SqlError('58030', `scratch file "${path}" is missing or cut short`);

/** Where partitions `from` up to before `to` lie. Neighbouring stretches are joined. */
export function segmentsOf(
  { path, runs }: Pick<BlockFile, 'path' | 'runs'>,
  from: number,
  to: number,
  { writer, holder }: Pick<Segment, 'writer' | 'holder'> = {},
): Segment[] {
  const segments: Segment[] = [];
  for (const run of runs) {
    if (run[from] === run[to]) continue;
    const start = segments.at(-1)?.end === run[from] ? (segments.pop() as Segment).start : run[from];
    segments.push({ path, start, end: run[to], writer, holder });
  }
  return segments;
}
