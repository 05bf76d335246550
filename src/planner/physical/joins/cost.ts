// What it takes to hold a side of a join, and to move it.
import { isFinished, opposite, type PlanningContext } from '../nodes.js';
import type { Join, PhysicalPlan, Side, Size } from '../plan.js';

/** Indexing a row takes about as much time as copying this many bytes, and at most as much memory. */
const INDEX_BYTES_PER_ROW = 48;

/** Up to this, a broadcast costs less than the tasks and blocks of a shuffle, however many slots build it. */
export const ROWS_ALWAYS_BROADCAST = 200_000;

// The costs of a unit of weight.
const WRITING = 1;
const PARTITIONING = 3;
const BUILDING = 2;
const PROBING = 1;

export const weightOf = ({ rows, bytes }: Size): number => bytes + rows * INDEX_BYTES_PER_ROW;

export const isFarLarger = (join: Join, side: Side): boolean =>
  weightOf(join[side].estimate) > 2 * weightOf(join[opposite(side)].estimate);

export const scaled = ({ rows, bytes }: Size, factor: number): Size => ({ rows: rows * factor, bytes: bytes * factor });

/** Every slot builds a broadcast for itself, whereas a shuffle moves both sides and builds the lighter once. */
export function isBroadcastCheaper(build: Size, probe: Size, slots: number, isWritten = false): boolean {
  if (build.rows <= ROWS_ALWAYS_BROADCAST) return true;
  const [lighter, heavier] = [weightOf(build), weightOf(probe)].sort((a, b) => a - b);
  const shuffle = PARTITIONING * (lighter + heavier) + BUILDING * lighter + PROBING * heavier;
  const broadcasting = (isWritten ? 0 : WRITING) + BUILDING * Math.max(2, slots);
  return broadcasting * weightOf(build) + PROBING * weightOf(probe) <= shuffle;
}

/** A tie builds the right. */
export const smallest = (join: Join, sides: readonly Side[]): Side | undefined =>
  sides.length === 2 ? (weightOf(join.left.estimate) < weightOf(join.right.estimate) ? 'left' : 'right') : sides[0];

export const outgrewSlots = (plan: PhysicalPlan, { broadcastLimit }: PlanningContext): boolean =>
  isFinished(plan) && plan.estimate.bytes > broadcastLimit;
