import { argsOf, type ColumnRef, type Expr, someExpr } from './expr.js';
import { memoize } from './memoize.js';
import type { Join, LogicalPlan } from './plan.js';
import { childrenOf, exprsOf, outputOf } from './tree.js';

/** Column ids: a set of them, or a map from them. */
export interface ColumnIds {
  has(id: number): boolean;
}

export const outputIds: (plan: LogicalPlan) => ReadonlySet<number> = memoize((plan: LogicalPlan) => {
  if (plan.kind === 'filter' || plan.kind === 'hint') return outputIds(plan.input);
  const ids = new Set<number>();
  const columns = outputOf(plan);
  for (let i = 0; i < columns.length; i++) ids.add(columns[i].id);
  return ids;
});

const isSubquery = (expr: Expr): boolean => expr.kind === 'subquery';

export const hasSubquery = (expr: Expr): boolean => someExpr(expr, isSubquery);

/** These two do not look into a subquery's plan. */
export const usesAny = (expr: Expr, ids: ColumnIds): boolean =>
  expr.kind === 'column' ? ids.has(expr.id) : argsOf(expr).some((arg) => usesAny(arg, ids));
export const usesOnly = (expr: Expr, ids: ColumnIds): boolean =>
  expr.kind === 'column' ? ids.has(expr.id) : argsOf(expr).every((arg) => usesOnly(arg, ids));

function gatherNeeded(expr: Expr, needed: ColumnRef[]): ColumnRef[] {
  if (expr.kind === 'column') needed.push(expr);
  else if (expr.kind === 'subquery') {
    for (const column of expr.args.flatMap(columnsNeededBy))
      if (!outputIds(expr.plan).has(column.id)) needed.push(column);
    needed.push(...outerColumns(expr.plan).values());
  } else {
    const args = argsOf(expr);
    for (let i = 0; i < args.length; i++) gatherNeeded(args[i], needed);
  }
  return needed;
}

/** The columns that an expression needs from around it, those of its subqueries included. */
export const columnsNeededBy = (expr: Expr): ColumnRef[] => gatherNeeded(expr, []);

const NO_COLUMNS: ReadonlyMap<number, ColumnRef> = new Map();

/** The columns that a plan takes from further out. There are none unless it is correlated. */
export const outerColumns: (plan: LogicalPlan) => ReadonlyMap<number, ColumnRef> = memoize((plan: LogicalPlan) => {
  const children = childrenOf(plan);
  const needed: ColumnRef[] = [];
  for (const child of children) outerColumns(child).forEach((column) => needed.push(column));
  for (const expr of exprsOf(plan)) gatherNeeded(expr, needed);
  if (needed.length === 0) return NO_COLUMNS;
  const given = children.map(outputIds);
  const outer = needed.filter(({ id }) => !given.some((ids) => ids.has(id)));
  return outer.length === 0 ? NO_COLUMNS : new Map(outer.map((column) => [column.id, column]));
});

export const dependsOn = (plan: LogicalPlan, ids: ColumnIds): boolean =>
  outerColumns(plan).size > 0 && [...outerColumns(plan).keys()].some((id) => ids.has(id));

/** Whether the right side reads columns of the left. */
export const isLateral = ({ left, right }: Join): boolean =>
  outerColumns(right).size > 0 && dependsOn(right, outputIds(left));
