// Rewrites that, unlike those of the logical plan, go on into the plans of subqueries.
import { type ColumnRef, type Expr, rewriteExpr } from '../logical/expr.js';
import type { LogicalPlan } from '../logical/plan.js';
import { mapExprs, transformUp } from '../logical/tree.js';

export const mapSubqueries = (plan: LogicalPlan, change: (subquery: LogicalPlan) => LogicalPlan): LogicalPlan =>
  mapExprs(plan, (expr) =>
    rewriteExpr(expr, (node) => (node.kind === 'subquery' ? { ...node, plan: change(node.plan) } : node)),
  );

export const mapColumnsInPlan = (plan: LogicalPlan, change: (column: ColumnRef) => Expr): LogicalPlan =>
  transformUp(plan, (node) => mapExprs(node, (expr) => mapColumns(expr, change)));

export const mapColumns = (expr: Expr, change: (column: ColumnRef) => Expr): Expr =>
  rewriteExpr(expr, (node) => {
    if (node.kind === 'column') return change(node);
    return node.kind === 'subquery' ? { ...node, plan: mapColumnsInPlan(node.plan, change) } : node;
  });
