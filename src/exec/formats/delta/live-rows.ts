import { BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';
import type { Piece } from '../format.js';
import type { ColumnReader } from '../reader.js';
import { BLOCK_ROWS, type RowSet } from './roaring.js';

/** Takes the deleted rows out of a file's row groups, by leaving them out of what each column is asked for. */
export class LiveRows {
  /** The places in the current window of its live rows, and of those among them that are wanted. */
  private readonly live: number;
  private readonly selected: number;

  constructor(
    private readonly scope: Scope,
    private readonly deleted: RowSet,
  ) {
    this.live = scope.arena.allocate(4 * BATCH_ROWS);
    this.selected = scope.arena.allocate(4 * BATCH_ROWS);
  }

  /** A piece for each window of the row group that has a live row. */
  *pieces(group: Piece, firstRow: number): Generator<Piece> {
    const { i32 } = this.scope.memory;
    const [live, selected] = [this.live >> 2, this.selected >> 2];
    let liveRows = 0;
    const columns = group.columns.map((column): ColumnReader => ({
      advance() {},
      read: (selection, count) => {
        if (count === liveRows) return column.read(this.live, count);
        for (let i = 0; i < count; i++) i32[selected + i] = i32[live + i32[(selection >> 2) + i]];
        return column.read(this.selected, count);
      },
      dictionaryWindow: () => undefined,
    }));
    const step = Math.min(BATCH_ROWS, group.windowRows ?? BATCH_ROWS);
    for (let first = 0; first < group.rows; first += step) {
      const rows = Math.min(step, group.rows - first);
      for (const column of group.columns) column.advance(rows);
      liveRows = this.listLive(firstRow + first, rows);
      if (liveRows > 0) yield { rows: liveRows, columns };
    }
  }

  private listLive(firstRow: number, rows: number): number {
    const { i32 } = this.scope.memory;
    let next = this.live >> 2;
    for (let place = 0; place < rows;) {
      const flags = this.deleted.flagsOf(Math.floor((firstRow + place) / BLOCK_ROWS));
      for (let at = (firstRow + place) % BLOCK_ROWS; at < BLOCK_ROWS && place < rows; at++, place++) {
        if (!flags?.[at]) i32[next++] = place;
      }
    }
    return next - (this.live >> 2);
  }
}
