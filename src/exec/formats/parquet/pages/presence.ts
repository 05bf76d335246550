import type { Arena } from '../../../memory/arena.js';
import { kernelsFor, type Kernels, type Span } from '../../binary/kernels.js';
import { joinBitRuns } from '../values/decode.js';

/** Which rows of a page have a value. NULLs take no place among the values, so a row's value is found by its rank. */
export class Presence {
  private readonly kernels: Kernels;
  private readonly bitmap: number;
  private readonly ranks: number;

  constructor(arena: Arena, levels: Span, rows: number) {
    this.kernels = kernelsFor(arena.memory);
    this.bitmap = joinBitRuns(arena, levels, rows);
    this.ranks = arena.allocate(4 + (rows >> 4));
    this.kernels.rankWords(this.bitmap, rows, this.ranks);
  }

  valuesBefore(row: number): number {
    return this.kernels.onesBefore(this.bitmap, this.ranks, row);
  }

  writeValidity(first: number, rows: number, validity: number): void {
    this.kernels.unpackBits(this.bitmap, first, rows, validity);
  }

  /** For the rows at `base` plus each position, writes a validity and the indexes of their values, which it counts. */
  locate(base: number, positions: number, rows: number, validity: number, indexes: number): number {
    return this.kernels.rankOnes(this.bitmap, this.ranks, base, positions, rows, validity, indexes);
  }
}
