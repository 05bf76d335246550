// Plans the window calls of one SELECT so that they share as many exchanges and sorts as they can.
import { type Expr, newColumn, ref, sameExpr } from '../../logical/expr.js';
import type { LogicalPlan, NamedExpr, Window } from '../../logical/plan.js';
import { exprsOf, mapExprs } from '../../logical/tree.js';
import { uniqueBy } from '../../rules/analysis/expr-key.js';
import { extend } from '../../rules/build.js';
import { addComputedOnce } from '../expressions/operands.js';
import type { Level } from '../scope.js';
import { addGenerators } from './set-returning.js';

const idOf = (key: Expr): number => (key.kind === 'column' ? key.id : 0);
const partitionText = ({ partitionBy }: Window): string => partitionBy.map(idOf).join();
const orderText = ({ orderBy }: Window): string =>
  orderBy.map(({ expr, descending, nullsFirst }) => `${idOf(expr)} ${descending} ${nullsFirst};`).join('');

const compareTexts = (a: string, b: string): number => Number(a > b) - Number(a < b);

/**
 * Rows that are shuffled by some keys stay together for more keys, and an order serves any start of it. A window with
 * no partition runs in one task, so it comes last.
 */
const inRunningOrder = (a: Window, b: Window): number =>
  Number(a.partitionBy.length === 0) - Number(b.partitionBy.length === 0) ||
  a.partitionBy.length - b.partitionBy.length ||
  compareTexts(partitionText(a), partitionText(b)) ||
  compareTexts(orderText(b), orderText(a));

/** Gives equal keys of different windows one column, by which the planner can tell that they are equal. */
function withKeyColumns(windows: readonly Window[]): { windows: Window[]; keys: NamedExpr[] } {
  const keys: NamedExpr[] = [];
  const asColumn = (expr: Expr): Expr => {
    if (expr.kind === 'column') return expr;
    const known = keys.find((key) => sameExpr(key.expr, expr));
    return ref((known ?? keys[keys.push({ column: newColumn('key', expr.type), expr }) - 1]).column);
  };
  const restate = (window: Window): Window => ({
    ...window,
    partitionBy: uniqueBy(window.partitionBy.map(asColumn), idOf).sort((a, b) => idOf(a) - idOf(b)),
    orderBy: window.orderBy.map((key) => ({ ...key, expr: asColumn(key.expr) })),
  });
  return { windows: windows.map(restate), keys };
}

export function addWindows(source: LogicalPlan, level: Level, regroup: (expr: Expr) => Expr): LogicalPlan {
  if (level.windows.size === 0) return source;
  const calls = [...level.windows.values()].map((call) =>
    mapExprs({ ...call, kind: 'window', input: source }, regroup),
  );
  const exprs = calls.flatMap(exprsOf);
  const { windows, keys } = withKeyColumns(calls as Window[]);
  const base = extend(addComputedOnce(addGenerators(source, exprs, level, regroup), exprs, level, regroup), keys);

  const stack = new Map<string, Window>();
  for (const window of windows.sort(inRunningOrder)) {
    const identity = `${partitionText(window)}/${orderText(window)}`;
    stack.set(identity, { ...window, calls: [...(stack.get(identity)?.calls ?? []), ...window.calls] });
  }
  return [...stack.values()].reduce((input: LogicalPlan, window) => ({ ...window, input }), base);
}
