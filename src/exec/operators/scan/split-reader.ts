import { fillOf } from '../../../catalog/file-columns.js';
import type { Value } from '../../../catalog/types/value.js';
import type { Scan, ScanField } from '../../../planner/physical/plan.js';
import type { FileSplit } from '../../executor/task-spec.js';
import type { FileReader, Piece, ScanFormat, WantedColumn } from '../../formats/format.js';
import { PLAIN_PARQUET, scanFormat } from '../../formats/index.js';
import type { ColumnReader } from '../../formats/reader.js';
import { valuePieces } from '../../formats/value-pieces.js';
import type { Batch, Vector } from '../../memory/batch.js';
import { BatchBuffer } from '../../memory/batch-buffer.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import type { OperatorContext } from '../context.js';
import type { CachedRowGroup } from './table-cache.js';

type RowGroup = FileSplit['rowGroups'][number];

function* batchesOf(pieces: Iterable<Piece>, positions: readonly number[]): Generator<Batch> {
  for (const piece of pieces) {
    const readers = positions.map((position) => piece.columns[position]);
    for (let first = 0; first < piece.rows; first += BATCH_ROWS) {
      const rows = Math.min(BATCH_ROWS, piece.rows - first);
      for (const reader of readers) reader.advance(rows);
      yield { rows, vectors: readers.map((reader) => reader.read(ALL_ROWS, rows)) };
    }
  }
}

/** Reads the columns that a scan needs of one file, through the table's format, or from its cache. */
export class SplitReader {
  private readonly format: ScanFormat;
  private readonly wanted: readonly WantedColumn[];
  /** What the format is asked for. */
  private readonly decoded: readonly WantedColumn[];
  private reader: FileReader | undefined;
  private rowGroupName = '';

  constructor(
    private readonly context: OperatorContext,
    private readonly plan: Scan,
    fields: readonly ScanField[],
    private readonly file: FileSplit['file'],
  ) {
    const { fileColumns, cache, format = PLAIN_PARQUET } = plan;
    this.format = scanFormat(format.name);
    this.wanted = fields.map(({ id, nullable, stored: place = 0 }) => ({ ...fileColumns[place], id, nullable, place }));
    // Which rows such a format gives, and in what pieces, may depend on the columns, so a cache takes all at once.
    this.decoded =
      cache && !this.format.isColumnar
        ? fileColumns.map(({ name, type, notNull }, place) => ({ id: -1, name, type, nullable: !notNull, place }))
        : this.wanted;
    context.arena.onRelease(() => this.close());
  }

  /** The pieces last no longer than `held`. */
  pieces(held: OperatorContext, rowGroup: RowGroup): Iterable<Piece> {
    const { cache } = this.plan;
    const { file, wanted } = this;
    if (file.held) {
      const { held: values } = file;
      const valuesOf = (column: WantedColumn) =>
        Object.hasOwn(values, column.name) ? values[column.name] : Array<Value>(rowGroup.rows).fill(fillOf(column));
      return [valuePieces(held, { columns: wanted, file })(wanted.map(valuesOf), rowGroup.rows)];
    }
    if (!cache || this.decoded.length === 0) return this.decode(rowGroup);
    const chunks = held.task.tableCache.open(held, cache, this.toCache(rowGroup));
    return this.cachedPieces(held, chunks);
  }

  close(): void {
    const { reader } = this;
    this.reader = undefined;
    reader?.close();
  }

  private decode({ index, detail }: RowGroup): Iterable<Piece> {
    const { context, plan, file } = this;
    this.rowGroupName = `${index} ${file.path}`;
    context.metrics.malformed?.delete(this.rowGroupName);
    this.reader ??= this.format.open(context, {
      file,
      options: (plan.format ?? PLAIN_PARQUET).options,
      tableColumns: plan.fileColumns,
      columns: this.decoded,
      filters: plan.cache ? [] : plan.filters,
      readsEveryRowGroup: !context.task.settings['spark.sql.parquet.filterPushdown'],
      environment: context.environment,
      checkCancelled: () => context.task.checkCancelled(),
      countMalformed: (rows) => {
        const counts = (context.metrics.malformed ??= new Map<string, number>());
        counts.set(this.rowGroupName, rows + (counts.get(this.rowGroupName) ?? 0));
      },
    });
    return this.reader.pieces(index, detail);
  }

  private toCache(rowGroup: RowGroup): CachedRowGroup {
    const { path, size, modified, etag, revision } = this.file;
    const name = JSON.stringify([path, size, modified, etag, revision, rowGroup.index]);
    const nameOf = (columns: readonly WantedColumn[]): string =>
      JSON.stringify(columns.map(({ name, type, fill }) => [name, type, fill]));
    if (!this.format.isColumnar) {
      // Text without an offset is read in the session's time zone.
      const part = {
        name: `${this.context.environment.timeZone} ${nameOf(this.decoded)}`,
        fields: this.decoded,
        decode: () => batchesOf(this.decode(rowGroup), [...this.decoded.keys()]),
      };
      return { name, parts: [part] };
    }
    let pieces: Piece[] | undefined;
    const parts = this.wanted.map((column, position) => ({
      name: nameOf([column]),
      fields: [column],
      decode: () => batchesOf((pieces ??= [...this.decode(rowGroup)]), [position]),
    }));
    return { name, parts };
  }

  private *cachedPieces(held: OperatorContext, chunks: readonly (readonly Batch[])[]): Generator<Piece> {
    const buffer = new BatchBuffer(held, this.wanted);
    let window = 0;
    const vectorOf = ({ place }: WantedColumn, position: number): Vector =>
      this.format.isColumnar ? chunks[position][window].vectors[0] : chunks[0][window].vectors[place];
    const columns = this.wanted.map((column, position): ColumnReader => ({
      advance() {},
      read(selection, count) {
        const cached = vectorOf(column, position);
        // It may have been cached while other files of the table had NULLs in this column.
        const vector = column.nullable ? cached : { data: cached.data, validity: 0 };
        return count === chunks[0][window].rows ? vector : buffer.gatherOne(position, vector, selection, count);
      },
      dictionaryWindow: () => undefined,
    }));
    for (; window < chunks[0].length; window++) yield { rows: chunks[0][window].rows, columns };
  }
}
