import type { Arena } from '../../../memory/arena.js';
import type { Vector } from '../../../memory/batch.js';
import { ZEROS } from '../../../memory/layout.js';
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

  readRange(row: number, rows: number): Vector {
    const { presence, values } = this;
    const first = presence ? presence.valuesBefore(row) : row;
    const count = presence ? presence.valuesBefore(row + rows) - first : rows;
    const validity = count < rows ? this.decoding.results.take(rows) : 0;
    if (validity) presence?.writeValidity(row, rows, validity);
    return { data: values.finish(values.range(first, count), count, validity, rows), validity };
  }

  /** The rows at `base` plus each of some ascending positions. */
  readAt(base: number, positions: number, rows: number): Vector {
    const { presence, values } = this;
    if (!presence) return { data: values.finish(values.pick(base, positions, rows), rows, 0, rows), validity: 0 };
    const validity = this.decoding.results.take(rows);
    const indexes = this.decoding.temporary.take(4 * rows);
    const count = presence.locate(base, positions, rows, validity, indexes);
    const data = count === 0 ? ZEROS : values.finish(values.pick(0, indexes, count), count, validity, rows);
    return { data, validity: count < rows ? validity : 0 };
  }

  /** For a dictionary-encoded page: a code of `bytes` for each row, which for a NULL is the dictionary's size. */
  writeCodes(row: number, rows: number, bytes: number, out: number): void {
    const { presence } = this;
    const { codes, dictionary } = this.values as CodedValues;
    if (!presence) return codes.unpack(row, rows, bytes, out);
    const { kernels, temporary } = this.decoding;
    const first = presence.valuesBefore(row);
    const count = presence.valuesBefore(row + rows) - first;
    const present = temporary.take(count * bytes);
    const validity = temporary.take(rows);
    codes.unpack(first, count, bytes, present);
    presence.writeValidity(row, rows, validity);
    kernels.spread(present, bytes, validity, rows, dictionary.size, out);
  }
}
