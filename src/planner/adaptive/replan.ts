import { nodesOf, transformUp } from '../logical/tree.js';
import { selectJoin } from '../physical/join-selection.js';
import { isShuffled, type PlanningContext, SIDES, withoutEnforcedSort } from '../physical/nodes.js';
import type { Join, PhysicalPlan, Side } from '../physical/plan.js';
import { ensureRequirements, withoutEnforced } from '../physical/requirements.js';
import { foldEmpty } from './empty-stages.js';
import { skewPieces } from './partition-sizes.js';
import { withRevisedEstimate } from './revised-estimates.js';
import { joinSmallPipelines } from './small-pipelines.js';

export interface AdaptiveContext extends PlanningContext {
  /** Of a finished stage. */
  partitionBytes(stage: number): readonly number[];
}

const shuffleCount = (plan: PhysicalPlan): number =>
  nodesOf(plan).filter((node) => node.kind === 'exchange' && node.partitioning.kind !== 'broadcast').length;

function reselect(join: Join, context: PlanningContext): Join {
  const chosen = selectJoin(join, context);
  const first = join.switchedFrom ?? join.strategy;
  return { ...chosen, switchedFrom: chosen.strategy === first ? undefined : first };
}

function hasOutgrownSlots(join: Join, { broadcastLimit }: PlanningContext): boolean {
  const build = join[join.build];
  return (
    join.strategy === 'broadcastHash' &&
    build.kind === 'stageRead' &&
    build.measured &&
    build.estimate.bytes > broadcastLimit
  );
}

/** Splitting a side shows the other side's partition to several tasks, so that one must not depend on all its matches. */
export const canSplit = ({ type }: Join, side: Side): boolean => (side === 'left' ? type !== 'full' : type === 'inner');

function markSkew(plan: PhysicalPlan, context: AdaptiveContext): PhysicalPlan {
  if (plan.kind !== 'join' || !isShuffled(plan) || plan.skewed) return plan;
  const reads = SIDES.map((side) => withoutEnforcedSort(plan[side]));
  const stages = reads.flatMap((read) =>
    read.kind === 'stageRead' && read.measured && read.resizing === 'coalesce' && read.partitioning.kind === 'hash'
      ? [read.stage]
      : [],
  );
  const isSkewed = (side: Side, i: number): boolean =>
    canSplit(plan, side) &&
    skewPieces(context.partitionBytes(stages[i]), context.settings).some((pieces) => pieces > 1);
  return stages.length === 2 && SIDES.some(isSkewed) ? { ...plan, skewed: true } : plan;
}

/** Plans the part of a query that has not started again, now that more of its stages have been measured. */
export function replan(plan: PhysicalPlan, context: AdaptiveContext): PhysicalPlan {
  const { settings } = context;
  const isAdaptive = settings['spark.sql.adaptive.enabled'];
  const foldsEmpty = isAdaptive && settings['spark.sql.adaptive.propagateEmptyRelation.enabled'];
  const rewrite = (current: PhysicalPlan, change: (node: PhysicalPlan) => PhysicalPlan): PhysicalPlan =>
    ensureRequirements(transformUp(withoutEnforced(current), change), settings);

  const reselected = rewrite(plan, (node) => {
    const folded = foldsEmpty ? foldEmpty(node) : node;
    const revised = isAdaptive ? withRevisedEstimate(folded) : folded;
    if (revised.kind !== 'join') return revised;
    return isAdaptive || hasOutgrownSlots(revised, context) ? reselect(revised, context) : revised;
  });
  const coalesces = isAdaptive && settings['spark.sql.adaptive.coalescePartitions.enabled'];
  const joined = coalesces ? joinSmallPipelines(reselected, settings) : reselected;
  const replanned = joined === reselected ? joined : ensureRequirements(withoutEnforced(joined), settings);
  if (!isAdaptive || !settings['spark.sql.adaptive.skewJoin.enabled']) return replanned;
  const marked = transformUp(replanned, (node) => markSkew(node, context));
  if (marked === replanned) return replanned;
  const split = rewrite(marked, (node) => node);
  return settings['spark.sql.adaptive.forceOptimizeSkewedJoin'] || shuffleCount(split) <= shuffleCount(replanned)
    ? split
    : replanned;
}
