import { type Column, type Expr, mapArgs, newColumn, rewriteExpr } from './expr.js';
import type { LogicalPlan, NamedExpr } from './plan.js';
import { mapChildren, mapExprs } from './tree.js';

export interface PlanCopy {
  readonly plan: LogicalPlan;
  /** The new column for each id that the original defines. */
  readonly columns: Map<number, Column>;
}

/** An expression over a plan's columns, restated for its copy. */
export const renameColumns = (expr: Expr, columns: ReadonlyMap<number, Column>): Expr =>
  rewriteExpr(expr, (node) => (node.kind === 'column' ? { ...node, id: (columns.get(node.id) ?? node).id } : node));

/** Copies a plan under fresh column ids. References to columns from further out stay as they are. */
export function copyPlan(original: LogicalPlan): PlanCopy {
  const columns = new Map<number, Column>();

  function define<Defined extends Column>(column: Defined): Defined {
    const fresh = columns.get(column.id) ?? newColumn(column.name, column.type);
    columns.set(column.id, fresh);
    return { ...column, id: fresh.id };
  }

  const defineIn = <Item extends Pick<NamedExpr, 'column'>>(item: Item): Item => ({
    ...item,
    column: define(item.column),
  });

  function copyExpr(expr: Expr): Expr {
    if (expr.kind === 'column') return renameColumns(expr, columns);
    return mapArgs(expr.kind === 'subquery' ? { ...expr, plan: copy(expr.plan) } : expr, copyExpr);
  }

  function copy(node: LogicalPlan): LogicalPlan {
    const plan = mapExprs(mapChildren(node, copy), copyExpr);
    switch (plan.kind) {
      case 'scan':
        return { ...plan, columns: plan.columns.map(define) };
      case 'values':
      case 'expand':
      case 'union':
      case 'recursive':
      case 'workTable':
      case 'write':
        return { ...plan, columns: plan.columns.map(define) };
      case 'range':
        return defineIn(plan);
      case 'window':
        return { ...plan, calls: plan.calls.map(defineIn) };
      case 'generate': {
        const calls = plan.calls.map((call) => ({ ...call, columns: call.columns.map(define) }));
        return { ...plan, calls, ordinality: plan.ordinality && define(plan.ordinality) };
      }
      case 'project':
        return { ...plan, items: plan.items.map(defineIn) };
      case 'aggregate':
        return { ...plan, groups: plan.groups.map(defineIn), calls: plan.calls.map(defineIn) };
      case 'join':
        return plan.mark ? { ...plan, mark: define(plan.mark) } : plan;
      default:
        return plan;
    }
  }

  return { plan: copy(original), columns };
}
