import { and, type Column, type Expr, isTrue, ref, substitute, TRUE } from '../../logical/expr.js';
import type { LogicalPlan, Shared } from '../../logical/plan.js';
import { outputIds } from '../../logical/scope.js';
import { childrenOf, filter, outputOf, transformUp } from '../../logical/tree.js';
import { narrowOuterJoins } from '../joins/narrow-outer-joins.js';
import { impliedFor } from '../pushdown/implications.js';
import { pushPredicates } from '../pushdown/push-predicates.js';
import type { Rule } from '../rule.js';
import { simplifyOr } from '../simplify/boolean.js';

interface Use {
  readonly columns: readonly Column[];
  /** The rows that this use keeps are among those that pass. */
  readonly wanted: Expr;
}

function collectUses(plan: LogicalPlan, above: Expr, uses: Map<string, Use[]>): Map<string, Use[]> {
  if (plan.kind === 'shared') {
    const use = { columns: outputOf(plan), wanted: and(impliedFor(above, outputIds(plan))) };
    uses.set(plan.key, [...(uses.get(plan.key) ?? []), use]);
  }
  for (const child of childrenOf(plan)) collectUses(child, plan.kind === 'filter' ? plan.predicate : TRUE, uses);
  return uses;
}

function wantedByAny(copy: Shared, uses: readonly Use[]): Expr {
  const own = outputOf(copy);
  const restate = ({ columns, wanted }: Use): Expr =>
    substitute(wanted, new Map(columns.map(({ id }, i) => [id, ref(own[i])])));
  return simplifyOr(uses.map(restate));
}

/** Copies must keep equal rows, so each is given the OR of the filters of all uses. */
export const filterShared: Rule = (plan, context) => {
  const uses = collectUses(plan, TRUE, new Map());
  if (uses.size === 0) return plan;
  return transformUp(plan, (node) => {
    if (node.kind !== 'shared') return node;
    const wanted = wantedByAny(node, uses.get(node.key) ?? []);
    if (isTrue(wanted)) return node;
    return { ...node, input: pushPredicates(narrowOuterJoins(filter(node.input, [wanted]), context), context) };
  });
};
