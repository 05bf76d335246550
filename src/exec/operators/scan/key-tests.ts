// What a scan makes of its runtime filters.
import { changesByAlias } from '../../../catalog/types/system/casts.js';
import { isInteger, isText } from '../../../catalog/types/type.js';
import { columnsIn, type Expr } from '../../../planner/logical/expr.js';
import type { Field, RuntimeFilter, Scan } from '../../../planner/physical/plan.js';
import { projector } from '../../codegen/evaluators.js';
import type { FileSplit } from '../../executor/task-spec.js';
import { PLAIN_PARQUET, scanFormat } from '../../formats/index.js';
import { pick } from '../../memory/batch.js';
import { type OperatorContext, positionsOf } from '../context.js';
import type { KeySet } from './key-set.js';
import type { RowTest } from './row-filter.js';

export function keyTest(
  context: OperatorContext,
  { expr, wholeKeys }: RuntimeFilter,
  keys: KeySet,
  columns: readonly Field[],
): RowTest {
  const positions = positionsOf(columns, [...columnsIn([expr]).values()]);
  const compute = expr.kind === 'column' ? undefined : projector(context, [expr], pick(columns, positions));
  return {
    positions,
    pure: true,
    optional: !wholeKeys,
    select: (vectors, rows, out) => keys.select(compute?.({ rows, vectors }) ?? vectors, rows, out),
    mayOverlap:
      boundedBy(expr).kind === 'column' && (keys.exact || !wholeKeys)
        ? ({ least, greatest }) => keys.mayOverlap({ min: least, max: greatest })
        : undefined,
    selectOffsets: boundedBy(expr).kind === 'column' ? keys.exact?.selectOffsets.bind(keys.exact) : undefined,
  };
}

/** The column whose bounds are also those of the expression. */
function boundedBy(expr: Expr): Expr {
  if (expr.kind !== 'cast') return expr;
  const [arg] = expr.args;
  if (changesByAlias(arg.type, expr.type)) return expr;
  return (isInteger(arg.type) && isInteger(expr.type)) || (isText(arg.type) && expr.type.kind === 'text')
    ? boundedBy(arg)
    : expr;
}

export function rowGroupsWithKeys({ file, rowGroups }: FileSplit, plan: Scan, keySets: readonly KeySet[]) {
  const format = scanFormat((plan.format ?? PLAIN_PARQUET).name);
  const tests = plan.runtimeFilters.flatMap(({ expr, wholeKeys }, i) => {
    const column = boundedBy(expr);
    const stored = column.kind === 'column' ? plan.columns.find(({ id }) => id === column.id)?.stored : undefined;
    if (file.held || stored === undefined || (wholeKeys && !keySets[i].exact)) return [];
    const bounds = format.bounds?.(file, plan.fileColumns[stored]);
    return bounds ? { keys: keySets[i], bounds } : [];
  });
  return rowGroups.filter(({ index }) => tests.every(({ keys, bounds }) => keys.mayOverlap(bounds[index])));
}
