import type { Scan } from '../../../planner/physical/plan.js';
import type { Piece } from '../../formats/format.js';
import type { ColumnReader } from '../../formats/reader.js';
import { constantReader } from '../../formats/value-pieces.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Operator, OperatorContext } from '../context.js';
import { keySetOf } from './key-set.js';
import { keyTest, rowGroupsWithKeys } from './key-tests.js';
import { predicateTests } from './predicate-tests.js';
import { SplitReader } from './split-reader.js';
import { WindowScanner } from './window-scanner.js';

function positionReader({ arena, memory }: OperatorContext, firstRow: number): ColumnReader {
  const data = arena.allocate(8 * BATCH_ROWS);
  let [first, end] = [firstRow, firstRow];
  return {
    advance: (rows) => void ([first, end] = [end, end + rows]),
    read(selection, count) {
      const { i32 } = memory;
      const list = selection >> 2;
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

function rangeOf([piece]: Iterable<Piece>, skipped: number, rows: number): Piece[] {
  for (const reader of piece.columns) reader.advance(skipped);
  return [{ ...piece, rows }];
}

export const scan: Operator<Scan> = function* (plan, context) {
  const { columns, runtimeFilters } = plan;
  const keySets = runtimeFilters.map((filter) => keySetOf(context, filter));
  const { splits } = context.inputOf(plan.node, 'files');
  const guide = context.guide?.node === plan.node ? context.guide : undefined;
  const tests = [
    ...(guide ? [guide.test] : []),
    ...runtimeFilters.map((filter, i) => keyTest(context, filter, keySets[i], columns)),
    ...predicateTests(context, plan),
  ];
  const scanner = new WindowScanner(context, plan, tests);
  const stored = columns.filter((column) => column.stored !== undefined);
  const places = columns.map((column) => stored.indexOf(column));

  for (const split of guide?.arrange(splits) ?? splits) {
    const scope = context.child();
    const constants = columns.map(({ type, partition, isFilePath }) => {
      if (isFilePath) return constantReader(scope.arena, type, split.file.path);
      return partition === undefined ? undefined : constantReader(scope.arena, type, split.partitionValues[partition]);
    });
    const file = new SplitReader(scope, plan, stored, split.file);
    // A cache has bounds of its own, and leaves the file alone.
    for (const rowGroup of plan.cache ? split.rowGroups : rowGroupsWithKeys(split, plan, keySets)) {
      if ((guide && !guide.wants(split, rowGroup)) || file.rulesOut(rowGroup)) continue;
      const held = scope.child();
      const made = constants.map(
        (constant, i) => constant ?? (places[i] < 0 ? positionReader(held, rowGroup.firstRow) : undefined),
      );
      const readersOf = (piece: Piece) => made.map((reader, i) => reader ?? piece.columns[places[i]]);
      const { skipped, rows } = rowGroup;
      if (!skipped) context.metrics.rowGroupsRead++;
      const pieces = file.pieces(held, rowGroup);
      yield* scanner.rowGroup(skipped === undefined ? pieces : rangeOf(pieces, skipped, rows), readersOf);
      held.arena.release();
    }
    file.close();
    scope.arena.release();
  }
  yield* scanner.rest();
};
