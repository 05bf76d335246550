import { and, type Expr, TRUE } from '../../logical/expr.js';
import type { LogicalPlan, Shared } from '../../logical/plan.js';
import { outputIds } from '../../logical/scope.js';
import { childrenOf } from '../../logical/tree.js';
import { impliedFor } from '../pushdown/implications.js';

export interface Use {
  readonly copy: Shared;
  /** The rows that this use keeps are among those that pass. It cannot fail. */
  readonly wanted: Expr;
}

/** The uses of each shared plan, by its key. */
export function usesOfShared(root: LogicalPlan): Map<string, Use[]> {
  const uses = new Map<string, Use[]>();
  const visit = (plan: LogicalPlan, above: Expr): void => {
    if (plan.kind === 'shared') {
      const use = { copy: plan, wanted: and(impliedFor(above, outputIds(plan))) };
      uses.set(plan.key, [...(uses.get(plan.key) ?? []), use]);
    }
    for (const child of childrenOf(plan)) visit(child, plan.kind === 'filter' ? plan.predicate : TRUE);
  };
  visit(root, TRUE);
  return uses;
}
