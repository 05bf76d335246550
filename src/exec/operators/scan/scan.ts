import { widthOf } from '../../../catalog/types/storage.js';
import { isInteger, isText } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { and, columnsIn, type Expr } from '../../../planner/logical/expr.js';
import { canFail, isVolatile } from '../../../planner/logical/properties.js';
import { canBeNull, fieldOf } from '../../../planner/physical/nodes.js';
import type { Field, RuntimeFilter, Scan } from '../../../planner/physical/plan.js';
import { Predicate, projector } from '../../codegen/evaluators.js';
import type { FileSplit } from '../../executor/task-spec.js';
import { readFooter } from '../../formats/parquet/footer.js';
import { ParquetReader } from '../../formats/parquet/reader.js';
import { summarize } from '../../formats/parquet/summary.js';
import type { ColumnReader } from '../../formats/reader.js';
import { type Batch, pick } from '../../memory/batch.js';
import { ALL_NULL, allocateRowList } from '../../memory/batch-buffer.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import { writeVector } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import { type Operator, type OperatorContext, positionsOf } from '../context.js';
import { type KeySet, keySetOf } from './key-set.js';
import { RowFilter, type RowTest } from './row-filter.js';

/** Pure predicates on the same columns share a test. The rest run last, in the order in which they were written. */
function predicateTests(context: OperatorContext, { filters, columns }: Scan): RowTest[] {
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
      select: (...args) => predicate.select(...args),
    };
  });
}

function keyTest(
  context: OperatorContext,
  { expr, wholeKeys }: RuntimeFilter,
  keys: KeySet,
  columns: readonly Field[],
): RowTest {
  const positions = positionsOf(columns, [...columnsIn([expr]).values()]);
  const compute = projector(context, [expr], pick(columns, positions));
  const select = keys.selector(context, { type: expr.type, nullable: canBeNull(expr, columns) });
  return {
    positions,
    pure: true,
    optional: !wholeKeys,
    select: (vectors, rows, out) => select(compute({ rows, vectors })[0], rows, out),
  };
}

/** The column whose bounds are also those of the expression. */
function boundedBy(expr: Expr): Expr {
  if (expr.kind !== 'cast') return expr;
  const [arg] = expr.args;
  return (isInteger(arg.type) && isInteger(expr.type)) || (isText(arg.type) && expr.type.kind === 'text')
    ? boundedBy(arg)
    : expr;
}

function rowGroupsWithKeys({ file, rowGroups }: FileSplit, plan: Scan, keySets: readonly KeySet[]): readonly number[] {
  return plan.runtimeFilters.reduce((kept, { expr, wholeKeys }, i) => {
    const column = boundedBy(expr);
    if (column.kind !== 'column' || kept.length === 0 || (wholeKeys && !keySets[i].isExact)) return kept;
    const summaries = summarize(readFooter(file), [fieldOf(plan.columns, column)]);
    return kept.filter((index) => keySets[i].mayOverlap(summaries[index].columns[0]));
  }, rowGroups);
}

function constantReader(scope: Scope, { type }: Field, value: Value): ColumnReader {
  const { arena, core, memory } = scope;
  let vector = ALL_NULL;
  if (value !== null) {
    const one = writeVector(memory, [value], { type, nullable: false }, (bytes) => arena.allocate(bytes));
    vector = { data: arena.allocate(BATCH_ROWS * widthOf(type)), validity: 0 };
    core.gatherStrided(widthOf(type), one.data, 0, BATCH_ROWS, vector.data);
  }
  return { advance() {}, read: () => vector, dictionaryWindow: () => undefined };
}

/** Filters run first, each on the rows that the last one left, and the other columns are decoded only for those. */
function* filteredWindows(
  { task }: OperatorContext,
  readers: readonly ColumnReader[],
  rowCount: number,
  filters: RowFilter[],
  output: { positions: readonly number[]; selection: number },
): Generator<Batch> {
  for (const filter of filters) filter.startRowGroup();
  for (let first = 0; first < rowCount; first += BATCH_ROWS) {
    task.checkCancelled();
    if (first === 0 || first === 4 * BATCH_ROWS)
      filters.sort((a, b) => Number(b.test.pure) - Number(a.test.pure) || a.price - b.price);
    const windowRows = Math.min(BATCH_ROWS, rowCount - first);
    for (const reader of readers) reader.advance(windowRows);
    let rows = windowRows;
    for (const filter of filters) {
      if (rows === 0) break;
      if (filter.isWorthwhile)
        rows = filter.narrow(
          readers,
          windowRows,
          rows === windowRows ? ALL_ROWS : output.selection,
          rows,
          output.selection,
        );
    }
    if (rows > 0)
      yield { rows, vectors: output.positions.map((position) => readers[position].read(output.selection, rows)) };
  }
}

export const scan: Operator<Scan> = function* (plan, context) {
  const { columns, runtimeFilters, cache } = plan;
  const keySets = runtimeFilters.map((filter) => keySetOf(context, filter));
  const tests = [
    ...runtimeFilters.map((filter, i) => keyTest(context, filter, keySets[i], columns)),
    ...predicateTests(context, plan),
  ];
  const filters = tests.map((test) => new RowFilter(context, test, columns));
  const output = { positions: positionsOf(columns, plan.output), selection: allocateRowList(context) };
  const stored = columns.filter(({ partition }) => partition === undefined);

  for (const split of context.inputOf(plan.node, 'files').splits) {
    const scope = context.child();
    const constants = columns.map((column) =>
      column.partition === undefined
        ? undefined
        : constantReader(scope, column, split.partitionValues[column.partition]),
    );
    let file: ParquetReader | undefined;
    scope.arena.onRelease(() => file?.close());
    const openRowGroup = (index: number) =>
      (file ??= new ParquetReader(scope.arena, split.file, stored)).openRowGroup(index);
    for (const index of rowGroupsWithKeys(split, plan, keySets)) {
      const held = scope.child();
      const rowGroup = cache
        ? context.task.tableCache.open(held, cache, split.file, index, stored, () => openRowGroup(index))
        : openRowGroup(index);
      const readers = columns.map((column, i) => constants[i] ?? rowGroup.columns[stored.indexOf(column)]);
      context.metrics.rowGroupsRead++;
      yield* filteredWindows(context, readers, rowGroup.rows, filters, output);
      held.arena.release();
    }
    file?.close();
    file = undefined;
    scope.arena.release();
  }
};
