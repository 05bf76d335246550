import { type Expr, FALSE, mapArgs } from '../../logical/expr.js';
import { isHarmless, isNullable } from '../../logical/properties.js';
import { childrenOf, mapExprs } from '../../logical/tree.js';
import { columnMayBeNull } from '../analysis/nullability.js';
import { everywhere } from '../rule.js';

/** Drops the handling of NULLs where there can be none. */
export const useNotNull = everywhere((plan) => {
  const nullable = (expr: Expr): boolean =>
    isNullable(expr, (id) => childrenOf(plan).every((input) => columnMayBeNull(input, id)));

  function rewrite(original: Expr): Expr {
    const expr = mapArgs(original, rewrite);
    if (expr.kind === 'compare' && expr.op === '<=>' && !expr.args.some(nullable)) return { ...expr, op: '=' };
    if (expr.kind === 'coalesce' && !nullable(expr.args[0])) return expr.args[0];
    if (expr.kind === 'isNull' && !nullable(expr.args[0]) && isHarmless(expr)) return FALSE;
    return expr;
  }

  return mapExprs(plan, rewrite);
});
