import { couldFilter, couldPrune } from '../adaptive/runtime-filters.js';
import { and, compare, ref } from '../logical/expr.js';
import type { JoinHint, LogicalPlan } from '../logical/plan.js';
import { childrenOf, nodesOf } from '../logical/tree.js';
import { isBroadcastCheaper, isFarLarger, ROWS_ALWAYS_BROADCAST, scaled, weightOf } from './join-cost.js';
import { opposite, type PlanningContext, SIDES } from './nodes.js';
import type { Join, JoinKey, JoinStrategy, PhysicalPlan, Side, Size } from './plan.js';
import { hashedKeyOrder } from './properties.js';

type Choice = Pick<Join, 'strategy' | 'build' | 'probeLeads'>;

const HINT_NAMES: Record<JoinHint, string> = {
  broadcast: 'BROADCAST',
  merge: 'MERGE',
  shuffleHash: 'SHUFFLE_HASH',
  shuffleReplicateNl: 'SHUFFLE_REPLICATE_NL',
};

/** Fewer rows are broadcast sooner than the other side can be stored to filter them. */
const ROWS_WORTH_A_STAGE = 30_000;
/** With its index, a broadcast of more times the limit than this would spill in every task. */
const MAX_INDEXED_LIMITS = 3;

const isMeasured = (plan: PhysicalPlan): boolean => plan.kind === 'stageRead' && plan.measured;
const isBeingBroadcast = (plan: PhysicalPlan): boolean =>
  plan.kind === 'stageRead' && plan.partitioning.kind === 'broadcast';

/** A tie builds the right. */
const smallest = (join: Join, sides: readonly Side[]): Side | undefined =>
  sides.length === 2 ? (weightOf(join.left.estimate) < weightOf(join.right.estimate) ? 'left' : 'right') : sides[0];

/** A side whose own rows are kept or dropped by whether they match cannot be seen by several tasks. */
export const canReplicate = ({ type }: Join, side: Side): boolean =>
  side === 'left' ? type === 'inner' : type !== 'full';

export const canBuild = ({ type, nullAware }: Join, side: Side): boolean =>
  side === 'right' || (type !== 'single' && !nullAware);

const outgrewSlots = (plan: PhysicalPlan, { broadcastLimit }: PlanningContext): boolean =>
  isMeasured(plan) && plan.estimate.bytes > broadcastLimit;

/** The choice that a hint on one side asks for, if the join allows it. */
function hinted(join: Join, side: Side, context: PlanningContext): Choice | undefined {
  if (join.inLoop) return undefined;
  const isEqui = join.keys.length > 0;
  const canShuffle = isEqui && !join.nullAware;
  switch (join.hints[side]) {
    case 'broadcast':
      if (!isEqui) return canBuild(join, side) ? { strategy: 'broadcastNestedLoop', build: side } : undefined;
      return canReplicate(join, side) && !outgrewSlots(join[side], context)
        ? { strategy: 'broadcastHash', build: side }
        : undefined;
    case 'merge':
      return canShuffle ? { strategy: 'sortMerge', build: 'right' } : undefined;
    case 'shuffleHash':
      return canShuffle && canBuild(join, side) ? { strategy: 'shuffledHash', build: side } : undefined;
    case 'shuffleReplicateNl':
      return join.type === 'inner' ? { strategy: 'cartesian', build: 'right' } : undefined;
    case undefined:
      return undefined;
  }
}

function byHints(join: Join, context: PlanningContext): (Choice & { hint: JoinHint }) | undefined {
  if (!join.hints.left && !join.hints.right) return undefined;
  for (const hint of Object.keys(HINT_NAMES) as JoinHint[]) {
    const side = smallest(
      join,
      SIDES.filter((candidate) => join.hints[candidate] === hint && hinted(join, candidate, context)),
    );
    if (side) return { ...(hinted(join, side, context) as Choice), hint };
  }
  return undefined;
}

