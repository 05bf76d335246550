import type { JoinHint, LogicalPlan } from '../../logical/plan.js';
import { childrenOf } from '../../logical/tree.js';
import { type PlanningContext, SIDES } from '../nodes.js';
import type { Join, Side } from '../plan.js';
import { outgrewSlots, smallest } from './cost.js';
import { canBuild, canReplicate, type Choice } from './strategies.js';

const HINT_NAMES: Record<JoinHint, string> = {
  broadcast: 'BROADCAST',
  merge: 'MERGE',
  shuffleHash: 'SHUFFLE_HASH',
  shuffleReplicateNl: 'SHUFFLE_REPLICATE_NL',
};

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

export function byHints(join: Join, context: PlanningContext): (Choice & { hint: JoinHint }) | undefined {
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
