import type { SqlType } from '../../../../catalog/types/type.js';
import type { Value } from '../../../../catalog/types/value.js';
import { ALL_ROWS, BATCH_ROWS } from '../../../memory/layout.js';
import type { Memory } from '../../../memory/memory.js';
import { valueReader, type ValueReader } from '../../../memory/values.js';
import { ensure, FileFault } from '../../errors.js';
import type { NestedPage, PageLoader } from '../pages/page-loader.js';

/** About what an item costs on the JavaScript heap. */
const ITEM_BYTES = 32;

export const UNEVEN = 'its levels do not agree with its rows';

/** Runs and dictionaries let a few bytes of a file stand for a value of any size, so its size is counted as it grows. */
export class Allowance {
  private left = 0;

  constructor(private readonly limit: number) {}

  renew(): void {
    this.left = this.limit;
  }

  spend(bytes: number): void {
    if ((this.left -= bytes) < 0) throw new FileFault("one of its values is too large for a slot's memory", '53200');
  }
}

/** Walks the entries of one leaf. An entry is a pair of levels, and a value if the definition level is the greatest. */
export class LeafCursor {
  /** Of the current entry. After the last they are -1 and 0, which end every list. */
  definition = -1;
  repetition = 0;

  private readonly readValue: ValueReader;
  private page: NestedPage | undefined;
  /** Counted from the chunk's first entry. */
  private index = 0;
  private pageStart = 0;
  private pageEnd = 0;
  /** Counted from the page's first value: the next one, and those that lie converted at `batch`. */
  private valueIndex = 0;
  private batchStart = 0;
  private batchEnd = 0;
  private batch = 0;

  constructor(
    private readonly memory: Memory,
    private readonly loader: PageLoader,
    type: SqlType,
    private readonly entries: number,
    private readonly allowance: Allowance,
  ) {
    this.readValue = valueReader(memory, type);
    this.turnPage();
  }

  get isDone(): boolean {
    return !this.page;
  }

  skip(): void {
    const { page } = this;
    ensure(page, UNEVEN);
    this.allowance.spend(ITEM_BYTES);
    if (this.definition === page.valueLevel) this.valueIndex++;
    if (++this.index < this.pageEnd) this.readLevels(page);
    else this.turnPage();
  }

  skipRow(): void {
    do this.skip();
    while (this.repetition > 0);
  }

  take(): Value {
    const { page } = this;
    ensure(page, UNEVEN);
    const value = this.definition === page.valueLevel ? this.readValue(this.address(page)) : null;
    if (typeof value === 'string' || value instanceof Uint8Array) this.allowance.spend(value.length);
    this.skip();
    return value;
  }

  private address({ values, valueCount }: NestedPage): number {
    const { valueIndex } = this;
    const { results, temporary, width } = this.loader.decoding;
    if (valueIndex >= this.batchEnd) {
      const count = Math.min(BATCH_ROWS, valueCount - valueIndex);
      results.reset();
      temporary.reset();
      this.batch = values.read(valueIndex, ALL_ROWS, count, 0, count);
      [this.batchStart, this.batchEnd] = [valueIndex, valueIndex + count];
    }
    return this.batch + (valueIndex - this.batchStart) * width;
  }

  private readLevels({ definitions, repetitions }: NestedPage): void {
    this.definition = this.memory.bytes[definitions + this.index - this.pageStart];
    this.repetition = this.memory.bytes[repetitions + this.index - this.pageStart];
  }

  private turnPage(): void {
    this.page?.arena.release();
    this.page = undefined;
    [this.definition, this.repetition] = [-1, 0];
    if (this.index === this.entries) return;
    const { header, firstRow, endRow } = this.loader.findPage(this.index);
    this.page = this.loader.openNested(header);
    [this.pageStart, this.pageEnd] = [firstRow, endRow];
    this.valueIndex = this.batchEnd = 0;
    this.readLevels(this.page);
  }
}
