// Passes measured sizes up to the joins that have yet to be chosen.
import { scaled } from '../physical/join-cost.js';
import { opposite } from '../physical/nodes.js';
import type { Join, PhysicalPlan, Side } from '../physical/plan.js';

function joinedRows(join: Join): number {
  const { planned, type } = join;
  const change = (side: Side): number => Math.max(1, join[side].estimate.rows) / Math.max(1, planned[side]);
  if (type === 'full') return planned.rows * Math.max(change('left'), change('right'));
  if (type !== 'inner' && type !== 'semi') return planned.rows * change('left');
  const larger = planned.left > planned.right ? 'left' : 'right';
  const rows = planned.rows * change(opposite(larger));
  // The larger side may have shrunk by this join's own keys, which only took out rows that have no match.
  const matchedShare = Math.min(1, rows / Math.max(1, planned[larger]));
  const joined = rows * (change(larger) < 1 ? Math.min(1, change(larger) / matchedShare) : change(larger));
  return type === 'semi' ? Math.min(joined, join.left.estimate.rows) : joined;
}

function revisedRows(plan: PhysicalPlan): number {
  switch (plan.kind) {
    case 'join':
      return joinedRows(plan);
    case 'project':
      return plan.input.estimate.rows;
    case 'filter':
      return plan.input.estimate.rows * plan.share;
    case 'aggregate':
      return Math.min(plan.estimate.rows, plan.input.estimate.rows);
    default:
      return plan.estimate.rows;
  }
}

/** For a node whose inputs have been revised. */
export function withRevisedEstimate(plan: PhysicalPlan): PhysicalPlan {
  const { estimate } = plan;
  const rows = Math.max(1, revisedRows(plan));
  return rows === estimate.rows || estimate.rows === 0
    ? plan
    : { ...plan, estimate: { rows, bytes: scaled(estimate, rows / estimate.rows).bytes } };
}
