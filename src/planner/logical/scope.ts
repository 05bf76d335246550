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
  if (expr.kind === 'column') return [expr];
  const inArgs = argsOf(expr).flatMap(columnsNeededBy);
  if (expr.kind !== 'subquery') return inArgs;
  return [...inArgs.filter(({ id }) => !outputIds(expr.plan).has(id)), ...outerColumns(expr.plan).values()];
}

/** The columns that a plan takes from further out. There are none unless it is correlated. */
export const outerColumns: (plan: LogicalPlan) => ReadonlyMap<number, ColumnRef> = memoize((plan: LogicalPlan) => {
  const children = childrenOf(plan);
  const used = [
    ...children.flatMap((child) => [...outerColumns(child).values()]),
    ...exprsOf(plan).flatMap(columnsNeededBy),
  ];
  const outer = used.filter(({ id }) => !children.some((child) => outputIds(child).has(id)));
  return new Map(outer.map((column) => [column.id, column]));
});

export const dependsOn = (plan: LogicalPlan, ids: ColumnIds): boolean =>
  [...outerColumns(plan).keys()].some((id) => ids.has(id));
