import { withField } from '../logical/immutable.js';
import { nodesOf, transformUp } from '../logical/tree.js';
import { traitsOf } from '../physical/definition.js';
import { outgrewSlots } from '../physical/joins/cost.js';
import { selectJoin } from '../physical/joins/selection.js';
import { isEnforced, type PlanningContext } from '../physical/nodes.js';
import type { Join, PhysicalPlan } from '../physical/plan.js';
import { ensureRequirements } from '../physical/requirements.js';
import { markSkew } from './skew.js';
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
  return withField(chosen, 'switchedFrom', chosen.strategy === first ? undefined : first);
}

const hasOutgrownSlots = (join: Join, context: PlanningContext): boolean =>
  join.strategy === 'broadcastHash' && outgrewSlots(join[join.build], context);

/** Passes measured sizes up to the joins that have yet to be chosen. */
function withRevisedEstimate(plan: PhysicalPlan): PhysicalPlan {
  const { estimate } = plan;
  const rows = Math.max(1, traitsOf(plan).revisedRows(plan));
  return rows === estimate.rows || estimate.rows === 0
    ? plan
    : { ...plan, estimate: { rows, bytes: estimate.bytes * (rows / estimate.rows) } };
}

/** Plans the part of a query that has not started again, now that more of its stages have been measured. */
export function replan(plan: PhysicalPlan, context: AdaptiveContext): PhysicalPlan {
  const { settings } = context;
  const isAdaptive = settings['spark.sql.adaptive.enabled'];
  const foldsEmpty = isAdaptive && settings['spark.sql.adaptive.propagateEmptyRelation.enabled'];
  /** Takes out the exchanges and sorts that were enforced, changes the rest, and puts back what is then needed. */
  const rewrite = (current: PhysicalPlan, change = (node: PhysicalPlan) => node): PhysicalPlan =>
    ensureRequirements(
      transformUp(current, (node) => (isEnforced(node) ? node.input : change(node))),
      settings,
    );

  const reselected = rewrite(plan, (node) => {
    const folded = foldsEmpty ? traitsOf(node).withoutEmpty(node) : node;
    const revised = isAdaptive ? withRevisedEstimate(folded) : folded;
    if (revised.kind !== 'join') return revised;
    return isAdaptive || hasOutgrownSlots(revised, context) ? reselect(revised, context) : revised;
  });
  const coalesces = isAdaptive && settings['spark.sql.adaptive.coalescePartitions.enabled'];
  const joined = coalesces ? joinSmallPipelines(reselected, settings) : reselected;
  const replanned = joined === reselected ? joined : rewrite(joined);
  if (!isAdaptive || !settings['spark.sql.adaptive.skewJoin.enabled']) return replanned;
  const marked = transformUp(replanned, (node) => markSkew(node, context));
  if (marked === replanned) return replanned;
  const split = rewrite(marked);
  return settings['spark.sql.adaptive.forceOptimizeSkewedJoin'] || shuffleCount(split) <= shuffleCount(replanned)
    ? split
    : replanned;
}
