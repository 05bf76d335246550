import type { Arena } from '../../memory/arena.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import { NO_BYTE, storeText, type TextKernels, textKernels } from '../text/kernels.js';
import type { LineWindow } from '../text/line-window.js';

/** How one file is cut into fields. A character that it lacks is ''. */
export interface Dialect {
  readonly delimiter: string;
  readonly quote: string;
  readonly escape: string;
  readonly comment: string;
  readonly nullValue: string;
  readonly skipsBlankRows: boolean;
}

// As kernels/csv numbers them.
export const Fault = { none: 0, tooFew: 1, tooMany: 2, textAfterQuote: 3, unclosedQuote: 4 } as const;
export const Rule = { trimLeading: 1, trimTrailing: 2, isText: 4 } as const;
/** For values of every type but text. */
export const TRIMMED = Rule.trimLeading | Rule.trimTrailing;

export interface CsvRecord {
  /** Addresses. The line break lies at `end`. */
  readonly start: number;
  readonly end: number;
  readonly fields: number;
  readonly fault: number;
  readonly faultyField: number;
}

export const hasBadQuote = ({ fault }: Pick<CsvRecord, 'fault'>): boolean => fault >= Fault.textAfterQuote;

function storeDialect(arena: Arena, { delimiter, nullValue, ...dialect }: Dialect): number {
  const { i32 } = arena.memory;
  const texts = [delimiter, nullValue].flatMap((text) => storeText(arena, text));
  const characters = [dialect.quote, dialect.escape, dialect.comment].map((text) =>
    text ? text.charCodeAt(0) : NO_BYTE,
  );
  const address = arena.allocate(32);
  i32.set([...characters, Number(dialect.skipsBlankRows), ...texts], address >> 2);
  return address;
}

/** Cuts text into a batch of records at a time, and keeps the places of the fields that are wanted. */
export class Scanner {
  rows = 0;
  /** The address that the next batch starts from. */
  next = 0;
  faults = 0;
  blankRows = 0;
  private readonly kernels: TextKernels;
  private readonly dialect: number;
  private readonly targets: number;
  private readonly records: number;
  private readonly totals: number;
  /** Room for the batch's fields without their escapes. */
  private mirror = { address: 0, bytes: 0 };
  private start = 0;

  constructor(
    private readonly arena: Arena,
    dialect: Dialect,
    readonly width: number,
    wanted: Iterable<number> = [],
    private readonly capacity = BATCH_ROWS,
  ) {
    const { i32 } = arena.memory;
    this.kernels = textKernels(arena.memory);
    this.dialect = storeDialect(arena, dialect);
    this.records = arena.allocate(16 * capacity);
    this.totals = arena.allocate(16);
    this.targets = arena.allocate(4 * (width + 1));
    i32.fill(arena.allocate(8 * capacity), this.targets >> 2, (this.targets >> 2) + width + 1);
    for (const field of wanted) i32[(this.targets >> 2) + field] = arena.allocate(8 * capacity);
  }

  /** Takes records that start from `at` and before `limit`, as far as the window has them whole. */
  scan(window: LineWindow, at: number, limit = window.end, maxRows = this.capacity): number {
    const { dialect, targets, width, records, totals } = this;
    this.rows = this.kernels.splitRecords(
      at,
      window.end,
      limit,
      window.isFinal,
      dialect,
      targets,
      width,
      maxRows,
      records,
      totals,
    );
    const [next, faults, blankRows, escapes] = this.arena.memory.i32.subarray(totals >> 2, (totals >> 2) + 4);
    [this.start, this.next, this.faults, this.blankRows] = [at, next, faults, blankRows];
    if (escapes > 0 && this.mirror.bytes < next - at) {
      this.mirror = { address: this.arena.resize(this.mirror.address, 0, next - at), bytes: next - at };
    }
    return this.rows;
  }

  /**
   * Stops at each batch, of which some may be empty, until a record starts at or after the offset `limit`. Returns
   * that record's offset, or that of the end.
   */
  *batches(window: LineWindow, limit = Infinity): Generator<number, number> {
    this.next = window.start;
    while (!window.isFinal) {
      window.advance(this.next, 'A quote that is never closed makes the rest of a file one row.');
      this.next = window.start;
      do {
        yield this.scan(window, this.next, window.addressOf(limit));
        if (window.offsetOf(this.next) >= limit) return window.offsetOf(this.next);
      } while (this.rows === this.capacity);
    }
    return window.offsetOf(this.next);
  }

  record(row: number): CsvRecord {
    const { i32 } = this.arena.memory;
    const at = (this.records >> 2) + 4 * row;
    return {
      start: i32[at],
      end: i32[at + 1],
      fields: i32[at + 2],
      fault: i32[at + 3] & 0xff,
      faultyField: i32[at + 3] >> 8,
    };
  }

  /** Where a wanted field's text begins. */
  addressOf(field: number, row: number): number {
    return this.arena.memory.i32[(this.fields(field) >> 2) + 2 * row];
  }

  /** Writes slices and a validity for a wanted field of the selected rows, and returns the number of NULLs. */
  pick(field: number, selection: number, count: number, rules: number, slices: number, validity: number): number {
    const mirror = this.mirror.address - this.start;
    return this.kernels.pickFields(this.fields(field), selection, count, this.dialect, rules, mirror, slices, validity);
  }

  /** A wanted field of every row, cut to `maxBytes`. NULL is ''. */
  texts(field: number, rules: number, maxBytes: number): string[] {
    const { arena, rows } = this;
    const { bytes, i32 } = arena.memory;
    const slices = arena.allocate(9 * rows);
    this.pick(field, ALL_ROWS, rows, rules, slices, slices + 8 * rows);
    const texts = new Array<string>(rows);
    for (let row = 0, at = slices >> 2; row < rows; row++, at += 2) {
      texts[row] = bytes.toString('utf8', i32[at], i32[at] + Math.min(i32[at + 1], maxBytes));
    }
    arena.free(slices);
    return texts;
  }

  private fields(field: number): number {
    return this.arena.memory.i32[(this.targets >> 2) + field];
  }
}
