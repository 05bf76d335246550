import type { Environment } from '../../catalog/functions/definition.js';
import { widthOf } from '../../catalog/types/storage.js';
import type { ResultChunk } from '../../exec/driver/result-chunk.js';
import type { ByteWriter } from './byte-writer.js';
import { binaryCell, textCell, type CellWriter } from './cells.js';
import type { Format } from './frontend.js';

const DATA_ROW = 'D'.charCodeAt(0);
const NULL_LENGTH = -1;

interface ColumnSource {
  readonly data: number;
  readonly validity: number;
  readonly width: number;
  readonly write: CellWriter;
}

/** Turns a chunk into DataRow messages, a stretch at a time. */
export class DataRows {
  private readonly columns: readonly ColumnSource[];
  private row = 0;

  constructor(
    private readonly chunk: ResultChunk,
    formats: readonly Format[],
    environment: Environment,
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

  private writeRow(out: ByteWriter, row: number): void {
    const { columns } = this;
    const { bytes } = this.chunk.views;
    const start = out.length;
    out.byte(DATA_ROW).int32(0).int16(columns.length);
    try {
      for (const { data, validity, width, write } of columns) {
        const valueStart = out.int32(NULL_LENGTH).length;
        if (validity && !bytes[validity + row]) continue;
        write(out, data + row * width);
        out.setInt32(valueStart - 4, out.length - valueStart);
      }
    } catch (error) {
      // Half a message would garble the error that follows it.
      out.length = start;
      throw error;
    }
    out.setInt32(start + 1, out.length - start - 1);
  }
}
