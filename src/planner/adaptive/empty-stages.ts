import { FALSE, literal, ref } from '../logical/expr.js';
import { emptyRelation, projection } from '../physical/nodes.js';
import type { Join, PhysicalPlan, Side } from '../physical/plan.js';

export const isEmpty = (plan: PhysicalPlan): boolean =>
  plan.kind === 'values'
    ? plan.rows.length === 0
    : plan.kind === 'stageRead' && plan.measured && plan.estimate.rows === 0;

/** The rows of one side, none of which has a match. */
function unmatched(join: Join, side: Side): PhysicalPlan {
  const isKept = (id: number): boolean => join[side].output.some((column) => column.id === id);
  return projection(
    join[side],
    join.output.map((column) => ({
      column,
      expr: isKept(column.id) ? ref(column) : column.id === join.mark?.id ? FALSE : literal(null, column.type),
    })),
  );
}

function foldJoin(join: Join): PhysicalPlan {
  if (isEmpty(join.left))
    return join.type === 'full' && !isEmpty(join.right) ? unmatched(join, 'right') : emptyRelation(join.output);
  if (!isEmpty(join.right)) return join;
  return join.type === 'inner' || join.type === 'semi' ? emptyRelation(join.output) : unmatched(join, 'left');
}

/** Drops what an empty input makes needless, so that stages which have not started never do. */
export function foldEmpty(plan: PhysicalPlan): PhysicalPlan {
  switch (plan.kind) {
    case 'join':
      return foldJoin(plan);
    case 'fetch':
      return isEmpty(plan.right) ? emptyRelation(plan.output) : plan;
    case 'union': {
      const inputs = plan.inputs.filter((input) => !isEmpty(input));
      return inputs.length > 0 ? { ...plan, inputs } : emptyRelation(plan.output);
    }
    case 'aggregate':
      return plan.groups.length > 0 && isEmpty(plan.input) ? emptyRelation(plan.output) : plan;
    case 'write':
      return plan;
    case 'exchange':
      // Other uses of a shared result are waiting for this one to run.
      return !plan.sharedKey && isEmpty(plan.input) ? emptyRelation(plan.output) : plan;
    default:
      return 'input' in plan && isEmpty(plan.input) ? emptyRelation(plan.output) : plan;
  }
}
