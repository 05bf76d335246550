import { fillOf } from '../../../catalog/file-columns.js';
import type { FileColumnDefinition, FileIdentity } from '../../../catalog/table.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { Arena } from '../../memory/arena.js';
import type { VectorType } from '../../memory/batch.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { type InputFile, isRemote, openFile } from '../../storage/index.js';
import type { ColumnReader } from '../reader.js';
import { constantReader } from '../value-pieces.js';
import { ChunkReader } from './column-reader.js';
import { inFile } from './errors.js';
import { readFooter, type Footer } from './footer.js';
import type { FlatColumn } from './leaf.js';
import { matchColumn } from './matching.js';
import { NestedReader } from './nested/nested-reader.js';
import { PageStream } from './page-stream.js';
import { PageLoader, unexpectedNull } from './page.js';
import { leavesOf, type ReadableColumn } from './schema.js';

/** Reads some columns of one file, a row group at a time. Nothing is read of a column until a window of it is. */
export class ParquetReader {
  private readonly arena: Arena;
  private readonly footer: Footer;
  private readonly source: InputFile;
  private readonly matches: readonly (ReadableColumn | undefined)[];

  constructor(
    arena: Arena,
    file: FileIdentity,
    private readonly columns: readonly (VectorType & FileColumnDefinition)[],
  ) {
    this.arena = arena.child();
    this.footer = readFooter(file);
    this.source = openFile(file);
    this.matches = columns.map((column) => matchColumn(this.footer, column));
  }

  /** Ends the row group before. */
  openRowGroup(index: number): { rows: number; columns: ColumnReader[] } {
    const { arena, footer } = this;
    const { path } = footer.file;
    const { rows, chunks } = footer.rowGroups[index];
    arena.release();
    if (isRemote(path)) {
      const leaves = this.matches.flatMap((column) =>
        column && 'shape' in column ? leavesOf(column.shape) : (column ?? []),
      );
      this.source.expect(leaves.map(({ leaf }) => ({ position: chunks[leaf].offset, bytes: chunks[leaf].bytes })));
    }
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
        const value = fillOf(wanted);
        if (value === null && rows > 0 && !wanted.nullable) throw inFile(unexpectedNull(), path, wanted.name);
        return constantReader(arena, wanted.type, value);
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