function isSmallEnough(plan: PhysicalPlan, { settings, broadcastLimit }: PlanningContext): boolean {
  const planned = settings['spark.sql.autoBroadcastJoinThreshold'];
  const adaptive = settings['spark.sql.adaptive.autoBroadcastJoinThreshold'] || planned;
  const threshold = !isMeasured(plan) ? planned : isBeingBroadcast(plan) ? Math.max(planned, adaptive) : adaptive;
  return plan.estimate.bytes <= Math.min(threshold, broadcastLimit);
}

/** Both sides lie in the same buckets of the join keys, so that no row need move. */
function isBucketedAlike(join: Join): boolean {
  const [left, right] = SIDES.map((side) => hashedKeyOrder(join, side));
  if (!left || left.count !== right?.count || left.order.join() !== right.order.join()) return false;
  return nodesOf<PhysicalPlan>(join).every(({ kind }) => kind !== 'exchange' && kind !== 'stageRead');
}

/** With both shuffles paid for, building a large side in every slot would only add work. */
const isShuffledAlready = (join: Join, build: Side): boolean =>
  join.strategy === 'shuffledHash' &&
  join[build].estimate.rows > ROWS_ALWAYS_BROADCAST &&
  join[build].kind === 'stageRead' &&
  (join[opposite(build)].kind === 'stageRead' || hashedKeyOrder(join, opposite(build)) !== undefined);

/** A size that is known beats one that is guessed, as long as that is not far smaller. */
function sideToBroadcast(join: Join, context: PlanningContext): Side | undefined {
  const fitting = SIDES.filter((side) => canReplicate(join, side) && isSmallEnough(join[side], context));
  if (fitting.length < 2) return fitting[0];
  const started = fitting.filter((side) => isBeingBroadcast(join[side]));
  const measured = fitting.filter((side) => isMeasured(join[side]) && !isFarLarger(join, side));
  return smallest(join, started.length > 0 ? started : measured.length > 0 ? measured : fitting);
}

/** What the other side's keys would leave of a side that has not started, if that repays storing the other first. */
function sizeAfterKeys(join: Join, side: Side, context: PlanningContext): Size | undefined {
  const { kind, estimate } = join[side];
  if (kind === 'stageRead' || !isFarLarger(join, side)) return undefined;
  const other = opposite(side);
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
  const keyed = strategy === 'cartesian' && join.keys.length > 0 ? keysAsResidual(join) : join;
  return { ...keyed, strategy, build, probeLeads };
}

export const STRATEGY_NAMES: Record<JoinStrategy, string> = {
  broadcastHash: 'BroadcastHashJoin',
  shuffledHash: 'ShuffledHashJoin',
  sortMerge: 'SortMergeJoin',
  broadcastNestedLoop: 'BroadcastNestedLoopJoin',
  cartesian: 'CartesianProduct',
};

/** A message for each hint of the join that is not followed. */
export function ignoredHints(join: Join, context: PlanningContext): string[] {
  const followed = byHints(join, context)?.hint;
  return SIDES.flatMap((side) => {
    const hint = join.hints[side];
    if (!hint || hint === followed) return [];
    if (join.inLoop) return [`hint ${HINT_NAMES[hint]} is ignored: a recursive term runs in one task`];
    const kind = join.nullAware
      ? 'NOT IN'
      : join.keys.length > 0
        ? `${join.type} join`
        : `${join.type} join with no equality`;
    const reason =
      followed && hinted(join, side, context)
        ? `${HINT_NAMES[followed]} takes priority`
        : `it cannot serve the ${side} side of this ${kind}`;
    return [`hint ${HINT_NAMES[hint]} is ignored: ${reason}`];
  });
}

/** A message for each hint that no join above it takes. */
export function strayHints(plan: LogicalPlan, isJoinSide = false): string[] {
  const reachesJoin = plan.kind === 'join' || (isJoinSide && plan.kind !== 'hint' && 'input' in plan);
  const below = childrenOf(plan).flatMap((child) => strayHints(child, reachesJoin));
  if (plan.kind !== 'hint' || isJoinSide) return below;
  return [`hint ${HINT_NAMES[plan.hint]} is ignored: no join is left for it to steer`, ...below];
}
