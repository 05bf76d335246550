import { argsOf, type Expr, substitute } from '../../logical/expr.js';
import type { Project } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { hasSubquery } from '../../logical/scope.js';
import { definitionsOf, givesAlready, isPassThrough, projectIfNeeded } from '../build.js';
import type { Rule } from '../rule.js';

function countUses(exprs: readonly Expr[], uses = new Map<number, number>()): Map<number, number> {
  for (const expr of exprs) {
    if (expr.kind === 'column') uses.set(expr.id, (uses.get(expr.id) ?? 0) + 1);
    else countUses(argsOf(expr), uses);
  }
  return uses;
}

/** Nothing may come to be computed twice, and a volatile value must still be computed once for every row. */
function canMerge(upper: Project, lower: Project): boolean {
  const exprs = upper.items.map(({ expr }) => expr);
  if (exprs.some(hasSubquery)) return false;
  const uses = countUses(exprs);
  return lower.items.every(({ column, expr }) => {
    if (expr.kind === 'column' || expr.kind === 'literal') return true;
    if ((uses.get(column.id) ?? 0) > 1) return false;
    return !isVolatile(expr) || exprs.some((use) => use.kind === 'column' && use.id === column.id);
  });
}

/** Merges stacked projections, and drops one that changes nothing. */
export const mergeProjections: Rule = (plan) => {
  if (plan.kind !== 'project') return plan;
  const { input, items } = plan;
  if (input.kind === 'project' && canMerge(plan, input)) {
    const definitions = definitionsOf(input.items.filter((item) => !isPassThrough(item)));
    const merged = items.map(({ column, expr }) => ({ column, expr: substitute(expr, definitions) }));
    return projectIfNeeded(input.input, merged);
  }
  return givesAlready(input, items) ? input : plan;
};
