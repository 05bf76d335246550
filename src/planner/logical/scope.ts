import { argsOf, type ColumnRef, type Expr, someExpr } from './expr.js';
import { memoize } from './memoize.js';
import type { LogicalPlan } from './plan.js';
import { childrenOf, exprsOf, keepsRightColumns, outputOf } from './tree.js';

/** Column ids: a set of them, or a map from them. */
export interface ColumnIds {
  has(id: number): boolean;
}

export const outputIds: (plan: LogicalPlan) => ReadonlySet<number> = memoize((plan: LogicalPlan) => {
  if (plan.kind === 'filter' || plan.kind === 'hint') return outputIds(plan.input);
  if (plan.kind !== 'join' || !keepsRightColumns(plan.type)) return new Set(outputOf(plan).map(({ id }) => id));
  const ids = new Set(outputIds(plan.left));
  for (const id of outputIds(plan.right)) ids.add(id);
  return ids;
});

export const hasSubquery = (expr: Expr): boolean => someExpr(expr, (node) => node.kind === 'subquery');

/** These two do not look into a subquery's plan. */
export const usesAny = (expr: Expr, ids: ColumnIds): boolean =>
  someExpr(expr, (node) => node.kind === 'column' && ids.has(node.id));
export const usesOnly = (expr: Expr, ids: ColumnIds): boolean =>
  !someExpr(expr, (node) => node.kind === 'column' && !ids.has(node.id));

/** The columns that an expression needs from around it, those of its subqueries included. */
export function columnsNeededBy(expr: Expr): ColumnRef[] {
  const needed: ColumnRef[] = [];
  const visit = (node: Expr): void => {
    if (node.kind === 'column') return void needed.push(node);
    if (node.kind !== 'subquery') return argsOf(node).forEach(visit);
    for (const column of node.args.flatMap(columnsNeededBy))
      if (!outputIds(node.plan).has(column.id)) needed.push(column);
    outerColumns(node.plan).forEach(visit);
  };
  visit(expr);
  return needed;
}

/** The columns that a plan takes from further out. There are none unless it is correlated. */
export const outerColumns: (plan: LogicalPlan) => ReadonlyMap<number, ColumnRef> = memoize((plan: LogicalPlan) => {
  const children = childrenOf(plan);
  const outer = new Map<number, ColumnRef>();
  const note = (column: ColumnRef): void => {
    if (!children.some((child) => outputIds(child).has(column.id))) outer.set(column.id, column);
  };
  for (const child of children) outerColumns(child).forEach(note);
  for (const expr of exprsOf(plan)) columnsNeededBy(expr).forEach(note);
  return outer;
});

export const dependsOn = (plan: LogicalPlan, ids: ColumnIds): boolean =>
  [...outerColumns(plan).keys()].some((id) => ids.has(id));
