import type { FileIdentity } from '../../../catalog/table.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { Arena } from '../../memory/arena.js';
import type { VectorType } from '../../memory/batch.js';
import { BATCH_ROWS, ZEROS } from '../../memory/layout.js';
import type { ColumnReader } from '../reader.js';
import { ChunkReader } from './column-reader.js';
import { inFile } from './errors.js';
import { readFooter, type Footer } from './footer.js';
import type { FlatColumn } from './leaf.js';
import { matchColumn } from './matching.js';
import { NestedReader } from './nested/nested-reader.js';
import { PageStream } from './page-stream.js';
import { PageLoader, unexpectedNull } from './page.js';
import type { ReadableColumn } from './schema.js';
import { SourceFile } from './source-file.js';

/** For a column that the file lacks. */
const ONLY_NULLS: ColumnReader = {
  advance: () => undefined,
  read: () => ({ data: ZEROS, validity: ZEROS }),
  dictionaryWindow: () => undefined,
};

/** Reads some columns of one file, a row group at a time. Nothing is read of a column until a window of it is. */
export class ParquetReader {
  private readonly arena: Arena;
  private readonly footer: Footer;
  private readonly source: SourceFile;
  private readonly matches: readonly (ReadableColumn | undefined)[];

  constructor(
    arena: Arena,
    file: FileIdentity,
    private readonly columns: readonly (VectorType & { name: string })[],
  ) {
    this.arena = arena.child();
    this.footer = readFooter(file);
    this.source = new SourceFile(file);
    this.matches = columns.map((column) => matchColumn(this.footer, column));
  }

  /** Ends the row group before. */
  openRowGroup(index: number): { rows: number; columns: ColumnReader[] } {
    const { arena, footer } = this;
    const { path } = footer.file;
    const { rows, chunks } = footer.rowGroups[index];
    arena.release();
    const scratch = arena.allocate(BATCH_ROWS * 4);
    const loaderOf = (column: FlatColumn, wanted: VectorType): PageLoader => {
      const chunk = chunks[column.leaf];
      return new PageLoader(arena, new PageStream(this.source, chunk, footer.dataEnd), chunk, column, wanted);
    };
    const openLeaf = (column: FlatColumn, type: SqlType) => ({
      loader: loaderOf(column, { type, nullable: true }),
      entries: chunks[column.leaf].values,
    });
    const columns = this.columns.map((wanted, place) => {
      const column = this.matches[place];
      if (!column) {
        if (rows > 0 && !wanted.nullable) throw inFile(unexpectedNull(), path, wanted.name);
        return ONLY_NULLS;
      }
      if ('shape' in column) return new NestedReader(arena, { path, rows, openLeaf }, column, wanted);
      return new ChunkReader(arena, loaderOf(column, wanted), wanted.type, scratch, { path, column: column.name });
    });
    return { rows, columns };
  }

  close(): void {
    this.arena.release();
    this.source.close();
  }
}
