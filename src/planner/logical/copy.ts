import { type Column, type Expr, mapArgs, newColumn } from './expr.js';
import type { LogicalPlan, NamedExpr } from './plan.js';
import { mapChildren, mapExprs } from './tree.js';

export interface PlanCopy {
  readonly plan: LogicalPlan;
  /** The new column for each id that the original defines. */
  readonly columns: Map<number, Column>;
}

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
    if (expr.kind === 'column') return { ...expr, id: columns.get(expr.id)?.id ?? expr.id };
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
      case 'write':
        return { ...plan, columns: plan.columns.map(define) };
      case 'range':
      case 'rowNumber':
        return defineIn(plan);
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
