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
import type { FlatColumn, Levels } from './leaf.js';
import { flagLevel, unpackLevels } from './nested/levels.js';
import { PageCodes } from './page-codes.js';
import type { PageHeader, PageStream } from './page-stream.js';

export type Dictionary = DictionaryWindow['dictionary'];

/** For a leaf of a nested column, a byte per row each; otherwise 0. The rows of such a leaf are its entries. */
interface PageLevels {
  readonly definitions: number;
  readonly repetitions: number;
}

interface Presence extends PageLevels {
  readonly validity: number;
  readonly present: number;
}

const NO_LEVELS: PageLevels = { definitions: 0, repetitions: 0 };

/** A data page in memory. Plain values are ready for a batch; codes stay packed until a window needs them. */
export interface Page extends PageLevels {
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
    private readonly chunk: { readonly codec: number; readonly values: number },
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
      ensure(this.nextRow <= this.chunk.values, 'its pages have more rows than their row group');
      if (this.nextRow > row) return this.loadPage(header, this.nextRow - header.count);
    }
  }

  private loadPage(header: PageHeader, firstRow: number): Page {
    const arena = this.arena.child();
    const kernels = kernelsFor(arena.memory);
    const rows = header.count;
    const { validity, present, body, definitions, repetitions } = this.readPage(header, arena);
    if (present < rows && !this.wanted.nullable) throw unexpectedNull();
    const page = { arena, firstRow, endRow: firstRow + rows, validity, definitions, repetitions };
    if (isDictionaryEncoding(header.encoding)) {
      const codes = new PageCodes(arena, body, validity, present > 0 ? this.dictionary.size : 0);
      return { ...page, data: 0, codes };
    }
    const values = this.readValues(arena, header.encoding, body, present);
    if (!validity) return { ...page, data: values, codes: undefined };
    const width = widthOf(this.wanted.type);
    const data = arena.allocate(rows * width);
    kernels.spread(values, width, validity, rows, 0, data);
    return { ...page, data, codes: undefined };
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
  private readPage(header: PageHeader, arena: Arena): Presence & { body: Span } {
    const stored = this.stream.readBody(header, arena);
    const levelBytes = header.repetitionBytes + header.definitionBytes;
    ensure(levelBytes <= Math.min(header.storedBytes, header.uncompressedBytes), 'a page is shorter than its levels');
    const levels = { start: stored.start + header.repetitionBytes, end: stored.start + levelBytes };
    const codec = header.isCompressed ? this.chunk.codec : Codec.uncompressed;
    let body = decompress(arena, codec, { start: levels.end, end: stored.end }, header.uncompressedBytes - levelBytes);

    /** A version 1 page has its levels at the start of its body. */
    const runsOf = (greatest: number, encoding: number, inVersion2: Span): Span => {
      if (greatest === 0 || header.type !== PageType.data) return inVersion2;
      if (encoding !== Encoding.rle) throw notSupported('the BIT_PACKED encoding of levels');
      const runs = lengthPrefixed(arena, body);
      body = { start: runs.end, end: body.end };
      return runs;
    };
    const { count } = header;
    const { optional, levels: greatest } = this.column;
    let nulls: Presence = { ...NO_LEVELS, validity: 0, present: count };
    if (header.type !== PageType.dictionary && greatest) {
      const repeats = runsOf(greatest.repetition, header.repetitionEncoding, {
        start: stored.start,
        end: levels.start,
      });
      nulls = decodeNestedLevels(
        arena,
        greatest,
        repeats,
        runsOf(greatest.definition, header.definitionEncoding, levels),
        count,
      );
    } else if (header.type !== PageType.dictionary && optional) {
      nulls = { ...NO_LEVELS, ...decodeLevels(arena, runsOf(1, header.definitionEncoding, levels), count) };
    }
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

function decodeNestedLevels(arena: Arena, greatest: Levels, repeats: Span, defined: Span, count: number): Presence {
  const repetitions = unpackLevels(arena, repeats, greatest.repetition, count);
  const definitions = unpackLevels(arena, defined, greatest.definition, count);
  const validity = flagLevel(arena, definitions, greatest.definition, count);
  const present = kernelsFor(arena.memory).countOnes(validity, count);
  return { definitions, repetitions, validity: present < count ? validity : 0, present };
}
