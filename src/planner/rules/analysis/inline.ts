import { argsOf, type Expr, substitute } from '../../logical/expr.js';
import { memoize } from '../../logical/memoize.js';
import { isVolatile } from '../../logical/properties.js';
import { hasSubquery } from '../../logical/scope.js';

/** Stacked projections that each use a column twice would double an expression at every level. */
const MAX_GROWTH = 200;

const sizeOf: (expr: Expr) => number = memoize((expr: Expr) => argsOf(expr).reduce((sum, arg) => sum + sizeOf(arg), 1));

/** It must be neither moved nor copied. */
export const isPinned = (expr: Expr): boolean => hasSubquery(expr) || isVolatile(expr);

/** A predicate in terms of what its columns are computed from, unless that copies something pinned or large. */
export function inline(predicate: Expr, definitions: ReadonlyMap<number, Expr>): Expr | undefined {
  const result = substitute(predicate, definitions);
  return sizeOf(result) - sizeOf(predicate) > MAX_GROWTH || isPinned(result) ? undefined : result;
}
