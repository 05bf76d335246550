import { widthOf } from '../../../catalog/types/storage.js';
import type { Vector } from '../../memory/batch.js';
import { BatchBuffer } from '../../memory/batch-buffer.js';
import { TextHeap } from '../../memory/text-heap.js';
import { valueWriter, type ValueWriter } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import { ItemBudget } from '../binary/limits.js';
import { inFile } from '../binary/typed-files.js';
import { columnWidening, type Widening } from '../columns/widening.js';
import { unexpectedNull } from '../errors.js';
import type { ReadRequest, WantedColumn } from '../format.js';
import type { ColumnReader } from '../reader.js';
import { TITLE } from './file.js';
import type { Stripe } from './stripe.js';
import type { OrcColumn } from './types.js';
import { type NextValue, valuesOf, withNulls } from './values.js';

const [WINDOW, SELECTED] = [0, 1];
/** A value with this many parts took long enough to look for a cancellation. */
const MANY_ITEMS = 1000;

/** One column of a stripe. Nothing is read until a window of it is. */
export class StripeColumn implements ColumnReader {
  private readonly budget = new ItemBudget();
  private readonly buffer: BatchBuffer;
  private readonly heap: TextHeap;
  private readonly write: ValueWriter;
  private readonly widen: Widening;
  private nextValue: NextValue | undefined;
  /** Rows before the window that nobody has read. */
  private unread = 0;
  private rows = 0;
  private isDecoded = true;

  constructor(
    private readonly scope: Scope,
    private readonly request: ReadRequest,
    private readonly stripe: Stripe,
    private readonly stored: OrcColumn,
    private readonly wanted: WantedColumn,
  ) {
    this.buffer = new BatchBuffer(scope, [wanted, wanted]);
    this.heap = new TextHeap(scope);
    this.write = valueWriter(scope.memory, wanted.type, this.heap.allocate);
    this.widen = columnWidening(stored, wanted);
  }

  advance(rows: number): void {
    if (!this.isDecoded) this.unread += this.rows;
    this.rows = rows;
    this.isDecoded = false;
  }

  read(selection: number, count: number): Vector {
    const window = this.buffer.vector(WINDOW);
    try {
      if (!this.isDecoded) this.decode(window);
    } catch (thrown) {
      throw inFile(thrown, TITLE, this.request.file.path, this.stored.name);
    }
    return count === this.rows ? window : this.buffer.gatherOne(SELECTED, window, selection, count);
  }

  dictionaryWindow(): undefined {
    return undefined;
  }

  private open(): NextValue {
    const { stripe, stored, budget, request } = this;
    const own = valuesOf(stripe, stored, budget);
    // A whole row can be NULL too.
    const next = stored.id === 0 ? own : withNulls(stripe, 0, own);
    return () => {
      if (budget.spent > MANY_ITEMS) request.checkCancelled();
      budget.spent = 0;
      return next();
    };
  }

  private decode({ data, validity }: Vector): void {
    const { rows, write, widen } = this;
    const { bytes } = this.scope.memory;
    const width = widthOf(this.wanted.type);
    const next = (this.nextValue ??= this.open());
    for (; this.unread > 0; this.unread--) next();
    this.heap.clear();
    bytes.fill(0, data, data + rows * width);
    for (let row = 0; row < rows; row++) {
      const value = next();
      if (value !== null) write(data + row * width, widen(value));
      if (validity) bytes[validity + row] = value === null ? 0 : 1;
      else if (value === null) throw unexpectedNull();
    }
    this.isDecoded = true;
  }
}
