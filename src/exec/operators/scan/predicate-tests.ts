import { and, columnsIn, type Expr } from '../../../planner/logical/expr.js';
import { canFail, isVolatile } from '../../../planner/logical/properties.js';
import type { Scan } from '../../../planner/physical/plan.js';
import { Predicate } from '../../codegen/evaluators.js';
import type { IntegerBounds } from '../../formats/reader.js';
import type { OperatorContext } from '../context.js';
import type { RowTest } from './row-filter.js';

function rangeShortcuts({ core, memory }: OperatorContext, range: IntegerBounds): Partial<RowTest> {
  return {
    mayOverlap: ({ least, greatest }) => range.least <= greatest && least <= range.greatest,
    selectOffsets({ least, size, hasNulls, codes, codeWidth }, selection, count, out) {
      const low = Math.max(0, Number(range.least - least));
      const high = Math.min(size - 1, Number(range.greatest - least));
      if (low > high) return 0;
      if (hasNulls || high - low < size - 1)
        return core.selectRange(codeWidth, codes, BigInt(low), BigInt(high - low), selection, count, out);
      if (out !== selection) memory.copy(out, selection, 4 * count);
      return count;
    },
  };
}

/** Pure predicates on the same columns share a test. The rest run last, in the order in which they were written. */
export function predicateTests(context: OperatorContext, { filters, columns }: Scan): RowTest[] {
  const byColumns = new Map<string | undefined, Expr[]>();
  for (const filter of filters) {
    const key = canFail(filter) || isVolatile(filter) ? undefined : [...columnsIn([filter]).keys()].sort().join();
    byColumns.set(key, [...(byColumns.get(key) ?? []), filter]);
  }
  return [...byColumns].map(([key, terms]) => {
    const predicate = new Predicate(context, and(terms), columns);
    return {
      positions: predicate.positions,
      pure: key !== undefined,
      optional: false,
      select: (vectors, rows, out) => predicate.select(vectors, rows, out),
      isRange: predicate.range !== undefined,
      ...(predicate.range && rangeShortcuts(context, predicate.range)),
    };
  });
}
