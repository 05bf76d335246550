import type { ColumnDefinition } from '../../../../catalog/tables/table.js';
import { storageOf, WIDTHS } from '../../../../catalog/types/storage.js';
import type { Arena } from '../../../memory/arena.js';
import { type Batch, type Vector } from '../../../memory/batch.js';
import { kernelsFor } from '../../binary/kernels.js';
import { OutputFile } from '../../binary/output-file.js';
import { inFile } from '../errors.js';
import { Codec, MAGIC, MarkKey, markOf } from '../format.js';
import { writeChunk } from './chunk-writer.js';
import { PAGE_ROWS } from './column-buffer.js';
import { ColumnWriter } from './column-writer.js';
import { binary, i32, i64, list, struct, type Encoded } from './thrift.js';

export type WriterCodec = 'snappy' | 'zstd' | 'gzip' | 'uncompressed';

const GROUP_ROWS = 6 * PAGE_ROWS;
const GROUP_BYTES = 64 << 20;
/** A row group also stays within this share of the slot's memory. */
const GROUP_MEMORY_SHARE = 1 / 6;

/** Long values are taken about this much at a time, so that pages and row groups can end within a batch. */
const STEP_BYTES = 4 << 20;

/** Writes a new file. After an error, only `abort` may be called. */
export class ParquetWriter {
  private readonly arena: Arena;
  private readonly file: OutputFile;
  private readonly codec: number;
  private readonly columns: readonly ColumnWriter[];
  /** Of the columns whose values have a length. */
  private readonly slicePlaces: readonly number[];
  private readonly groupRows: number[] = [];
  private bufferedRows = 0;

  constructor(
    arena: Arena,
    private readonly path: string,
    columns: readonly ColumnDefinition[],
    options: { codec: WriterCodec },
  ) {
    this.arena = arena.child();
    this.file = new OutputFile(path);
    this.codec = Codec[options.codec];
    this.columns = columns.map((column) => new ColumnWriter(this.arena, column));
    this.slicePlaces = [...columns.keys()].filter((place) => storageOf(columns[place].type) === 'slice');
  }

  /** What `flushRowGroup` would free. */
  get bufferedBytes(): number {
    return this.arena.bytes;
  }

  append({ rows, vectors }: Batch): void {
    const byteLimit = Math.min(GROUP_BYTES, this.arena.memory.capacity * GROUP_MEMORY_SHARE);
    for (let first = 0; first < rows;) {
      const pageRows = this.bufferedRows % PAGE_ROWS;
      const taken = this.rowsToTake(vectors, first, Math.min(rows - first, PAGE_ROWS - pageRows));
      this.columns.forEach((column, place) => column.append(vectors[place], first, taken, pageRows === 0));
      first += taken;
      this.bufferedRows += taken;
      if (this.bufferedRows === GROUP_ROWS || this.bufferedBytes >= byteLimit) this.flushRowGroup();
    }
  }

  flushRowGroup(): void {
    if (this.bufferedRows > 0) this.write(() => this.writeRowGroup());
  }

  /** The file is complete and synced when this returns. */
  finish(): { rows: number } {
    for (const column of this.columns) column.keepBestForms();
    const writeRest = () => {
      if (this.bufferedRows > 0) this.writeRowGroup();
      this.writeFooter();
    };
    this.write(writeRest);
    this.file.finish();
    return { rows: this.writtenRows };
  }

  /** Frees its memory and removes its file. */
  abort(): void {
    this.arena.release();
    this.file.abort();
  }

  private get writtenRows(): number {
    return this.groupRows.reduce((sum, rows) => sum + rows, 0);
  }

  private rowsToTake(vectors: readonly Vector[], first: number, rows: number): number {
    const { sumLengths } = kernelsFor(this.arena.memory);
    for (const place of this.slicePlaces) {
      const slices = vectors[place].data + first * WIDTHS.slice;
      while (rows > 1 && sumLengths(slices, rows) > STEP_BYTES) rows >>= 1;
    }
    return rows;
  }

  private write(work: () => void): void {
    try {
      if (this.file.position === 0) this.file.write(Buffer.from(MAGIC));
      work();
    } catch (thrown) {
      throw inFile(thrown, this.path);
    }
  }

  private writeRowGroup(): void {
    const scratch = this.arena.child();
    for (const { buffer, chunks } of this.columns.flatMap((column) => column.forms)) {
      chunks.push(writeChunk(scratch, this.file, this.codec, buffer));
      scratch.release();
      buffer.clear();
    }
    this.groupRows.push(this.bufferedRows);
    this.bufferedRows = 0;
  }

  private writeFooter(): void {
    const { bytes } = fileMetadata(this.columns, this.groupRows, this.writtenRows);
    const length = Buffer.alloc(4);
    length.writeUInt32LE(bytes.length);
    this.file.write(Buffer.concat([bytes, length, Buffer.from(MAGIC)]));
  }
}

function fileMetadata(columns: readonly ColumnWriter[], groupRows: readonly number[], totalRows: number): Encoded {
  const forms = columns.flatMap((column) => column.forms);
  const root = struct({ 4: binary('schema'), 5: i32(columns.length) });
  const rowGroups = groupRows.map((rows, index) => {
    const chunks = forms.map((form) => form.chunks[index]);
    const bytes = chunks.reduce((sum, chunk) => sum + chunk.uncompressedBytes, 0);
    return struct({ 1: list(chunks.map((chunk) => chunk.metadata)), 2: i64(bytes), 3: i64(rows) });
  });
  const marks = Object.values(MarkKey).flatMap((key) => {
    const leaves = forms
      .filter(({ buffer }) => buffer.stored.mark === key)
      .map(({ buffer }) => markOf(buffer.leaf.path));
    return leaves.length > 0 ? struct({ 1: binary(key), 2: binary(`[${leaves.join()}]`) }) : [];
  });
  return struct({
    1: i32(1),
    2: list([root, ...columns.flatMap((column) => column.schemaElements())]),
    3: i64(totalRows),
    4: list(rowGroups),
    5: marks.length > 0 ? list(marks) : undefined,
    6: binary('Bulti'),
    // Every column's bounds follow the order of its type.
    7: list(forms.map(() => struct({ 1: struct() }))),
  });
}
