// Makes pieces of the rows that a text format has split, and deals with malformed ones as the mode says.
import { SqlError } from '../../../catalog/errors.js';
import { isText } from '../../../catalog/types/type.js';
import type { Vector } from '../../memory/batch.js';
import { ALL_NULL, allocateRowList } from '../../memory/batch-buffer.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';
import type { Span } from '../binary/kernels.js';
import type { Piece, ReadRequest, WantedColumn } from '../format.js';
import type { ColumnReader } from '../reader.js';
import { isCorruptColumn, type Leniency } from './options.js';
import type { TextColumn } from './text-column.js';
import type { TextFile } from './text-file.js';
import { AmbiguousValue } from './values.js';

/** Part of a file, split a batch at a time. Rows are counted from the batch's first. */
export interface TextRows {
  readonly file: TextFile;
  /** By place in the table: those of `placesToRead` that the file has. */
  readonly columns: ReadonlyMap<number, TextColumn>;
  /** Gives the number of rows in each. */
  batches(): Iterable<number>;
  /** Those that could not be split, in order. */
  faultyRows(): number[];
  rowError(row: number): SqlError;
  valueError(row: number, place: number, cause: SqlError): SqlError;
  textOf(row: number): Span;
}

type Selected = ColumnReader['read'];

/** A lenient mode reads them all, so that a row is malformed whichever columns are wanted. */
export const placesToRead = ({ columns, tableColumns }: ReadRequest, { mode }: Leniency): number[] =>
  mode === 'FAILFAST' ? [...new Set(columns.map(({ place }) => place))] : [...tableColumns.keys()];

export class RowReader {
  /** A byte for each of the batch's rows. */
  private readonly isMalformed = new Uint8Array(BATCH_ROWS);
  /** The batch's sound rows, if any is not. */
  private readonly survivors: number;
  private batchRows = 0;
  private pieceRows = 0;

  constructor(
    private readonly scope: Scope,
    private readonly request: ReadRequest,
    private readonly options: Leniency,
    private readonly source: TextRows,
  ) {
    this.survivors = allocateRowList(scope);
  }

  *pieces(): Generator<Piece> {
    const { request, source } = this;
    const columns = request.columns.map((column) => this.readerOf(column));
    for (const rows of source.batches()) {
      request.checkCancelled();
      this.batchRows = this.pieceRows = rows;
      const faulty = source.faultyRows();
      if (this.options.mode !== 'FAILFAST') this.sift(faulty);
      else if (faulty.length > 0) throw source.rowError(faulty[0]);
      if (this.pieceRows > 0) yield { rows: this.pieceRows, columns };
    }
  }

  /** Finds and counts the malformed rows, and drops them if the mode says so. */
  private sift(faulty: readonly number[]): void {
    const { source, isMalformed, batchRows } = this;
    isMalformed.fill(0);
    for (const row of faulty) isMalformed[row] = 1;
    for (const [place, column] of source.columns) {
      if (column.takesAnything) continue;
      column.read(ALL_ROWS, batchRows, (row, error) => {
        if (error instanceof AmbiguousValue) throw source.valueError(row, place, error);
        isMalformed[row] = 1;
      });
    }
    if (!isMalformed.includes(1)) return;
    const { i32 } = this.scope.memory;
    let sound = 0;
    for (let row = 0; row < batchRows; row++) if (!isMalformed[row]) i32[(this.survivors >> 2) + sound++] = row;
    this.request.countMalformed(batchRows - sound);
    if (this.options.mode === 'DROPMALFORMED') this.pieceRows = sound;
  }

  private readerOf(wanted: WantedColumn): ColumnReader {
    const valuesAt = this.valuesOf(wanted);
    const composed = allocateRowList(this.scope);
    const read: Selected = (selection, count) => {
      const chosen = count === this.pieceRows ? ALL_ROWS : selection;
      if (this.pieceRows === this.batchRows) return valuesAt(chosen, count);
      this.scope.core.gather(4, this.survivors, chosen, count, composed);
      return valuesAt(composed, count);
    };
    return { advance() {}, read, dictionaryWindow: () => undefined };
  }

  private valuesOf({ place, name, type, nullable }: WantedColumn): Selected {
    const { source, options } = this;
    const column = source.columns.get(place);
    if (column) {
      const onFault = (row: number, error: SqlError): void => {
        if (options.mode !== 'PERMISSIVE' || !nullable) throw source.valueError(row, place, error);
      };
      return (selection, count) => column.read(selection, count, onFault);
    }
    if (isCorruptColumn(name, options)) {
      if (isText(type) && nullable) return this.malformedTexts();
      throw new SqlError('42804', `the column "${name}", for malformed rows, must be of type text and take NULL`);
    }
    if (nullable) return () => ALL_NULL;
    throw new SqlError('23502', `${source.file.name} lacks the column "${name}", which is NOT NULL`);
  }

  private malformedTexts(): Selected {
    const { arena, memory } = this.scope;
    const vector: Vector = { data: arena.allocate(8 * BATCH_ROWS), validity: arena.allocate(BATCH_ROWS) };
    return (selection, count) => {
      for (let i = 0; i < count; i++) {
        const row = memory.i32[(selection >> 2) + i];
        const { start, end } = this.source.textOf(row);
        memory.bytes[vector.validity + i] = this.isMalformed[row];
        memory.i32[(vector.data >> 2) + 2 * i] = start;
        memory.i32[(vector.data >> 2) + 2 * i + 1] = this.isMalformed[row] ? end - start : 0;
      }
      return vector;
    };
  }
}
