import type { ColumnDefinition } from '../../../catalog/table.js';
import type { Arena } from '../../memory/arena.js';
import type { Batch } from '../../memory/batch.js';
import { inFile } from './errors.js';
import { Codec, EXACT_INTERVALS_KEY, MAGIC } from './format.js';
import { writeChunk, type WrittenChunk } from './write/chunk-writer.js';
import { ColumnBuffer, PAGE_ROWS } from './write/column-buffer.js';
import { OutputFile } from './write/output-file.js';
import { EXACT_INTERVAL, schemaElement, storedTypes } from './write/stored-type.js';
import { binary, i32, i64, list, struct, type Encoded } from './write/thrift.js';

export type WriterCodec = 'snappy' | 'zstd' | 'gzip' | 'uncompressed';

const GROUP_ROWS = 6 * PAGE_ROWS;
const GROUP_BYTES = 64 << 20;
/** A row group also stays within this share of the slot's memory. */
const GROUP_MEMORY_SHARE = 1 / 6;

/** One way to keep a column, and the chunks written that way. */
interface Form {
  readonly buffer: ColumnBuffer;
  readonly chunks: WrittenChunk[];
}

/** Writes a new file in an existing folder. After an error, only `abort` may be called. */
export class ParquetWriter {
  private readonly arena: Arena;
  private readonly file: OutputFile;
  private readonly codec: number;
  /**
   * By column, the forms that have held all its values so far, best first. A row yet to come may rule the best out, so
   * each is written; the footer then points to the chunks of one. Only intervals have more than one.
   */
  private readonly forms: Form[][];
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
    this.forms = columns.map((column) =>
      storedTypes(column.type).map((stored) => ({ buffer: new ColumnBuffer(this.arena, column, stored), chunks: [] })),
    );
  }

  /** What `flushRowGroup` would free. */
  get bufferedBytes(): number {
    return this.arena.bytes;
  }

  append({ rows, vectors }: Batch): void {
    const byteLimit = Math.min(GROUP_BYTES, this.arena.memory.capacity * GROUP_MEMORY_SHARE);
    for (let first = 0; first < rows;) {
      const pageRows = this.bufferedRows % PAGE_ROWS;
      const taken = Math.min(rows - first, PAGE_ROWS - pageRows);
      this.forms.forEach((forms, place) => {
        for (let index = forms.length - 1; index >= 0; index--) {
          if (forms[index].buffer.append(vectors[place], first, taken, pageRows === 0)) continue;
          forms.splice(index, 1)[0].buffer.clear();
        }
      });
      first += taken;
      this.bufferedRows += taken;
      if (this.bufferedRows === GROUP_ROWS || this.bufferedBytes >= byteLimit) this.flushRowGroup();
    }
  }

  flushRowGroup(): void {
    if (this.bufferedRows > 0) this.write(() => this.writeRowGroup(), { sync: false });
  }

  /** The file is complete and synced when this returns. */
  finish(): { rows: number } {
    for (const forms of this.forms) for (const { buffer } of forms.splice(1)) buffer.clear();
    const writeRest = () => {
      if (this.bufferedRows > 0) this.writeRowGroup();
      this.writeFooter();
    };
    this.write(writeRest, { sync: true });
    return { rows: this.writtenRows };
  }

  /** Frees its memory and removes its file. */
  abort(): void {
    this.arena.release();
    this.file.remove();
  }

  private get writtenRows(): number {
    return this.groupRows.reduce((sum, rows) => sum + rows, 0);
  }

  private write(work: () => void, options: { sync: boolean }): void {
    try {
      this.file.whileOpen(() => {
        if (this.file.position === 0) this.file.write(Buffer.from(MAGIC));
        work();
      }, options);
    } catch (thrown) {
      throw inFile(thrown, this.path);
    }
  }

  private writeRowGroup(): void {
    const scratch = this.arena.child();
    for (const { buffer, chunks } of this.forms.flat()) {
      chunks.push(writeChunk(scratch, this.file, this.codec, buffer));
      scratch.release();
      buffer.clear();
    }
    this.groupRows.push(this.bufferedRows);
    this.bufferedRows = 0;
  }

  private writeFooter(): void {
    const { bytes } = fileMetadata(this.forms.flat(), this.groupRows, this.writtenRows);
    const length = Buffer.alloc(4);
    length.writeUInt32LE(bytes.length);
    this.file.write(Buffer.concat([bytes, length, Buffer.from(MAGIC)]));
  }
}

function fileMetadata(forms: readonly Form[], groupRows: readonly number[], totalRows: number): Encoded {
  const buffers = forms.map((form) => form.buffer);
  const root = struct({ 4: binary('schema'), 5: i32(forms.length) });
  const rowGroups = groupRows.map((rows, index) => {
    const chunks = forms.map((form) => form.chunks[index]);
    const bytes = chunks.reduce((sum, chunk) => sum + chunk.uncompressedBytes, 0);
    return struct({ 1: list(chunks.map((chunk) => chunk.metadata)), 2: i64(bytes), 3: i64(rows) });
  });
  const exact = buffers.filter(({ stored }) => stored === EXACT_INTERVAL).map(({ column }) => column.name);
  return struct({
    1: i32(1),
    2: list([root, ...buffers.map(({ column, stored }) => schemaElement(column, stored))]),
    3: i64(totalRows),
    4: list(rowGroups),
    5:
      exact.length > 0
        ? list([struct({ 1: binary(EXACT_INTERVALS_KEY), 2: binary(JSON.stringify(exact)) })])
        : undefined,
    6: binary('Bulti'),
    // Every column's bounds follow the order of its type.
    7: list(forms.map(() => struct({ 1: struct() }))),
  });
}
