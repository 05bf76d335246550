import { INT8 } from '../../../catalog/types/type.js';
import { compare, type Expr, literal, newColumn, ref, TRUE } from '../../logical/expr.js';
import type { Limit, LogicalPlan, SortKey } from '../../logical/plan.js';
import { filter } from '../../logical/tree.js';
import { numberRows } from '../../logical/window.js';

/** Applies a limit to each group of rows on its own. */
export function limitPerGroup(
  input: LogicalPlan,
  { count, offset }: Limit,
  partitionBy: readonly Expr[],
  orderBy: readonly SortKey[],
): LogicalPlan {
  const column = newColumn('row_number', INT8);
  const position = (op: '>' | '<=' | '=', bound: number): Expr =>
    compare(op, ref(column), literal(BigInt(Math.min(bound, Number.MAX_SAFE_INTEGER)), INT8));
  const numbered = numberRows(input, column, partitionBy, orderBy);
  // An equality shows later rules that one row of each group is left.
  if (count === 1) return filter(numbered, [position('=', offset + 1)]);
  return filter(numbered, [
    offset > 0 ? position('>', offset) : TRUE,
    count < Infinity ? position('<=', offset + count) : TRUE,
  ]);
}
