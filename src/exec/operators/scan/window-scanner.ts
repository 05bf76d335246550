import { storageOf } from '../../../catalog/types/storage.js';
import type { Scan } from '../../../planner/physical/plan.js';
import type { Piece } from '../../formats/format.js';
import type { ColumnReader } from '../../formats/reader.js';
import { type Batch, pick, type Vector } from '../../memory/batch.js';
import { ALL_ROWS, BATCH_ROWS, WINDOW_ROWS } from '../../memory/layout.js';
import { RowStore } from '../../memory/row-store.js';
import { type OperatorContext, positionsOf } from '../context.js';
import { RowFilter, type RowTest } from './row-filter.js';

/** Each batch costs every later operator some time, so fewer rows than this wait for others. */
const FEW_ROWS = BATCH_ROWS / 8;
const MAX_WAITING_BYTES = 2 ** 18;
/** Rows wait while at most this many more are scanned, and the first ones less, so that a limit is met soon. */
const MAX_WAIT_ROWS = 2 ** 18;
/** The filters' order is settled again after this many rows of a row group. */
const EARLY_ROWS = 4 * BATCH_ROWS;

const byPrice = (a: RowFilter, b: RowFilter): number =>
  Number(b.test.pure) - Number(a.test.pure) ||
  a.price - b.price ||
  Number(b.test.isRange ?? false) - Number(a.test.isRange ?? false);

/** Filters run first, each on the rows that the last one left, and the other columns are decoded only for those. */
export class WindowScanner {
  private readonly filters: RowFilter[];
  private readonly positions: readonly number[];
  /** Which of the output's columns have bytes of their own. */
  private readonly texts: readonly number[];
  private readonly selection: number;
  private readonly waiting: RowStore;
  private rowsWaited = 0;
  private patience = 0;

  constructor(
    private readonly context: OperatorContext,
    { columns, output }: Scan,
    tests: readonly RowTest[],
  ) {
    this.filters = tests.map((test) => new RowFilter(context, test, columns));
    this.positions = positionsOf(columns, output);
    this.texts = [...output.keys()].filter((at) => storageOf(output[at].type) === 'slice');
    this.selection = context.arena.allocate(4 * WINDOW_ROWS);
    this.waiting = new RowStore(context, pick(columns, this.positions));
  }

  /** Some of its rows may come with those of a later row group, or from `rest`. */
  *rowGroup(pieces: Iterable<Piece>, readersOf: (piece: Piece) => readonly ColumnReader[]): Generator<Batch> {
    const { filters, waiting } = this;
    for (const filter of filters) filter.startRowGroup();
    let [scanned, nextReview] = [0, 0];
    for (const piece of pieces) {
      const readers = readersOf(piece);
      const outputs = pick(readers, this.positions);
      const step = piece.windowRows ?? BATCH_ROWS;
      for (let first = 0; first < piece.rows; first += step) {
        if (scanned >= nextReview) {
          filters.sort(byPrice);
          nextReview = scanned === 0 ? EARLY_ROWS : Infinity;
        }
        const windowRows = Math.min(step, piece.rows - first);
        const count = this.filterWindow(readers, windowRows);
        const selection = count === windowRows ? ALL_ROWS : this.selection;
        scanned += windowRows;
        for (let done = 0; done < count; done += BATCH_ROWS) {
          const rows = Math.min(BATCH_ROWS, count - done);
          const vectors = outputs.map((reader) => reader.read(selection + 4 * done, rows));
          if (count < Math.min(FEW_ROWS, windowRows) && this.textBytes(vectors, rows) <= MAX_WAITING_BYTES) {
            waiting.append(vectors, rows);
          } else {
            if (waiting.rows > 0) yield* this.rest();
            yield { rows, vectors };
          }
        }
        if (waiting.rows === 0) continue;
        this.rowsWaited += windowRows;
        const isFull = waiting.rows > BATCH_ROWS - FEW_ROWS || waiting.bytes > MAX_WAITING_BYTES;
        if (isFull || this.rowsWaited > this.patience) yield* this.rest();
      }
    }
  }

  *rest(): Generator<Batch> {
    const { rows, vectors } = this.waiting;
    if (rows > 0) yield { rows, vectors };
    this.waiting.clear();
    this.rowsWaited = 0;
    this.patience = Math.min(2 * this.patience + BATCH_ROWS, MAX_WAIT_ROWS);
  }

  private textBytes(vectors: readonly Vector[], rows: number): number {
    return this.texts.reduce((bytes, at) => bytes + this.context.core.textBytes(vectors[at].data, 0, rows), 0);
  }

  /** Moves the readers on, and returns how many rows pass. */
  private filterWindow(readers: readonly ColumnReader[], windowRows: number): number {
    const { context, filters, selection } = this;
    context.task.checkCancelled();
    context.metrics.rowsRead += windowRows;
    for (let i = 0; i < readers.length; i++) readers[i].advance(windowRows);
    for (let i = 0; i < filters.length; i++) if (filters[i].rulesOut(readers)) return 0;
    let rows = windowRows;
    for (let i = 0; i < filters.length && rows > 0; i++) {
      if (filters[i].isWorthwhile)
        rows = filters[i].narrow(readers, windowRows, rows === windowRows ? ALL_ROWS : selection, rows, selection);
    }
    return rows;
  }
}
