import type { Value } from '../../../catalog/types/value.js';
import { evaluate } from '../../logical/evaluate.js';
import type { Expr } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { hasLambda, isVolatile } from '../../logical/properties.js';
import { hasSubquery, usesOnly } from '../../logical/scope.js';
import { exprsOf, outputOf } from '../../logical/tree.js';
import type { Rule } from '../rule.js';
import { unlessItFails } from './expressions.js';

/** Beyond this, compiled code repays its compiling. */
const MAX_FOLDED_ROWS = 2048;

/** Runs a filter, projection or limit over a few constant rows at once. */
export const foldValues: Rule = (plan, { environment }) => {
  if (plan.kind !== 'filter' && plan.kind !== 'project' && plan.kind !== 'limit') return plan;
  const { input } = plan;
  if (input.kind !== 'values') return plan;
  if (plan.kind === 'limit') return { ...input, rows: input.rows.slice(plan.offset, plan.offset + plan.count) };

  const places = new Map(input.columns.map(({ id }, place) => [id, place]));
  const isFoldable = (expr: Expr): boolean =>
    !hasSubquery(expr) && !isVolatile(expr) && !hasLambda(expr) && usesOnly(expr, places);
  if (input.rows.length > MAX_FOLDED_ROWS || !exprsOf(plan).every(isFoldable)) return plan;

  const valueIn = (row: readonly Value[], expr: Expr): Value =>
    evaluate(expr, environment, ({ id }) => row[places.get(id) as number]);
  const fold = (): LogicalPlan => ({
    kind: 'values',
    columns: outputOf(plan),
    rows:
      plan.kind === 'filter'
        ? input.rows.filter((row) => valueIn(row, plan.predicate) === true)
        : input.rows.map((row) => plan.items.map(({ expr }) => valueIn(row, expr))),
  });
  return unlessItFails(fold) ?? plan;
};
