import { conjuncts, type Expr } from '../../logical/expr.js';
import { memoize } from '../../logical/memoize.js';
import type { Join, LogicalPlan } from '../../logical/plan.js';
import { outputIds } from '../../logical/scope.js';
import { childrenOf, isFence, mapChildren } from '../../logical/tree.js';
import { inline } from '../analysis/inline.js';
import { rejectsNulls } from '../analysis/nullability.js';
import { definitionsOf } from '../build.js';
import type { Rule } from '../rule.js';
import { keepingRight } from './flip-right-joins.js';

const hasOuterJoin: (plan: LogicalPlan) => boolean = memoize(
  (plan: LogicalPlan) =>
    (plan.kind === 'join' && (plan.type === 'left' || plan.type === 'full')) || childrenOf(plan).some(hasOuterJoin),
);

function narrowJoin(join: Join, tests: readonly Expr[]): LogicalPlan {
  const rejects = (side: LogicalPlan): boolean => tests.some((test) => rejectsNulls(test, outputIds(side)));
  if (join.type === 'full' && rejects(join.left)) return narrowJoin({ ...join, type: 'left' }, tests);
  if (join.type === 'full' && rejects(join.right)) return narrow(keepingRight(join), tests);
  if (join.type === 'left' && rejects(join.right)) return narrowJoin({ ...join, type: 'inner' }, tests);

  const own = join.nullAware ? [] : conjuncts(join.condition);
  const both = [...tests, ...own];
  const forLeft = join.type === 'inner' || join.type === 'semi' ? both : tests;
  const forRight = join.type === 'inner' ? both : own;
  return mapChildren<LogicalPlan>(join, (side, index) =>
    narrow(side, join.type === 'full' ? [] : [forLeft, forRight][index]),
  );
}

function testsForInput(plan: LogicalPlan, tests: readonly Expr[]): readonly Expr[] {
  switch (plan.kind) {
    case 'filter':
      return [...tests, ...conjuncts(plan.predicate)];
    case 'project':
    case 'aggregate': {
      const definitions = definitionsOf(plan.kind === 'project' ? plan.items : plan.groups);
      return tests.flatMap((test) => inline(test, definitions) ?? []);
    }
    case 'sort':
    case 'hint':
    case 'repartition':
      return tests;
    case 'limit':
      return isFence(plan) ? tests : [];
    default:
      return [];
  }
}

/** A row of the plan that fails one of `tests` has no effect on the answer. */
function narrow(plan: LogicalPlan, tests: readonly Expr[]): LogicalPlan {
  if (!hasOuterJoin(plan)) return plan;
  if (plan.kind === 'join') return narrowJoin(plan, tests);
  return mapChildren<LogicalPlan>(plan, (input) => narrow(input, testsForInput(plan, tests)));
}

/** An outer join need not pad rows with NULLs that a predicate further up rejects. */
export const narrowOuterJoins: Rule = (plan) => narrow(plan, []);
