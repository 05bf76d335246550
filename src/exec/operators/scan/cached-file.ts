import type { FileSplit } from '../../executor/task-spec.js';
import type { Piece, WantedColumn } from '../../formats/format.js';
import type { Batch } from '../../memory/batch.js';
import { ALL_ROWS, BATCH_ROWS, WINDOW_ROWS } from '../../memory/layout.js';
import type { OperatorContext } from '../context.js';
import { SegmentReader } from './segments/segment-reader.js';
import type { CachedTable } from './table-cache.js';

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

const nameOf = (columns: readonly WantedColumn[]): string =>
  JSON.stringify(columns.map(({ name, type, fill }) => [name, type, fill]));

/** Reads some columns of one file from the slot's cache, and puts there what is missing. */
export class CachedFile {
  private readonly path: string;
  private readonly name: string;
  private readonly parts: readonly { name: string; fields: readonly WantedColumn[]; positions: number[] }[];
  private readonly readers: SegmentReader[];

  /** `together` is all the columns of a format that cannot read each alone. */
  constructor(
    context: OperatorContext,
    private readonly table: CachedTable,
    { path, size, modified, etag, revision }: FileSplit['file'],
    private readonly wanted: readonly WantedColumn[],
    private readonly together: readonly WantedColumn[] | undefined,
  ) {
    this.path = path;
    this.name = JSON.stringify([path, size, modified, etag, revision]);
    // Text without an offset is read in the session's time zone.
    this.parts = together
      ? [
          {
            name: `${context.environment.timeZone} ${nameOf(together)}`,
            fields: together,
            positions: [...together.keys()],
          },
        ]
      : wanted.map((column, position) => ({ name: nameOf([column]), fields: [column], positions: [position] }));
    this.readers = wanted.map(({ type }) => new SegmentReader(context, type));
  }

  /** The pieces last no longer than `held`. */
  *pieces(held: OperatorContext, rowGroup: number, decode: () => Iterable<Piece>): Generator<Piece> {
    const { readers, together, wanted } = this;
    let decoded: Iterable<Piece> | undefined;
    const chunks = this.parts.map(({ name, fields, positions }) =>
      held.task.tableCache.open(held, this.table, {
        name: `${this.name} ${rowGroup} ${name}`,
        fields,
        decode: () => batchesOf((decoded ??= together ? decode() : [...decode()]), positions),
      }),
    );
    (held.metrics.cacheReads ??= { key: this.table.key, rowGroups: [] }).rowGroups.push([this.path, rowGroup]);
    if (!decoded) held.metrics.rowGroupsCached++;
    for (let window = 0; window < chunks[0].length; window++) {
      for (let i = 0; i < readers.length; i++)
        readers[i].moveTo(together ? chunks[0][window][wanted[i].place] : chunks[i][window][0]);
      yield { rows: chunks[0][window][0].rows, columns: readers, windowRows: WINDOW_ROWS };
    }
  }
}
