import { fillOf } from '../../../catalog/tables/file-columns.js';
import type { FileColumnDefinition, FileIdentity } from '../../../catalog/tables/table.js';
import { widthOf } from '../../../catalog/types/storage.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { Arena } from '../../memory/arena.js';
import type { VectorType } from '../../memory/batch.js';
import { BATCH_ROWS, WINDOW_ROWS } from '../../memory/layout.js';
import { type InputFile, isRemote, openFile } from '../../storage/index.js';
import { unexpectedNull } from '../errors.js';
import type { Piece } from '../format.js';
import { constantReader } from '../value-pieces.js';
import { ChunkReader } from './chunk-reader.js';
import { conversionOf } from './values/convert.js';
import { inFile } from './errors.js';
import { readFooter, type Chunk, type Footer } from './metadata/footer.js';
import { kernelsFor } from '../binary/kernels.js';
import type { FlatColumn } from './metadata/leaf.js';
import { matchColumn } from './metadata/matching.js';
import { NestedReader } from './nested/nested-reader.js';
import { hasIntegerBounds, PageIndex } from './metadata/page-index.js';
import { PageLoader } from './pages/page-loader.js';
import { PageStream } from './pages/page-stream.js';
import type { Decoding } from './values/page-values.js';
import { leavesOf, type ReadableColumn } from './metadata/schema.js';
import { Scratch } from './values/scratch.js';

/** The pages under a window are all held at once, so a wide one may take only this share of the slot's memory. */
const WINDOW_SHARE = 1 / 32;

/** Reads some columns of one file, a row group at a time. Nothing is read of a column until a window of it is. */
export class ParquetReader {
  private readonly arena: Arena;
  private readonly groupArena: Arena;
  private readonly footer: Footer;
  private readonly source: InputFile;
  private readonly matches: readonly (ReadableColumn | undefined)[];
  private readonly temporary: Scratch;
  /** By the place of a flat column. */
  private readonly decodings: Decoding[] = [];

  constructor(
    arena: Arena,
    file: FileIdentity,
    private readonly columns: readonly (VectorType & FileColumnDefinition)[],
    private readonly options = { usesPageIndex: true },
  ) {
    this.arena = arena.child();
    this.groupArena = this.arena.child();
    this.temporary = new Scratch(this.arena);
    this.footer = readFooter(file);
    this.source = openFile(file);
    this.matches = columns.map((column) => matchColumn(this.footer, column));
  }

  /** Ends the row group before. */
  openRowGroup(index: number): Piece {
    const { groupArena: arena, footer } = this;
    const { path } = footer.file;
    const { rows, chunks } = footer.rowGroups[index];
    arena.release();
    if (isRemote(path)) {
      const leaves = this.matches.flatMap((column) =>
        column && 'shape' in column ? leavesOf(column.shape) : (column ?? []),
      );
      this.source.expect(leaves.map(({ leaf }) => ({ position: chunks[leaf].offset, bytes: chunks[leaf].bytes })));
    }
    const loaderOf = (column: FlatColumn, decoding: Decoding): PageLoader => {
      const chunk = chunks[column.leaf];
      return new PageLoader(arena, new PageStream(arena, this.source, chunk, footer.dataEnd), chunk, column, decoding);
    };
    const openLeaf = (column: FlatColumn, type: SqlType) => ({
      loader: loaderOf(column, this.decodingOf(arena, column, type)),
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
      const decoding = (this.decodings[place] ??= this.decodingOf(this.arena, column, wanted.type));
      const pageIndex = this.pageIndexOf(chunks[column.leaf], column, wanted.type);
      return new ChunkReader(arena, loaderOf(column, decoding), pageIndex, wanted.nullable, {
        path,
        column: column.name,
      });
    });
    return { rows, columns, windowRows: this.windowRows(chunks, rows) };
  }

  close(): void {
    this.arena.release();
    this.source.close();
  }

  private decodingOf(arena: Arena, column: FlatColumn, wanted: SqlType): Decoding {
    return {
      kernels: kernelsFor(arena.memory),
      convert: conversionOf(arena.memory, column, wanted),
      width: widthOf(wanted),
      results: new Scratch(arena),
      temporary: this.temporary,
    };
  }

  /** One window has the bounds of the row group, and a remote chunk is on its way whole. */
  private pageIndexOf({ pageIndex, values }: Chunk, column: FlatColumn, wanted: SqlType): PageIndex | undefined {
    const { file, ordered, dataEnd } = this.footer;
    if (!pageIndex || !this.options.usesPageIndex || values <= WINDOW_ROWS || isRemote(file.path)) return undefined;
    if (!ordered[column.leaf] || !hasIntegerBounds(wanted)) return undefined;
    return new PageIndex(this.source, dataEnd, pageIndex, column, wanted);
  }

  private windowRows(chunks: readonly Chunk[], rows: number): number {
    let bytes = 0;
    for (const column of this.matches) {
      if (column && 'shape' in column) return BATCH_ROWS;
      // Text that shares prefixes grows beyond its pages.
      if (column) bytes += Math.max(chunks[column.leaf].uncompressedBytes, chunks[column.leaf].textBytes ?? 0);
    }
    return bytes * WINDOW_ROWS <= rows * WINDOW_SHARE * this.arena.memory.capacity ? WINDOW_ROWS : BATCH_ROWS;
  }
}
