import type { Arena } from '../../../memory/arena.js';
import type { Vector } from '../../../memory/batch.js';
import { ALL_ROWS, ZEROS } from '../../../memory/layout.js';
import type { CodedValues, Decoding, PageValues } from '../values/page-values.js';
import type { Presence } from './presence.js';

/** A data page of a flat column. Rows are counted from its first, and may be read in any order. */
export class Page {
  /** Without `presence`, it has no NULLs. */
  constructor(
    readonly arena: Arena,
    private readonly decoding: Decoding,
    private readonly presence: Presence | undefined,
    private readonly values: PageValues,
  ) {}

  /** The rows at `base` plus each of some ascending positions. */
  read(base: number, positions: number, rows: number): Vector {
    const { presence } = this;
    if (!presence) return { data: this.values.read(base, positions, rows, 0, rows), validity: 0 };
    const { i32 } = this.arena.memory;
    const first = i32[positions >> 2];
    const isRange = i32[(positions >> 2) + rows - 1] - first === rows - 1;
    return isRange ? this.readRange(presence, base + first, rows) : this.readAt(presence, base, positions, rows);
  }

  /** For a dictionary-encoded page: a code of `bytes` for each row, which for a NULL is the dictionary's size. */
  writeCodes(row: number, rows: number, bytes: number, out: number): void {
    const { presence } = this;
    const { codes, dictionary } = this.values as CodedValues;
    if (!presence) return codes.unpack(row, rows, bytes, out);
    const { kernels, temporary } = this.decoding;
    const first = presence.valuesBefore(row);
    const count = presence.valuesBefore(row + rows) - first;
    temporary.reset();
    const present = temporary.take(count * bytes);
    const validity = temporary.take(rows);
    codes.unpack(first, count, bytes, present);
    presence.writeValidity(row, rows, validity);
    kernels.spread(present, bytes, validity, rows, dictionary.size, out);
  }

  private readRange(presence: Presence, row: number, rows: number): Vector {
    const first = presence.valuesBefore(row);
    const count = presence.valuesBefore(row + rows) - first;
    const validity = count < rows ? this.decoding.results.take(rows) : 0;
    if (validity) presence.writeValidity(row, rows, validity);
    return { data: count === 0 ? ZEROS : this.values.read(first, ALL_ROWS, count, validity, rows), validity };
  }

  private readAt(presence: Presence, base: number, positions: number, rows: number): Vector {
    const validity = this.decoding.results.take(rows);
    const indexes = this.decoding.temporary.take(4 * rows);
    const count = presence.locate(base, positions, rows, validity, indexes);
    const data = count === 0 ? ZEROS : this.values.read(0, indexes, count, validity, rows);
    return { data, validity: count < rows ? validity : 0 };
  }
}
