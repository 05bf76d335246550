import { conjuncts, type Expr, ref, substitute } from '../../logical/expr.js';
import type { LogicalPlan, Scan } from '../../logical/plan.js';
import { filter } from '../../logical/tree.js';
import { isPassThrough, join } from '../build.js';
import { exprKey } from './expr-key.js';
import { inline } from './inline.js';

/** Inner joins, filters and projections over tables, stated so that two such plans can be compared. */
export interface JoinBlock {
  readonly scans: Scan[];
  /** Over the scans' columns. */
  readonly predicates: Expr[];
  /** What the projections define, over the scans' columns. */
  readonly values: Map<number, Expr>;
}

function addTo(block: JoinBlock, plan: LogicalPlan): boolean {
  const addTests = (predicate: Expr): boolean => {
    const restated = inline(predicate, block.values);
    if (restated) block.predicates.push(...conjuncts(restated));
    return restated !== undefined;
  };
  switch (plan.kind) {
    case 'scan':
      block.scans.push(plan);
      return true;
    case 'filter':
      return addTo(block, plan.input) && addTests(plan.predicate);
    case 'join':
      return plan.type === 'inner' && addTo(block, plan.left) && addTo(block, plan.right) && addTests(plan.condition);
    case 'project':
      return (
        addTo(block, plan.input) &&
        plan.items.every((item) => {
          if (isPassThrough(item)) return true;
          const value = inline(item.expr, block.values);
          return value !== undefined && block.values.set(item.column.id, value);
        })
      );
    default:
      return false;
  }
}

/** Undefined if the plan has any other node, or anything volatile. */
export function joinBlockOf(plan: LogicalPlan): JoinBlock | undefined {
  const block: JoinBlock = { scans: [], predicates: [], values: new Map() };
  return addTo(block, plan) ? block : undefined;
}

export const planOfBlock = (scans: readonly LogicalPlan[], predicates: readonly Expr[]): LogicalPlan =>
  filter(
    scans.reduce((left, right) => join('inner', left, right)),
    predicates,
  );

/** For each column of the scans `from`, the same one of the scans `to`. Undefined unless they read the same, in order. */
export function matchScans(from: readonly Scan[], to: readonly Scan[]): Map<number, Expr> | undefined {
  if (from.length !== to.length || from.some(({ table }, i) => table !== to[i].table)) return undefined;
  const columns = new Map<number, Expr>();
  for (const [i, scan] of from.entries()) {
    for (const [place, { id, index }] of scan.columns.entries()) {
      const twin = to[i].columns.at(place);
      if (twin?.index !== index) return undefined;
      columns.set(id, ref(twin));
    }
  }
  return columns;
}

/** If two blocks give the same rows, what restates an expression over the first as one over the second's scans. */
export function matchBlocks(from: JoinBlock, to: JoinBlock): ((expr: Expr) => Expr) | undefined {
  const columns = matchScans(from.scans, to.scans);
  if (!columns) return undefined;
  const restate = (expr: Expr): Expr => substitute(substitute(expr, from.values), columns);
  const keyOf = (tests: readonly Expr[]): string => tests.map(exprKey).sort().join();
  return keyOf(from.predicates.map(restate)) === keyOf(to.predicates) ? restate : undefined;
}
