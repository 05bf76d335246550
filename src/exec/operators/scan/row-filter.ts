import { storageOf } from '../../../catalog/types/storage.js';
import type { Field } from '../../../planner/physical/plan.js';
import type { ColumnReader, IntegerBounds, OffsetWindow } from '../../formats/reader.js';
import type { Vector } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import type { OperatorContext } from '../context.js';
import { Verdicts } from './verdicts.js';

export interface RowTest {
  /** Among the scan's columns. */
  readonly positions: readonly number[];
  /** It cannot fail and has no state, so it may run at any time, on any values. */
  readonly pure: boolean;
  /** It only saves work, so it may be left out. */
  readonly optional: boolean;
  /** It takes whole windows far more quickly than scattered rows, so it starts in front. */
  readonly isRange?: boolean;
  select(vectors: readonly Vector[], rows: number, out: number): number;
  /** For a test of one column of integers that no NULL need pass: false if no value within the bounds can. */
  mayOverlap?(bounds: IntegerBounds): boolean;
  /** For such a test too: narrows a selection without reading the values. `out` may be `selection`. */
  selectOffsets?(window: OffsetWindow, selection: number, count: number, out: number): number;
}

/** An optional test is dropped if it passes more than this share of its first rows. */
const USELESS_SHARE = 0.9;
const TRIAL_ROWS = 8 * BATCH_ROWS;
/** With fewer rows left than this share of a window, reading their values beats unpacking every code. */
const SPARSE_SHARE = 1 / 16;
const SPARSE_TEXT_SHARE = 1 / 128;

/** Narrows a window's selection by one test, and keeps count of how well that pays. */
export class RowFilter {
  private readonly passing: number;
  /** For a pure test of one column. */
  private readonly verdicts: Verdicts | undefined;
  private readonly sparseShare: number;
  private rowsSeen = 0;
  private rowsPassed = 0;
  private milliseconds = 0;

  constructor(
    private readonly context: OperatorContext,
    readonly test: RowTest,
    columns: readonly Field[],
  ) {
    const column = test.pure && test.positions.length === 1 ? columns[test.positions[0]] : undefined;
    this.passing = allocateRowList(context);
    this.verdicts = column && new Verdicts(context, test, column, this.passing);
    this.sparseShare = column && storageOf(column.type) === 'slice' ? SPARSE_TEXT_SHARE : SPARSE_SHARE;
  }

  /** The time that it takes to remove a row. A filter that has not run yet comes first. */
  get price(): number {
    return this.milliseconds / Math.max(1, this.rowsSeen - this.rowsPassed);
  }

  get isWorthwhile(): boolean {
    return !this.test.optional || this.rowsSeen < TRIAL_ROWS || this.rowsPassed <= USELESS_SHARE * this.rowsSeen;
  }

  /** Gives an optional test another trial, as its worth may differ from one stretch of a table to the next. */
  startRowGroup(): void {
    this.rowsSeen /= 2;
    this.rowsPassed /= 2;
    this.milliseconds /= 2;
  }

  /** Whether the window's bounds show that no row passes. */
  rulesOut(readers: readonly ColumnReader[]): boolean {
    const { test } = this;
    const bounds = test.mayOverlap && readers[test.positions[0]].bounds?.();
    return bounds !== undefined && !test.mayOverlap?.(bounds);
  }

  /** Leaves the rows of `selection` that pass at `out`, which may be the same place, and returns their number. */
  narrow(readers: readonly ColumnReader[], windowRows: number, selection: number, count: number, out: number): number {
    const start = performance.now();
    const passed =
      this.byCodes(readers, windowRows, selection, count, out) ?? this.byValues(readers, selection, count, out);
    this.milliseconds += performance.now() - start;
    this.rowsSeen += count;
    this.rowsPassed += passed;
    return passed;
  }

  private byCodes(
    readers: readonly ColumnReader[],
    windowRows: number,
    selection: number,
    count: number,
    out: number,
  ): number | undefined {
    const { test, verdicts } = this;
    if (!verdicts) return undefined;
    const reader = readers[test.positions[0]];
    const offsets = test.selectOffsets && reader.offsetWindow?.();
    if (offsets) return test.selectOffsets?.(offsets, selection, count, out);
    const window = count >= windowRows * this.sparseShare ? reader.dictionaryWindow() : undefined;
    return window && verdicts.select(window, selection, count, out);
  }

  private byValues(readers: readonly ColumnReader[], selection: number, count: number, out: number): number {
    const { test, passing, context } = this;
    let passed = 0;
    for (let first = 0; first < count; first += BATCH_ROWS) {
      if (!test.pure) context.task.checkCancelled();
      const list = selection + 4 * first;
      const rows = Math.min(BATCH_ROWS, count - first);
      const vectors = test.positions.map((at) => readers[at].read(list, rows));
      const found = test.select(vectors, rows, list === ALL_ROWS ? out : passing);
      if (list !== ALL_ROWS) context.core.gather(4, list, passing, found, out + 4 * passed);
      passed += found;
    }
    return passed;
  }
}
