// The ways to run a join, and what each type of join allows.
import type { Join, JoinStrategy, Side } from '../plan.js';

export type Choice = Pick<Join, 'strategy' | 'build' | 'probeLeads'>;

export const STRATEGY_NAMES: Record<JoinStrategy, string> = {
  broadcastHash: 'BroadcastHashJoin',
  shuffledHash: 'ShuffledHashJoin',
  sortMerge: 'SortMergeJoin',
  broadcastNestedLoop: 'BroadcastNestedLoopJoin',
  cartesian: 'CartesianProduct',
};

/** A side whose own rows are kept or dropped by whether they match cannot be seen by several tasks. */
export const canReplicate = ({ type }: Join, side: Side): boolean =>
  side === 'left' ? type === 'inner' : type !== 'full';

export const canBuild = ({ type, nullAware }: Join, side: Side): boolean =>
  side === 'right' || (type !== 'single' && !nullAware);

/** Splitting a side shows the other side's partition to several tasks, so that one must not depend on all its matches. */
export const canSplit = ({ type }: Join, side: Side): boolean => (side === 'left' ? type !== 'full' : type === 'inner');
