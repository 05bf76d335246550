import { INT8 } from '../../../catalog/types/type.js';
import { compare, type Expr, literal, newColumn, ref } from '../../logical/expr.js';
import type { Limit, LogicalPlan, SortKey } from '../../logical/plan.js';
import { filter } from '../../logical/tree.js';

/** Applies a limit to each group of rows on its own. */
export function limitPerGroup(
  input: LogicalPlan,
  { count, offset }: Limit,
  partitionBy: readonly Expr[],
  orderBy: readonly SortKey[],
): LogicalPlan {
  const column = newColumn('row_number', INT8);
  const position = (op: '>' | '<=', bound: number): Expr =>
    compare(op, ref(column), literal(BigInt(Math.min(bound, Number.MAX_SAFE_INTEGER)), INT8));
  const tests = [
    ...(offset > 0 ? [position('>', offset)] : []),
    ...(count < Infinity ? [position('<=', offset + count)] : []),
  ];
  return filter({ kind: 'rowNumber', input, column, partitionBy, orderBy }, tests);
}
