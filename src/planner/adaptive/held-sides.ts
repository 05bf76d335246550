// Keeps a side of a join from starting while the size of the other could still change the plan.
import { nodesOf } from '../logical/tree.js';
import { isFinished, isMaterialized, isShuffled, opposite, type PlanningContext } from '../physical/nodes.js';
import type { Join, PhysicalPlan, Side } from '../physical/plan.js';
import { leadingSide } from './key-demands.js';
import { couldFilter } from './runtime-filters.js';

/** A smaller broadcast costs less than waiting does. */
const ROWS_WORTH_WAITING_FOR = 50_000;

const isUnfinished = (plan: PhysicalPlan): boolean => isMaterialized(plan) && !isFinished(plan);

/**
 * A shuffle's later side waits for the leading one, which may yet be broadcast. A large broadcast waits for the stages
 * below its probe side, which may yet prove the smaller, unless those might be waiting for its keys.
 */
export function waitsForOtherSide(join: Join, side: Side, context: PlanningContext): boolean {
  if (!context.settings['spark.sql.adaptive.enabled']) return false;
  const other = opposite(side);
  if (isShuffled(join)) return leadingSide(join) === other && nodesOf(join[other]).some(isUnfinished);
  const own = join[side];
  if (join.strategy !== 'broadcastHash' || join.build !== side || join.hints[side] || join.nullAware) return false;
  if (own.kind !== 'exchange' || !own.enforced || own.estimate.rows < ROWS_WORTH_WAITING_FOR) return false;
  return nodesOf(join[other]).some(isUnfinished) && (leadingSide(join) === other || !couldFilter(join, other, context));
}
