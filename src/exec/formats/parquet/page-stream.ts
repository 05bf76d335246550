import { crc32 } from 'node:zlib';
import type { Arena } from '../../memory/arena.js';
import type { InputFile } from '../../storage/index.js';
import { ensure } from './errors.js';
import type { Chunk } from './footer.js';
import { Encoding, PageType } from './format.js';
import { bytesOf, type Span } from './kernels.js';
import { decodeStruct, type Struct } from './thrift-reader.js';

export interface PageHeader {
  readonly type: number;
  /** Rows, or the entries of a dictionary. */
  readonly count: number;
  readonly encoding: number;
  readonly definitionEncoding: number;
  readonly repetitionEncoding: number;
  /** Where the body lies in the file. */
  readonly position: number;
  readonly storedBytes: number;
  readonly uncompressedBytes: number;
  readonly checksum: number | undefined;
  /** A version 2 page starts with its levels, which are never compressed. */
  readonly repetitionBytes: number;
  readonly definitionBytes: number;
  readonly isCompressed: boolean;
}

/** Enough for nearly any header, and for the whole of a small page. */
const LOOKAHEAD_BYTES = 4000;
/** A header is long only through the bounds in its statistics. */
const MAX_HEADER_BYTES = 16 << 20;

/** By page type: the field of the header that describes it. */
const DETAIL_FIELDS: Record<number, number | undefined> = {
  [PageType.data]: 5,
  [PageType.dictionary]: 7,
  [PageType.dataV2]: 8,
};

/** Walks the pages of one column chunk, and reads only the bodies that are asked for. */
export class PageStream {
  private position: number;
  private lookahead = Buffer.alloc(0);
  private lookaheadPosition = 0;

  constructor(
    private readonly file: InputFile,
    private readonly chunk: Chunk,
    private readonly dataEnd: number,
  ) {
    this.position = chunk.offset;
  }

  /** The next data or dictionary page. */
  next(): PageHeader {
    for (;;) {
      // Only a page's start is held to the chunk's size, which old writers understate.
      const chunkEnd = Math.min(this.chunk.offset + this.chunk.bytes, this.dataEnd);
      ensure(this.position < chunkEnd, 'its pages end before its rows do');
      const { struct, length } = this.readHeader();
      const position = this.position + length;
      this.position = position + struct.count(3);
      ensure(this.position <= this.dataEnd, 'a page runs past the end of the data');
      ensure(struct.count(2) <= this.chunk.uncompressedBytes, 'a page is larger than its column chunk');
      const detailField = DETAIL_FIELDS[struct.count(1)];
      if (detailField) return parseHeader(struct, struct.requiredStruct(detailField), position);
    }
  }

  readBody({ position, storedBytes, checksum }: PageHeader, arena: Arena): Span {
    const { memory } = arena;
    const start = arena.allocate(storedBytes);
    const body = { start, end: start + storedBytes };
    const offset = position - this.lookaheadPosition;
    if (offset >= 0 && offset + storedBytes <= this.lookahead.length) {
      this.lookahead.copy(memory.bytes, start, offset, offset + storedBytes);
    } else {
      this.file.read(memory.bytes, start, storedBytes, position);
    }
    ensure(checksum === undefined || (crc32(bytesOf(memory, body)) | 0) === checksum, 'a page fails its checksum');
    return body;
  }

  private readHeader(): { struct: Struct; length: number } {
    const most = Math.min(this.dataEnd - this.position, MAX_HEADER_BYTES);
    for (let bytes = LOOKAHEAD_BYTES; ; bytes *= 16) {
      const known = this.lookahead.subarray(this.position - this.lookaheadPosition);
      const header = known.length > 0 ? decodeStruct(known) : undefined;
      if (header) return header;
      ensure(known.length < most, 'a page header cannot be decoded');
      this.lookahead = Buffer.allocUnsafe(Math.min(bytes, most));
      this.lookaheadPosition = this.position;
      this.file.read(this.lookahead, 0, this.lookahead.length, this.position);
    }
  }
}

function parseHeader(header: Struct, detail: Struct, position: number): PageHeader {
  const type = header.count(1);
  const isV2 = type === PageType.dataV2;
  return {
    type,
    count: detail.count(1),
    encoding: detail.count(isV2 ? 4 : 2),
    definitionEncoding: type === PageType.data ? detail.count(3) : Encoding.rle,
    repetitionEncoding: (type === PageType.data ? detail.integer(4) : undefined) ?? Encoding.rle,
    position,
    storedBytes: header.count(3),
    uncompressedBytes: header.count(2),
    checksum: header.integer(4),
    repetitionBytes: isV2 ? detail.count(6) : 0,
    definitionBytes: isV2 ? detail.count(5) : 0,
    isCompressed: !isV2 || (detail.flag(7) ?? true),
  };
}
