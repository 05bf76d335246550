import type { Arena } from '../../memory/arena.js';
import { ensure } from './errors.js';
import { kernelsFor, type Kernels, type Span } from './kernels.js';

const BAD_RUNS = 'the dictionary codes of a page cannot be decoded';
const BAD_CODE = 'a code lies outside its dictionary';

/** The packed dictionary codes of one page, read from front to back. Rows are counted from the page's first. */
export class PageCodes {
  private readonly kernels: Kernels;
  private readonly cursor: number;
  private readonly end: number;
  private readonly width: number;
  /** NULLs have no code, so `codesBefore` of the first `countedRows` rows have one. */
  private countedRows = 0;
  private codesBefore = 0;

  constructor(
    arena: Arena,
    body: Span,
    private readonly validity: number,
    private readonly dictionarySize: number,
  ) {
    const { memory } = arena;
    this.kernels = kernelsFor(memory);
    this.end = body.end;
    this.width = body.start < body.end ? memory.bytes[body.start] : 0;
    ensure(this.width <= 32, BAD_RUNS);
    this.cursor = arena.allocate(8);
    memory.i32[this.cursor >> 2] = body.start + 1;
    memory.i32[(this.cursor >> 2) + 1] = 0;
  }

  /** Writes a code for each row, `nullCode` for a NULL. Later calls must be for later rows. */
  unpack(row: number, rows: number, nullCode: number, scratch: number, out: number): void {
    const { kernels, validity } = this;
    if (!validity) return this.unpackPresent(row, rows, out);
    const first = this.codesBefore + kernels.countOnes(validity + this.countedRows, row - this.countedRows);
    const present = kernels.countOnes(validity + row, rows);
    this.countedRows = row + rows;
    this.codesBefore = first + present;
    this.unpackPresent(first, present, scratch);
    kernels.spread(scratch, 4, validity + row, rows, nullCode, out);
  }

  /** Writes the codes at `row` plus each position, for a page without NULLs. `row` may be asked for again. */
  pick(row: number, positions: number, count: number, out: number): void {
    ensure(this.kernels.pickCodes(this.cursor, this.end, this.width, row, positions, count, out), BAD_RUNS);
    ensure(this.kernels.allCodesBelow(out, count, this.dictionarySize), BAD_CODE);
  }

  private unpackPresent(first: number, count: number, out: number): void {
    ensure(this.kernels.unpackCodes(this.cursor, this.end, this.width, first, count, out), BAD_RUNS);
    ensure(this.kernels.allCodesBelow(out, count, this.dictionarySize), BAD_CODE);
  }
}
