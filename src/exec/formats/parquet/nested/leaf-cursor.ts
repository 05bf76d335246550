import { widthOf } from '../../../../catalog/types/storage.js';
import type { SqlType } from '../../../../catalog/types/type.js';
import type { Value } from '../../../../catalog/types/value.js';
import type { Arena } from '../../../memory/arena.js';
import { BATCH_ROWS } from '../../../memory/layout.js';
import type { Memory } from '../../../memory/memory.js';
import { valueReader, type ValueReader } from '../../../memory/values.js';
import { ensure, FileFault } from '../errors.js';
import type { Page, PageLoader } from '../page.js';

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

  private readonly memory: Memory;
  private readonly width: number;
  private readonly readValue: ValueReader;
  private page: Page | undefined;
  /** Counted from the page's first entry. */
  private index = 0;
  private readonly codes: number;
  private codesFirst = 0;
  private codesEnd = 0;

  constructor(
    arena: Arena,
    private readonly loader: PageLoader,
    type: SqlType,
    private readonly entries: number,
    private readonly allowance: Allowance,
  ) {
    this.memory = arena.memory;
    this.width = widthOf(type);
    this.readValue = valueReader(arena.memory, type);
    this.codes = arena.allocate(2 * BATCH_ROWS * 4);
    this.turnPage();
  }

  get isDone(): boolean {
    return !this.page;
  }

  skip(): void {
    const { page } = this;
    ensure(page, UNEVEN);
    this.allowance.spend(ITEM_BYTES);
    if (++this.index < page.endRow - page.firstRow) this.readLevels(page);
    else this.turnPage();
  }

  skipRow(): void {
    do this.skip();
    while (this.repetition > 0);
  }

  take(): Value {
    const { page, index } = this;
    ensure(page, UNEVEN);
    const isNull = page.validity !== 0 && this.memory.bytes[page.validity + index] === 0;
    const value = isNull ? null : this.readValue(this.address(page));
    if (typeof value === 'string' || value instanceof Uint8Array) this.allowance.spend(value.length);
    this.skip();
    return value;
  }

  private address(page: Page): number {
    const { index, codes, width } = this;
    if (!page.codes) return page.data + index * width;
    const { dictionary } = this.loader;
    if (index >= this.codesEnd) {
      const count = Math.min(BATCH_ROWS, page.endRow - page.firstRow - index);
      page.codes.unpack(index, count, dictionary.size, codes + BATCH_ROWS * 4, codes);
      [this.codesFirst, this.codesEnd] = [index, index + count];
    }
    return dictionary.data + this.memory.i32[(codes >> 2) + index - this.codesFirst] * width;
  }

  private readLevels({ definitions, repetitions }: Page): void {
    this.definition = this.memory.bytes[definitions + this.index];
    this.repetition = this.memory.bytes[repetitions + this.index];
  }

  private turnPage(): void {
    const next = this.page?.endRow ?? 0;
    this.page?.arena.release();
    this.page = next < this.entries ? this.loader.pageAt(next) : undefined;
    this.index = this.codesEnd = 0;
    if (this.page) this.readLevels(this.page);
    else [this.definition, this.repetition] = [-1, 0];
  }
}
