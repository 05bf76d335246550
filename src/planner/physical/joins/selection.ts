// Picks a join's strategy by its hints and by the sizes of its sides.
import { couldFilter, couldPrune } from '../../adaptive/runtime-filters.js';
import { and, compare, ref } from '../../logical/expr.js';
import { nodesOf } from '../../logical/tree.js';
import { isFinished, isMaterialized, opposite, type PlanningContext, SIDES } from '../nodes.js';
import type { Join, JoinKey, PhysicalPlan, Side, Size } from '../plan.js';
import { isBroadcastCheaper, isFarLarger, ROWS_ALWAYS_BROADCAST, scaled, smallest, weightOf } from './cost.js';
import { hashedKeyOrder } from './distribution.js';
import { byHints } from './hints.js';
import { canBuild, canReplicate, type Choice } from './strategies.js';

/** Fewer rows are broadcast sooner than the other side can be stored to filter them. */
const ROWS_WORTH_A_STAGE = 30_000;

/** With its index, a broadcast of more times the limit than this would spill in every task. */
const MAX_INDEXED_LIMITS = 3;

/** A broadcast that has been written is given up only if it is over the threshold by more than this factor. */
const TOLERATED_EXCESS = 2;

const isBeingBroadcast = (plan: PhysicalPlan): boolean =>
  plan.kind === 'stageRead' && plan.partitioning.kind === 'broadcast';

function isSmallEnough(join: Join, side: Side, { settings, broadcastLimit, slotCount }: PlanningContext): boolean {
  const { estimate } = join[side];
  const isWithin = (threshold: number): boolean => estimate.bytes <= Math.min(threshold, broadcastLimit);
  const planned = settings['spark.sql.autoBroadcastJoinThreshold'];
  const adaptive = settings['spark.sql.adaptive.autoBroadcastJoinThreshold'] || planned;
  if (!isFinished(join[side])) return isWithin(planned);
  if (!isBeingBroadcast(join[side])) return isWithin(adaptive);
  return (
    isWithin(TOLERATED_EXCESS * Math.max(planned, adaptive)) &&
    (join.keys.length === 0 || isBroadcastCheaper(estimate, join[opposite(side)].estimate, slotCount, true))
  );
}

/** Both sides lie in the same buckets of the join keys, so that no row need move. */
function isBucketedAlike(join: Join): boolean {
  if (isMaterialized(join.left) || isMaterialized(join.right)) return false;
  const [left, right] = SIDES.map((side) => hashedKeyOrder(join, side));
  if (!left || left.count !== right?.count || left.order.join() !== right.order.join()) return false;
  return !nodesOf<PhysicalPlan>(join).some(isMaterialized);
}

/** With both shuffles paid for, building a large side in every slot would only add work. */
const isShuffledAlready = (join: Join, build: Side): boolean =>
  join.strategy === 'shuffledHash' &&
  join[build].estimate.rows > ROWS_ALWAYS_BROADCAST &&
  join[build].kind === 'stageRead' &&
  (join[opposite(build)].kind === 'stageRead' || hashedKeyOrder(join, opposite(build)) !== undefined);

/** A size that is known beats one that is guessed, as long as that is not far smaller. */
function sideToBroadcast(join: Join, context: PlanningContext): Side | undefined {
  const fitting = SIDES.filter((side) => canReplicate(join, side) && isSmallEnough(join, side, context));
  if (fitting.length < 2) return fitting[0];
  const started = fitting.filter((side) => isBeingBroadcast(join[side]));
  const measured = fitting.filter((side) => isFinished(join[side]) && !isFarLarger(join, side));
  return smallest(join, started.length > 0 ? started : measured.length > 0 ? measured : fitting);
}

/** What the other side's keys would leave of a side that has not started, if that repays storing the other first. */
function sizeAfterKeys(join: Join, side: Side, context: PlanningContext): Size | undefined {
  const { kind, estimate } = join[side];
  const other = opposite(side);
  const isWorthWaiting = isFinished(join[other]) ? smallest(join, SIDES) === other : isFarLarger(join, side);
  if (kind === 'stageRead' || !isWorthWaiting) return undefined;
  const pays =
    (estimate.rows >= ROWS_WORTH_A_STAGE && couldFilter(join, side, context)) ||
    couldPrune(join, side, context.settings);
  const shareLeft = (key: JoinKey): number =>
    key.nullSafe ? 1 : Math.min(key.estimate[other], join[other].estimate.rows) / key.estimate[side];
  return pays ? scaled(estimate, Math.min(1, ...join.keys.map(shareLeft))) : undefined;
}

function byBroadcast(join: Join, build: Side, context: PlanningContext): Choice | undefined {
  if (isBucketedAlike(join) || isShuffledAlready(join, build)) return undefined;
  const filtered = sizeAfterKeys(join, build, context);
  const size = filtered ?? join[build].estimate;
  const pays =
    weightOf(size) <= MAX_INDEXED_LIMITS * context.broadcastLimit &&
    (isBeingBroadcast(join[build]) || isBroadcastCheaper(size, join[opposite(build)].estimate, context.slotCount));
  return pays ? { strategy: 'broadcastHash', build, probeLeads: filtered && true } : undefined;
}

function bySize(join: Join, context: PlanningContext): Choice {
  const broadcast = sideToBroadcast(join, context);
  if (join.keys.length === 0) {
    if (join.type === 'inner' && !broadcast) return { strategy: 'cartesian', build: 'right' };
    return {
      strategy: 'broadcastNestedLoop',
      build: broadcast ?? (join.type === 'full' ? (smallest(join, SIDES) as Side) : 'right'),
    };
  }
  if (join.nullAware) return { strategy: 'broadcastHash', build: 'right' };
  const choice = broadcast && byBroadcast(join, broadcast, context);
  if (choice) return choice;
  if (context.settings['spark.sql.join.preferSortMergeJoin']) return { strategy: 'sortMerge', build: 'right' };
  const buildable = SIDES.filter((side) => canBuild(join, side));
  return { strategy: 'shuffledHash', build: smallest(join, buildable) as Side };
}

function keysAsResidual(join: Join): Join {
  const equalities = join.keys.map(({ left, right, nullSafe }) =>
    compare(nullSafe ? '<=>' : '=', ref(left), ref(right)),
  );
  return { ...join, keys: [], residual: and([...equalities, ...(join.residual ? [join.residual] : [])]) };
}

export function selectJoin(join: Join, context: PlanningContext): Join {
  if (join.inLoop) return join;
  const { strategy, build, probeLeads }: Choice = byHints(join, context) ?? bySize(join, context);
  if (strategy === join.strategy && build === join.build && probeLeads === join.probeLeads) return join;
  const keyed = strategy === 'cartesian' && join.keys.length > 0 ? keysAsResidual(join) : join;
  return { ...keyed, strategy, build, probeLeads };
}
