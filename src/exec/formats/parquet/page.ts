import { widthOf } from '../../../catalog/types/storage.js';
import type { Arena } from '../../memory/arena.js';
import type { VectorType } from '../../memory/batch.js';
import type { DictionaryWindow } from '../reader.js';
import { convertValues } from './convert.js';
import { decodeBitRuns, decodeValues, lengthPrefixed } from './decode.js';
import { decompress } from './decompress.js';
import { ensure, FileFault, notSupported } from './errors.js';
import { Codec, Encoding, isDictionaryEncoding, PageType } from './format.js';
import { kernelsFor, type Span } from './kernels.js';
import { PageCodes } from './page-codes.js';
import type { PageHeader, PageStream } from './page-stream.js';
import type { FlatColumn } from './schema.js';

export type Dictionary = DictionaryWindow['dictionary'];

/** A data page in memory. Plain values are ready for a batch; codes stay packed until a window needs them. */
export interface Page {
  readonly arena: Arena;
  readonly firstRow: number;
  readonly endRow: number;
  /** A byte per row, or 0 if it has no NULLs. */
  readonly validity: number;
  /** A value per row, unless it has `codes`. */
  readonly data: number;
  readonly codes: PageCodes | undefined;
}

export const unexpectedNull = (): FileFault => new FileFault('it holds a NULL where none is allowed', '23502');

/** Decodes the pages of one column chunk, in order. */
export class PageLoader {
  private dictionaryHeader: PageHeader | undefined;
  private loadedDictionary: Dictionary | undefined;
  private nextRow = 0;

  constructor(
    private readonly arena: Arena,
    private readonly stream: PageStream,
    private readonly chunk: { readonly codec: number; readonly rows: number },
    private readonly column: FlatColumn,
    private readonly wanted: VectorType,
  ) {}

  /** Its entries are followed by a zero one, which stands for NULL. */
  get dictionary(): Dictionary {
    return (this.loadedDictionary ??= this.loadDictionary());
  }

  /** Skips the pages that end before `row`. */
  pageAt(row: number): Page {
    for (;;) {
      const header = this.stream.next();
      if (header.type === PageType.dictionary) {
        ensure(!this.dictionaryHeader, 'it has two dictionaries');
        this.dictionaryHeader = header;
        continue;
      }
      this.nextRow += header.count;
      ensure(this.nextRow <= this.chunk.rows, 'its pages have more rows than their row group');
      if (this.nextRow > row) return this.loadPage(header, this.nextRow - header.count);
    }
  }

  private loadPage(header: PageHeader, firstRow: number): Page {
    const arena = this.arena.child();
    const kernels = kernelsFor(arena.memory);
    const rows = header.count;
    const { validity, present, body } = this.readPage(header, arena);
    if (present < rows && !this.wanted.nullable) throw unexpectedNull();
    const endRow = firstRow + rows;
    if (isDictionaryEncoding(header.encoding)) {
      const codes = new PageCodes(arena, body, validity, present > 0 ? this.dictionary.size : 0);
      return { arena, firstRow, endRow, validity, data: 0, codes };
    }
    const values = this.readValues(arena, header.encoding, body, present);
    if (!validity) return { arena, firstRow, endRow, validity, data: values, codes: undefined };
    const width = widthOf(this.wanted.type);
    const data = arena.allocate(rows * width);
    kernels.spread(values, width, validity, rows, 0, data);
    return { arena, firstRow, endRow, validity, data, codes: undefined };
  }

  private loadDictionary(): Dictionary {
    const { arena, dictionaryHeader: header } = this;
    const width = widthOf(this.wanted.type);
    // A chunk of NULLs alone may go without one.
    if (!header) return { data: arena.allocateZeroed(width), size: 0 };
    const { body } = this.readPage(header, arena);
    const encoding = header.encoding === Encoding.plainDictionary ? Encoding.plain : header.encoding;
    const values = this.readValues(arena, encoding, body, header.count);
    const data = arena.allocate((header.count + 1) * width);
    arena.memory.copy(data, values, header.count * width);
    arena.memory.fill(data + header.count * width, 0, width);
    return { data, size: header.count };
  }

  private readValues(arena: Arena, encoding: number, body: Span, count: number): number {
    const decoded = decodeValues(arena, this.column, encoding, body, count);
    return convertValues(arena, this.column, this.wanted.type, decoded, count);
  }

  /** Reads a page as far as the start of its values. */
  private readPage(header: PageHeader, arena: Arena): { validity: number; present: number; body: Span } {
    const stored = this.stream.readBody(header, arena);
    const levelBytes = header.repetitionBytes + header.definitionBytes;
    ensure(levelBytes <= Math.min(header.storedBytes, header.uncompressedBytes), 'a page is shorter than its levels');
    let levels = { start: stored.start + header.repetitionBytes, end: stored.start + levelBytes };
    const codec = header.isCompressed ? this.chunk.codec : Codec.uncompressed;
    let body = decompress(arena, codec, { start: levels.end, end: stored.end }, header.uncompressedBytes - levelBytes);

    const hasLevels = this.column.optional && header.type !== PageType.dictionary;
    if (hasLevels && header.type === PageType.data) {
      if (header.levelEncoding !== Encoding.rle) throw notSupported('the BIT_PACKED encoding of levels');
      levels = lengthPrefixed(arena, body);
      body = { start: levels.end, end: body.end };
    }
    const nulls = hasLevels ? decodeLevels(arena, levels, header.count) : { validity: 0, present: header.count };
    if (body.start < stored.start || body.start > stored.end) arena.free(stored.start);
    return { ...nulls, body };
  }
}

function decodeLevels(arena: Arena, levels: Span, rows: number): { validity: number; present: number } {
  const kernels = kernelsFor(arena.memory);
  if (kernels.isRunOfOnes(levels.start, levels.end, rows)) return { validity: 0, present: rows };
  const validity = decodeBitRuns(arena, levels, rows);
  const present = kernels.countOnes(validity, rows);
  return { validity: present < rows ? validity : 0, present };
}
