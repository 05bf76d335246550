import type { TableSnapshot } from '../../catalog/tables/table.js';
import { argsOf, type Expr, mapArgs } from '../logical/expr.js';
import { memoize } from '../logical/memoize.js';
import type { LogicalPlan, Scan } from '../logical/plan.js';
import { childrenOf, exprsOf, mapChildren, mapExprs, outputOf } from '../logical/tree.js';
import type { Rule } from './rule.js';

const READ_BY_POSITION: ReadonlySet<LogicalPlan['kind']> = new Set(['union', 'recursive', 'shared', 'write']);

/** What a query and its subqueries mention anywhere. */
class Mentions {
  readonly ids = new Set<number>();
  readonly scans: Scan[] = [];
  readonly nodesWithSubqueries = new Set<LogicalPlan>();
  /** One subquery may stand in several places. */
  private readonly subqueries = new Set<LogicalPlan>();

  addWithOutput(plan: LogicalPlan): void {
    for (const { id } of outputOf(plan)) this.ids.add(id);
    this.add(plan);
  }

  private add(plan: LogicalPlan): void {
    if (plan.kind === 'scan') return void this.scans.push(plan);
    this.addExprs(exprsOf(plan), plan);
    for (const child of childrenOf(plan)) {
      if (READ_BY_POSITION.has(plan.kind)) this.addWithOutput(child);
      else this.add(child);
    }
  }

  private addExprs(exprs: readonly Expr[], node: LogicalPlan): void {
    for (let i = 0; i < exprs.length; i++) {
      const expr = exprs[i];
      if (expr.kind === 'column') this.ids.add(expr.id);
      else this.addExprs(argsOf(expr), node);
      if (expr.kind !== 'subquery') continue;
      this.nodesWithSubqueries.add(node);
      if (this.subqueries.has(expr.plan)) continue;
      this.subqueries.add(expr.plan);
      this.addWithOutput(expr.plan);
    }
  }
}

/**
 * Drops the columns that the query never names, which spares every later rule most of a wide table. All scans of a
 * table keep the same ones, so that rules can still match them.
 */
export const narrowScans: Rule = (root) => {
  const mentions = new Mentions();
  mentions.addWithOutput(root);
  const isRead = new Map<TableSnapshot, boolean[]>();
  for (const { table, columns } of mentions.scans) {
    const places = isRead.get(table) ?? [];
    isRead.set(table, places);
    for (const { id, index } of columns) places[index] ||= mentions.ids.has(id);
  }

  const inSubquery = memoize(narrow);
  const inExpr = (expr: Expr): Expr =>
    mapArgs(expr.kind === 'subquery' ? { ...expr, plan: inSubquery(expr.plan) } : expr, inExpr);

  function narrow(plan: LogicalPlan): LogicalPlan {
    if (plan.kind !== 'scan')
      return mapChildren(mentions.nodesWithSubqueries.has(plan) ? mapExprs(plan, inExpr) : plan, narrow);
    const places = isRead.get(plan.table) as boolean[];
    const columns = plan.columns.filter(({ index }) => places[index]);
    return columns.length < plan.columns.length ? { ...plan, columns } : plan;
  }
  return mentions.scans.length > 0 ? narrow(root) : root;
};
