import { type Expr, isTrue, ref, substitute } from '../../logical/expr.js';
import type { Shared } from '../../logical/plan.js';
import { filter, outputOf, transformUp } from '../../logical/tree.js';
import { narrowOuterJoins } from '../joins/narrow-outer-joins.js';
import { pushPredicates } from '../pushdown/push-predicates.js';
import type { Rule } from '../rule.js';
import { simplifyOr } from '../simplify/boolean.js';
import { type Use, usesOfShared } from './uses.js';

function wantedByAny(copy: Shared, uses: readonly Use[]): Expr {
  const own = outputOf(copy);
  const restate = (use: Use): Expr =>
    substitute(use.wanted, new Map(outputOf(use.copy).map(({ id }, i) => [id, ref(own[i])])));
  return simplifyOr(uses.map(restate));
}

/** Copies must keep equal rows, so each is given the OR of the filters of all uses. */
export const filterShared: Rule = (plan, context) => {
  const uses = usesOfShared(plan);
  if (uses.size === 0) return plan;
  return transformUp(plan, (node) => {
    if (node.kind !== 'shared') return node;
    const wanted = wantedByAny(node, uses.get(node.key) ?? []);
    if (isTrue(wanted)) return node;
    return { ...node, input: pushPredicates(narrowOuterJoins(filter(node.input, [wanted]), context), context) };
  });
};
