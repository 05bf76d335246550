import type { Environment } from '../../catalog/functions/definition.js';
import { widthOf } from '../../catalog/types/storage.js';
import type { ResultChunk } from '../../exec/driver/result-chunk.js';
import type { ByteWriter } from './byte-writer.js';
import { binaryCell, type CellWriter, type Format, textCell } from './cells.js';

const DATA_ROW = 'D'.charCodeAt(0);
const NULL_LENGTH = -1;

interface ColumnSource {
  readonly data: number;
  readonly validity: number;
  readonly width: number;
  readonly write: CellWriter;
}

type MessageWriter = (out: ByteWriter, rows: DataRows, row: number) => void;

const writeDataRow: MessageWriter = (out, rows, row) => {
  const lengthAt = out.byte(DATA_ROW).length;
  rows.writeFields(out.int32(0), row);
  out.setInt32(lengthAt, out.length - lengthAt);
};

/** Turns a chunk into a message for each row, a stretch at a time. */
export class DataRows {
  private readonly columns: readonly ColumnSource[];
  private row = 0;

  constructor(
    private readonly chunk: ResultChunk,
    formats: readonly Format[],
    environment: Environment,
    private readonly writeMessage = writeDataRow,
  ) {
    const { views, types, vectors } = chunk;
    this.columns = types.map((type, index) => ({
      data: vectors[index].data,
      validity: vectors[index].validity,
      width: widthOf(type),
      write: formats[index] === 'binary' ? binaryCell(views, type, environment) : textCell(views, type, environment),
    }));
  }

  get isDone(): boolean {
    return this.row === this.chunk.rows;
  }

  /** Stops after `maxRows`, or at the first row that takes `out` to `maxBytes`. Returns how many it wrote. */
  writeTo(out: ByteWriter, maxRows: number, maxBytes: number): number {
    const first = this.row;
    const end = Math.min(this.chunk.rows, first + maxRows);
    while (this.row < end) {
      this.writeRow(out, this.row++);
      if (out.length >= maxBytes) break;
    }
    return this.row - first;
  }

  /** The number of fields, and each after its length. */
  writeFields(out: ByteWriter, row: number): void {
    const { columns } = this;
    const { bytes } = this.chunk.views;
    out.int16(columns.length);
    for (let column = 0; column < columns.length; column++) {
      const { data, validity, width, write } = columns[column];
      out.reserve(4);
      const valueStart = (out.length += 4);
      const isPresent = validity === 0 || bytes[validity + row] !== 0;
      if (isPresent) write(out, data + row * width);
      out.setInt32(valueStart - 4, isPresent ? out.length - valueStart : NULL_LENGTH);
    }
  }

  /** False for NULL. */
  writeCell(out: ByteWriter, row: number, column: number): boolean {
    const { data, validity, width, write } = this.columns[column];
    if (validity && !this.chunk.views.bytes[validity + row]) return false;
    write(out, data + row * width);
    return true;
  }

  private writeRow(out: ByteWriter, row: number): void {
    const start = out.length;
    try {
      this.writeMessage(out, this, row);
    } catch (error) {
      // Half a message would garble the error that follows it.
      out.length = start;
      throw error;
    }
  }
}
