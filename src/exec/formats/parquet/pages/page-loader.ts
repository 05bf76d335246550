import type { Arena } from '../../../memory/arena.js';
import type { Span } from '../../binary/kernels.js';
import { ensure, notSupported, unexpectedNull } from '../../errors.js';
import type { DictionaryWindow } from '../../reader.js';
import { Codec, Encoding, isDictionaryEncoding, PageType } from '../format.js';
import type { Chunk } from '../metadata/footer.js';
import type { FlatColumn } from '../metadata/leaf.js';
import { type PageLevels, unpackLevels } from '../nested/levels.js';
import { decodeValues, lengthPrefixed } from '../values/decode.js';
import { PageCodes } from '../values/page-codes.js';
import { CodedValues, type Decoding, type PageValues, PlainValues } from '../values/page-values.js';
import { Scratch } from '../values/scratch.js';
import { Body } from './body.js';
import { Page } from './page.js';
import type { PageHeader } from './page-header.js';
import type { PageStream } from './page-stream.js';
import { Presence } from './presence.js';

type Dictionary = DictionaryWindow['dictionary'];

/** A page whose header has been read. The rows of a nested column's leaf are its entries. */
export interface PagePlace {
  readonly header: PageHeader;
  readonly firstRow: number;
  readonly endRow: number;
  /** For its reader to keep, once any of its rows has been asked for. */
  opened: Page | undefined;
}

export interface NestedPage extends PageLevels {
  readonly arena: Arena;
  readonly values: PageValues;
}

/** The runs of a page's levels, and then its values from `valuesStart` on. */
interface PageParts {
  readonly repetitions: Span;
  readonly definitions: Span;
  readonly body: Body;
  readonly valuesStart: number;
}

/** Finds the pages of one column chunk in order, and opens those that are asked for, each in an arena of its own. */
export class PageLoader {
  private dictionaryHeader: PageHeader | undefined;
  private loadedDictionary: Dictionary | undefined;
  private nextRow = 0;

  constructor(
    private readonly arena: Arena,
    private readonly stream: PageStream,
    private readonly chunk: Chunk,
    readonly column: FlatColumn,
    readonly decoding: Decoding,
  ) {}

  /** Its entries are followed by a zero one, which stands for NULL. */
  get dictionary(): Dictionary {
    return (this.loadedDictionary ??= this.loadDictionary());
  }

  /** Skips the pages that end before `row`. */
  findPage(row: number): PagePlace {
    for (;;) {
      const header = this.stream.next();
      if (header.type === PageType.dictionary) {
        ensure(!this.dictionaryHeader, 'it has two dictionaries');
        this.dictionaryHeader = header;
        continue;
      }
      this.nextRow += header.count;
      ensure(this.nextRow <= this.chunk.values, 'its pages have more rows than their row group');
      if (this.nextRow > row)
        return { header, firstRow: this.nextRow - header.count, endRow: this.nextRow, opened: undefined };
    }
  }

  openFlat(header: PageHeader, nullable: boolean): Page {
    const { decoding } = this;
    const { optional } = this.column;
    const arena = this.arena.child();
    const rows = header.count;
    const parts = this.readParts(arena, header, false, optional);
    const { definitions } = parts;
    const isFull = !optional || decoding.kernels.isRunOfOnes(definitions.start, definitions.end, rows);
    const presence = isFull ? undefined : new Presence(arena, definitions, rows);
    const count = presence?.valuesBefore(rows) ?? rows;
    if (count < rows && !nullable) throw unexpectedNull();
    return new Page(arena, decoding, count < rows ? presence : undefined, this.valuesOf(arena, header, parts, count));
  }

  openNested(header: PageHeader): NestedPage {
    const arena = this.arena.child();
    const greatest = this.column.levels ?? { repetition: 0, definition: 0 };
    const parts = this.readParts(arena, header, greatest.repetition > 0, greatest.definition > 0);
    const levels = unpackLevels(arena, parts, greatest, header.count);
    return { ...levels, arena, values: this.valuesOf(arena, header, parts, levels.valueCount) };
  }

  private valuesOf(
    arena: Arena,
    { encoding }: PageHeader,
    { body, valuesStart }: PageParts,
    count: number,
  ): PageValues {
    const { decoding } = this;
    if (!isDictionaryEncoding(encoding)) {
      return new PlainValues(decoding, decodeValues(arena, this.column, encoding, body, valuesStart, count));
    }
    const { dictionary } = this;
    body.reach(body.end);
    const width = valuesStart < body.end ? arena.memory.bytes[valuesStart] : 0;
    const runs = { start: valuesStart + 1, end: body.end };
    const codes = new PageCodes(arena, runs, width, count, dictionary.size, 'a code lies outside its dictionary');
    return new CodedValues(decoding, codes, dictionary);
  }

  private loadDictionary(): Dictionary {
    const { arena, dictionaryHeader: header } = this;
    const { convert, width } = this.decoding;
    // A chunk of NULLs alone may go without one.
    if (!header) return { data: arena.allocateZeroed(width), size: 0 };
    const { count } = header;
    const { body, valuesStart } = this.readParts(arena, header, false, false);
    const encoding = header.encoding === Encoding.plainDictionary ? Encoding.plain : header.encoding;
    const stored = decodeValues(arena, this.column, encoding, body, valuesStart, count);
    stored.reach(count);
    const values = convert(stored.at, count, new Scratch(arena));
    // Values that were decompressed or converted have slack after them, which holds the zero entry.
    const data = body.isAllocated || values !== valuesStart ? values : arena.allocate(count * width);
    if (data !== values) arena.memory.copy(data, values, count * width);
    arena.memory.fill(data + count * width, 0, width);
    return { data, size: count };
  }

  private readParts(arena: Arena, header: PageHeader, repeats: boolean, defines: boolean): PageParts {
    const levelBytes = header.repetitionBytes + header.definitionBytes;
    ensure(levelBytes <= Math.min(header.storedBytes, header.uncompressedBytes), 'a page is shorter than its levels');
    const stored = this.stream.readBody(header, arena);
    const codec = header.isCompressed ? this.chunk.codec : Codec.uncompressed;
    const input = { start: stored.start + levelBytes, end: stored.end };
    const spent = stored.isAllocated && levelBytes === 0 ? stored.start : 0;
    const body = new Body(arena, this.decoding.kernels, codec, input, header.uncompressedBytes - levelBytes, spent);
    if (header.type !== PageType.data) {
      const repetitions = { start: stored.start, end: stored.start + header.repetitionBytes };
      return { repetitions, definitions: { start: repetitions.end, end: input.start }, body, valuesStart: body.start };
    }

    // A version 1 page has its levels at the start of its body.
    const none = { start: body.start, end: body.start };
    const repetitions = repeats ? levelRuns(arena, header.repetitionEncoding, body, none.end) : none;
    const definitions = defines ? levelRuns(arena, header.definitionEncoding, body, repetitions.end) : repetitions;
    return { repetitions, definitions, body, valuesStart: definitions.end };
  }
}

function levelRuns(arena: Arena, encoding: number, body: Body, at: number): Span {
  if (encoding !== Encoding.rle) throw notSupported('the BIT_PACKED encoding of levels');
  return lengthPrefixed(arena, body, at);
}
