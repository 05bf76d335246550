import { widthOf } from '../../../catalog/types/storage.js';
import type { DictionaryWindow } from '../../formats/reader.js';
import type { Vector, VectorType } from '../../memory/batch.js';
import { ALL_NULL } from '../../memory/batch-buffer.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';

/** A dictionary is tested whole once it has been asked about this share of as many rows as it has entries. */
const WORTHWHILE_SHARE = 1 / 4;

/** What a test says of each entry of a column's dictionary, so that rows can be judged by their codes. */
export class Verdicts {
  private dictionary: DictionaryWindow['dictionary'] | undefined;
  private rowsAsked = 0;
  private isJudged = false;
  /** One for each entry, and a last one for NULL. */
  private flags = 0;
  private room = 0;
  // Of the codes that pass.
  private count = 0;
  private first = 0;
  private last = 0;

  /** `list` has room for a batch's rows. */
  constructor(
    private readonly scope: Scope,
    private readonly test: { select(vectors: readonly Vector[], rows: number, out: number): number },
    private readonly column: VectorType,
    private readonly list: number,
  ) {}

  /** Undefined while it is cheaper to test the rows themselves. */
  select(window: DictionaryWindow, selection: number, rows: number, out: number): number | undefined {
    const { dictionary } = window;
    if (dictionary !== this.dictionary) [this.dictionary, this.rowsAsked, this.isJudged] = [dictionary, 0, false];
    if (!this.isJudged) {
      this.rowsAsked += rows;
      if (this.rowsAsked < dictionary.size * WORTHWHILE_SHARE) return undefined;
      this.judge(dictionary);
    }
    const { count, first, last } = this;
    const { core, memory } = this.scope;
    if (count === 0) return 0;
    if (count === dictionary.size + Number(this.column.nullable)) {
      if (out !== selection) memory.copy(out, selection, 4 * rows);
      return rows;
    }
    // A reader may fetch its codes only when they are asked for.
    const { codes, codeWidth = 4 } = window;
    return last - first === count - 1
      ? core.selectRange(codeWidth, codes, BigInt(first), BigInt(last - first), selection, rows, out)
      : core.selectByCode(codeWidth, codes, this.flags, dictionary.size + 1, selection, rows, out);
  }

  private judge({ data, size }: DictionaryWindow['dictionary']): void {
    const { arena, memory } = this.scope;
    if (size >= this.room) this.flags = arena.resize(this.flags, 0, (this.room = size + 1));
    memory.fill(this.flags, 0, size + 1);
    this.count = 0;
    for (let code = 0; code < size; code += BATCH_ROWS)
      this.flag(
        { data: data + code * widthOf(this.column.type), validity: 0 },
        code,
        Math.min(BATCH_ROWS, size - code),
      );
    if (this.column.nullable) this.flag(ALL_NULL, size, 1);
    this.isJudged = true;
  }

  private flag(entries: Vector, firstCode: number, rows: number): void {
    const { core, memory } = this.scope;
    const found = this.test.select([entries], rows, this.list);
    if (found === 0) return;
    core.flagRows(this.list, found, this.flags + firstCode);
    if (this.count === 0) this.first = firstCode + memory.i32[this.list >> 2];
    this.last = firstCode + memory.i32[(this.list >> 2) + found - 1];
    this.count += found;
  }
}
