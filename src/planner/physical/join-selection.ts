import { couldPrune } from '../adaptive/runtime-filters.js';
import { and, compare, ref } from '../logical/expr.js';
import type { JoinHint, LogicalPlan } from '../logical/plan.js';
import { childrenOf, nodesOf } from '../logical/tree.js';
import { opposite, type PlanningContext, SIDES } from './nodes.js';
import type { Join, JoinStrategy, PhysicalPlan, Side } from './plan.js';
import { hashedKeyOrder } from './properties.js';

type Choice = Pick<Join, 'strategy' | 'build'>;

const HINT_NAMES: Record<JoinHint, string> = {
  broadcast: 'BROADCAST',
  merge: 'MERGE',
  shuffleHash: 'SHUFFLE_HASH',
  shuffleReplicateNl: 'SHUFFLE_REPLICATE_NL',
};

/** Every slot builds a broadcast side for itself. Above this, that costs more than shuffling a far smaller other side. */
const ROWS_WORTH_A_SHUFFLE = 200_000;

const isMeasured = (plan: PhysicalPlan): boolean => plan.kind === 'stageRead' && plan.measured;
const isBeingBroadcast = (plan: PhysicalPlan): boolean =>
  plan.kind === 'stageRead' && plan.partitioning.kind === 'broadcast';

/** A tie builds the right. */
const smallest = (join: Join, sides: readonly Side[]): Side | undefined =>
  sides.length === 2 ? (join.left.estimate.bytes < join.right.estimate.bytes ? 'left' : 'right') : sides[0];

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
  join[build].estimate.rows > ROWS_WORTH_A_SHUFFLE &&
  SIDES.every((side) => join[side].kind === 'stageRead');

function bySize(join: Join, context: PlanningContext): Choice {
  const isEqui = join.keys.length > 0;
  const fitting = SIDES.filter((side) => canReplicate(join, side) && isSmallEnough(join[side], context));
  const started = fitting.filter((side) => isBeingBroadcast(join[side]));
  // A size that is known beats one that is guessed.
  const measured = fitting.filter((side) => isMeasured(join[side]));
  const broadcast = smallest(join, [started, measured, fitting].find((sides) => sides.length > 0) ?? []);
  if (!isEqui) {
    if (join.type === 'inner' && !broadcast) return { strategy: 'cartesian', build: 'right' };
    return {
      strategy: 'broadcastNestedLoop',
      build: broadcast ?? (join.type === 'full' ? (smallest(join, SIDES) as Side) : 'right'),
    };
  }
  if (join.nullAware) return { strategy: 'broadcastHash', build: 'right' };
  if (broadcast && !isBucketedAlike(join) && !isShuffledAlready(join, broadcast)) {
    const { rows } = join[broadcast].estimate;
    const isLopsided =
      rows > 2 * join[opposite(broadcast)].estimate.rows &&
      (rows > ROWS_WORTH_A_SHUFFLE || couldPrune(join, broadcast, context.settings));
    if (!isLopsided || started.length > 0) return { strategy: 'broadcastHash', build: broadcast };
  }
  if (context.settings['spark.sql.join.preferSortMergeJoin']) return { strategy: 'sortMerge', build: 'right' };
  return {
    strategy: 'shuffledHash',
    build: smallest(
      join,
      SIDES.filter((side) => canBuild(join, side)),
    ) as Side,
  };
}

function keysAsResidual(join: Join): Join {
  const equalities = join.keys.map(({ left, right, nullSafe }) =>
    compare(nullSafe ? '<=>' : '=', ref(left), ref(right)),
  );
  return { ...join, keys: [], residual: and([...equalities, ...(join.residual ? [join.residual] : [])]) };
}

export function selectJoin(join: Join, context: PlanningContext): Join {
  if (join.inLoop) return join;
  const { strategy, build } = byHints(join, context) ?? bySize(join, context);
  return { ...(strategy === 'cartesian' && join.keys.length > 0 ? keysAsResidual(join) : join), strategy, build };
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
