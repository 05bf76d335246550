// Finds the shuffled joins whose largest partitions should be split.
import type { Settings } from '../../catalog/settings/settings.js';
import { canSplit } from '../physical/joins/strategies.js';
import { isFinished, isShuffled, SIDES, withoutEnforcedSort } from '../physical/nodes.js';
import type { PhysicalPlan, Side } from '../physical/plan.js';
import { total } from './partition-sizes.js';
import type { AdaptiveContext } from './replan.js';

/** Into how many pieces each partition of one side of a join should be split. */
export function skewPieces(sizes: readonly number[], settings: Settings): number[] {
  const median = Math.max(1, sizes.toSorted((a, b) => a - b)[sizes.length >> 1]);
  const limit = Math.max(
    settings['spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes'],
    median * settings['spark.sql.adaptive.skewJoin.skewedPartitionFactor'],
  );
  const ordinary = sizes.filter((size) => size <= limit);
  const target = Math.max(
    settings['spark.sql.adaptive.advisoryPartitionSizeInBytes'],
    total(ordinary) / Math.max(1, ordinary.length),
  );
  return sizes.map((size) => (size > limit ? Math.ceil(size / target) : 1));
}

export function markSkew(plan: PhysicalPlan, context: AdaptiveContext): PhysicalPlan {
  if (plan.kind !== 'join' || !isShuffled(plan) || plan.skewed) return plan;
  const reads = SIDES.map((side) => withoutEnforcedSort(plan[side]));
  const stages = reads.flatMap((read) =>
    isFinished(read) && read.resizing === 'coalesce' && read.partitioning.kind === 'hash' ? [read.stage] : [],
  );
  const isSkewed = (side: Side, i: number): boolean =>
    canSplit(plan, side) &&
    skewPieces(context.partitionBytes(stages[i]), context.settings).some((pieces) => pieces > 1);
  return stages.length === 2 && SIDES.some(isSkewed) ? { ...plan, skewed: true } : plan;
}
