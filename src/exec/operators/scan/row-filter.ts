import { storageOf, widthOf } from '../../../catalog/types/storage.js';
import type { Field } from '../../../planner/physical/plan.js';
import type { ColumnReader, DictionaryWindow } from '../../formats/reader.js';
import type { Vector } from '../../memory/batch.js';
import { ALL_NULL, allocateRowList } from '../../memory/batch-buffer.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';

export interface RowTest {
  /** Among the scan's columns. */
  readonly positions: readonly number[];
  /** It cannot fail and has no state, so it may run at any time, on any values. */
  readonly pure: boolean;
  /** It only saves work, so it may be left out. */
  readonly optional: boolean;
  select(vectors: readonly Vector[], rows: number, out: number): number;
}

/** An optional test is dropped if it passes more than this share of its first rows. */
const USELESS_SHARE = 0.9;
const TRIAL_ROWS = 8 * BATCH_ROWS;
/** With fewer rows left than this share of a window, reading their values beats unpacking every code. */
const SPARSE_SHARE = 1 / 8;

/** Narrows a window's selection by one test, and keeps count of how well that pays. */
export class RowFilter {
  private readonly passing: number;
  private verdicts: { dictionary: DictionaryWindow['dictionary']; flags: number } | undefined;
  private rowsSeen = 0;
  private rowsPassed = 0;
  private milliseconds = 0;

  constructor(
    private readonly scope: Scope,
    readonly test: RowTest,
    private readonly columns: readonly Field[],
  ) {
    this.passing = allocateRowList(scope);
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

  /** Leaves the rows of `selection` that pass at `out`, which may be the same place, and returns their number. */
  narrow(readers: readonly ColumnReader[], windowRows: number, selection: number, count: number, out: number): number {
    const start = performance.now();
    const passed = this.apply(readers, windowRows, selection, count, out);
    this.milliseconds += performance.now() - start;
    this.rowsSeen += count;
    this.rowsPassed += passed;
    return passed;
  }

  private apply(
    readers: readonly ColumnReader[],
    windowRows: number,
    selection: number,
    count: number,
    out: number,
  ): number {
    const { core } = this.scope;
    const { test, passing } = this;
    const [position] = test.positions;
    const mayUseCodes =
      test.pure &&
      test.positions.length === 1 &&
      (count >= windowRows * SPARSE_SHARE || storageOf(this.columns[position].type) === 'slice');
    const window = mayUseCodes ? readers[position].dictionaryWindow() : undefined;
    if (window) return core.selectByCode(window.codes, this.verdictsOn(window.dictionary), selection, count, out);
    const vectors = test.positions.map((at) => readers[at].read(selection, count));
    if (count === windowRows) return test.select(vectors, count, out);
    const passed = test.select(vectors, count, passing);
    core.gather(4, selection, passing, passed, out);
    return passed;
  }

  /** A flag for each entry of the dictionary, and a last one for NULL. */
  private verdictsOn(dictionary: DictionaryWindow['dictionary']): number {
    if (this.verdicts?.dictionary === dictionary) return this.verdicts.flags;
    const { arena, core, memory } = this.scope;
    const { test, passing } = this;
    const { data, size } = dictionary;
    const { type, nullable } = this.columns[test.positions[0]];
    const flags = arena.resize(this.verdicts?.flags ?? 0, 0, size + 1);
    memory.fill(flags, 0, size + 1);
    for (let first = 0; first < size; first += BATCH_ROWS) {
      const vector = { data: data + first * widthOf(type), validity: 0 };
      core.flagRows(passing, test.select([vector], Math.min(BATCH_ROWS, size - first), passing), flags + first);
    }
    if (nullable) memory.bytes[flags + size] = test.select([ALL_NULL], 1, passing);
    this.verdicts = { dictionary, flags };
    return flags;
  }
}
