import { fillOf } from '../../../catalog/tables/file-columns.js';
import type { FileColumnDefinition, FileIdentity } from '../../../catalog/tables/table.js';
import { widthOf } from '../../../catalog/types/storage.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { Arena } from '../../memory/arena.js';
import type { VectorType } from '../../memory/batch.js';
import { BATCH_ROWS, WINDOW_ROWS } from '../../memory/layout.js';
import { type InputFile, isRemote, openFile } from '../../storage/index.js';
import { kernelsFor } from '../binary/kernels.js';
import { unexpectedNull } from '../errors.js';
import type { Piece } from '../format.js';
import type { ColumnReader } from '../reader.js';
import { constantReader } from '../value-pieces.js';
import { ChunkReader } from './chunk-reader.js';
import { inFile } from './errors.js';
import { mayHoldAny } from './metadata/bloom-filter.js';
import { type Chunk, type Footer, readFooter, type RowGroup } from './metadata/footer.js';
import type { FlatColumn } from './metadata/leaf.js';
import { matchColumn } from './metadata/matching.js';
import { hasIntegerBounds, PageIndex } from './metadata/page-index.js';
import type { Probe } from './metadata/probes.js';
import { leavesOf, type NestedColumn, type ReadableColumn } from './metadata/schema.js';
import { NestedReader } from './nested/nested-reader.js';
import { PageLoader } from './pages/page-loader.js';
import { PageStream } from './pages/page-stream.js';
import { conversionOf } from './values/convert.js';
import type { Decoding } from './values/page-values.js';
import { Scratch } from './values/scratch.js';

/** The pages under a window are all held at once, so it may take only this share of the slot's memory. */
const WINDOW_SHARE = 1 / 32;
/** Such a dictionary shows what its chunk lacks as cheaply as a Bloom filter does. */
const SMALL_DICTIONARY_BYTES = 1024;

/** Reads some columns of one file, a row group at a time. Nothing is read of a column until a window of it is. */
export class ParquetReader {
  private readonly arena: Arena;
  private readonly groupArena: Arena;
  readonly footer: Footer;
  private readonly source: InputFile;
  private readonly matches: readonly (ReadableColumn | undefined)[];
  /** Those of the matches. */
  private readonly leaves: readonly number[];
  private readonly isNested: boolean;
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
    const leaves = this.matches.flatMap((column) =>
      column && 'shape' in column ? leavesOf(column.shape) : (column ?? []),
    );
    this.leaves = leaves.map(({ leaf }) => leaf);
    this.isNested = leaves.some(({ levels }) => levels);
  }

  /** Whether a row group's Bloom filters show that it has no row for one of the probes. */
  rulesOut(index: number, probes: readonly Probe[]): boolean {
    const { file, rowGroups, dataEnd } = this.footer;
    // Each look at a remote filter would be a request, and one after another.
    if (isRemote(file.path)) return false;
    return probes.some(({ column, hashes }) => {
      const { bloomOffset, dictionaryBytes } = rowGroups[index].chunks[column.leaf];
      if (!bloomOffset || (dictionaryBytes > 0 && dictionaryBytes < SMALL_DICTIONARY_BYTES)) return false;
      try {
        return !mayHoldAny(this.source, dataEnd, bloomOffset, hashes);
      } catch (thrown) {
        throw inFile(thrown, file.path, column.name);
      }
    });
  }

  /** Ends the row group before. */
  openRowGroup(index: number): Piece {
    const group = this.footer.rowGroups[index];
    const { rows, chunks } = group;
    this.groupArena.release();
    if (isRemote(this.footer.file.path)) {
      this.source.expect(this.leaves.map((leaf) => ({ position: chunks[leaf].offset, bytes: chunks[leaf].bytes })));
    }
    const columns: ColumnReader[] = [];
    for (let place = 0; place < this.columns.length; place++) columns.push(this.readerOf(place, group));
    return { rows, columns, windowRows: this.windowRows(group) };
  }

  close(): void {
    this.arena.release();
    this.source.close();
  }

  private readerOf(place: number, group: RowGroup): ColumnReader {
    const wanted = this.columns[place];
    const column = this.matches[place];
    const { path } = this.footer.file;
    if (!column) {
      const value = fillOf(wanted);
      if (value === null && group.rows > 0 && !wanted.nullable) throw inFile(unexpectedNull(), path, wanted.name);
      return constantReader(this.groupArena, wanted.type, value);
    }
    if ('shape' in column) return this.nestedReader(column, wanted, group);
    const chunk = group.chunks[column.leaf];
    const decoding = (this.decodings[place] ??= this.decodingOf(this.arena, column, wanted.type));
    const pageIndex = this.pageIndexOf(chunk, column, wanted.type);
    return new ChunkReader(this.arena.memory, this.loaderOf(chunk, column, decoding), pageIndex, wanted.nullable, path);
  }

  private nestedReader(
    column: NestedColumn,
    wanted: VectorType & FileColumnDefinition,
    { rows, chunks }: RowGroup,
  ): ColumnReader {
    const arena = this.groupArena;
    const openLeaf = (leaf: FlatColumn, type: SqlType) => ({
      loader: this.loaderOf(chunks[leaf.leaf], leaf, this.decodingOf(arena, leaf, type)),
      entries: chunks[leaf.leaf].values,
    });
    return new NestedReader(arena, { path: this.footer.file.path, rows, openLeaf }, column, wanted);
  }

  private loaderOf(chunk: Chunk, column: FlatColumn, decoding: Decoding): PageLoader {
    const stream = new PageStream(this.groupArena, decoding.kernels, this.source, chunk, this.footer.dataEnd);
    return new PageLoader(this.groupArena, stream, chunk, column, decoding);
  }

  private decodingOf(arena: Arena, column: FlatColumn, wanted: SqlType): Decoding {
    return {
      kernels: kernelsFor(arena.memory),
      convert: conversionOf(arena.memory, column, wanted),
      width: widthOf(wanted),
      results: new Scratch(arena),
      codes: new Scratch(arena),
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

  private windowRows({ rows, chunks }: RowGroup): number {
    let bytes = 1;
    for (let i = 0; i < this.leaves.length; i++) {
      const chunk = chunks[this.leaves[i]];
      // Text that shares prefixes, or has a dictionary, grows beyond its pages.
      bytes += Math.max(chunk.uncompressedBytes, chunk.textBytes ?? 0);
    }
    const fitting = (rows * WINDOW_SHARE * this.arena.memory.capacity) / bytes;
    return fitting >= WINDOW_ROWS && !this.isNested ? WINDOW_ROWS : Math.max(1, Math.min(fitting, BATCH_ROWS)) | 0;
  }
}
