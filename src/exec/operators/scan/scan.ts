import { changesByAlias } from '../../../catalog/types/system-casts.js';
import { isInteger, isText } from '../../../catalog/types/type.js';
import { and, columnsIn, type Expr } from '../../../planner/logical/expr.js';
import { canFail, isVolatile } from '../../../planner/logical/properties.js';
import { canBeNull } from '../../../planner/physical/nodes.js';
import type { Field, RuntimeFilter, Scan } from '../../../planner/physical/plan.js';
import { Predicate, projector } from '../../codegen/evaluators.js';
import type { FileSplit } from '../../executor/task-spec.js';
import type { Piece } from '../../formats/format.js';
import { PLAIN_PARQUET, scanFormat } from '../../formats/index.js';
import type { ColumnReader } from '../../formats/reader.js';
import { constantReader } from '../../formats/value-pieces.js';
import { type Batch, pick } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import { type Operator, type OperatorContext, positionsOf } from '../context.js';
import { type KeySet, keySetOf } from './key-set.js';
import { RowFilter, type RowTest } from './row-filter.js';
import { SplitReader } from './split-reader.js';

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
  if (changesByAlias(arg.type, expr.type)) return expr;
  return (isInteger(arg.type) && isInteger(expr.type)) || (isText(arg.type) && expr.type.kind === 'text')
    ? boundedBy(arg)
    : expr;
}

function rowGroupsWithKeys({ file, rowGroups }: FileSplit, plan: Scan, keySets: readonly KeySet[]) {
  const format = scanFormat((plan.format ?? PLAIN_PARQUET).name);
  const tests = plan.runtimeFilters.flatMap(({ expr, wholeKeys }, i) => {
    const column = boundedBy(expr);
    const stored = column.kind === 'column' ? plan.columns.find(({ id }) => id === column.id)?.stored : undefined;
    if (file.held || stored === undefined || (wholeKeys && !keySets[i].isExact)) return [];
    const bounds = format.bounds?.(file, plan.fileColumns[stored]);
    return bounds ? { keys: keySets[i], bounds } : [];
  });
  return rowGroups.filter(({ index }) => tests.every(({ keys, bounds }) => keys.mayOverlap(bounds[index])));
}

function positionReader({ arena, memory }: OperatorContext, firstRow: number): ColumnReader {
  const data = arena.allocate(8 * BATCH_ROWS);
  let [first, end] = [firstRow, firstRow];
  return {
    advance: (rows) => void ([first, end] = [end, end + rows]),
    read(selection, count) {
      const { i32 } = memory;
      const list = (count === end - first ? ALL_ROWS : selection) >> 2;
      for (let row = 0, at = data >> 2; row < count; row++, at += 2) {
        const position = first + i32[list + row];
        i32[at] = position;
        i32[at + 1] = position / 2 ** 32;
      }
      return { data, validity: 0 };
    },
    dictionaryWindow: () => undefined,
  };
}

/** Filters run first, each on the rows that the last one left, and the other columns are decoded only for those. */
function* filteredWindows(
  { task, metrics }: OperatorContext,
  pieces: Iterable<Piece>,
  readersOf: (piece: Piece) => readonly ColumnReader[],
  filters: RowFilter[],
  output: { positions: readonly number[]; selection: number },
): Generator<Batch> {
  for (const filter of filters) filter.startRowGroup();
  let windows = 0;
  for (const piece of pieces) {
    const readers = readersOf(piece);
    for (let first = 0; first < piece.rows; first += BATCH_ROWS, windows++) {
      task.checkCancelled();
      if (windows === 0 || windows === 4)
        filters.sort((a, b) => Number(b.test.pure) - Number(a.test.pure) || a.price - b.price);
      const windowRows = Math.min(BATCH_ROWS, piece.rows - first);
      metrics.rowsRead += windowRows;
      for (const reader of readers) reader.advance(windowRows);
      let rows = windowRows;
      for (const filter of filters) {
        if (rows === 0) break;
        const selection = rows === windowRows ? ALL_ROWS : output.selection;
        if (filter.isWorthwhile) rows = filter.narrow(readers, windowRows, selection, rows, output.selection);
      }
      if (rows > 0)
        yield { rows, vectors: output.positions.map((position) => readers[position].read(output.selection, rows)) };
    }
  }
}

export const scan: Operator<Scan> = function* (plan, context) {
  const { columns, runtimeFilters } = plan;
  const keySets = runtimeFilters.map((filter) => keySetOf(context, filter));
  const tests = [
    ...runtimeFilters.map((filter, i) => keyTest(context, filter, keySets[i], columns)),
    ...predicateTests(context, plan),
  ];
  const filters = tests.map((test) => new RowFilter(context, test, columns));
  const output = { positions: positionsOf(columns, plan.output), selection: allocateRowList(context) };
  const stored = columns.filter((column) => column.stored !== undefined);
  const places = columns.map((column) => stored.indexOf(column));

  for (const split of context.inputOf(plan.node, 'files').splits) {
    const scope = context.child();
    const constants = columns.map(({ type, partition }) =>
      partition === undefined ? undefined : constantReader(scope.arena, type, split.partitionValues[partition]),
    );
    const file = new SplitReader(scope, plan, stored, split.file);
    for (const rowGroup of rowGroupsWithKeys(split, plan, keySets)) {
      const held = scope.child();
      const made = constants.map(
        (constant, i) => constant ?? (places[i] < 0 ? positionReader(held, rowGroup.firstRow) : undefined),
      );
      const readersOf = (piece: Piece) => made.map((reader, i) => reader ?? piece.columns[places[i]]);
      context.metrics.rowGroupsRead++;
      yield* filteredWindows(context, file.pieces(held, rowGroup), readersOf, filters, output);
      held.arena.release();
    }
    file.close();
    scope.arena.release();
  }
};
