import type { Arena } from '../../../memory/arena.js';
import type { InputFile } from '../../../storage/index.js';
import { ensure } from '../../errors.js';
import { checksumOf } from './checksum.js';
import type { Chunk } from '../metadata/footer.js';
import { kernelsFor, type Span } from '../../binary/kernels.js';
import { holdsValues, lastPageHeader, type PageHeader } from './page-header.js';

/** Enough for nearly any header. */
const HEADER_BYTES = 2000;
/** A header is long only through the bounds in its statistics. */
const MAX_HEADER_BYTES = 16 << 20;
/** A system call costs as much as copying tens of kilobytes, so small pages are read together, and small chunks whole. */
const SMALL_PAGE_BYTES = 16 << 10;
const SMALL_PAGES_BYTES = 64 << 10;
const SMALL_CHUNK_BYTES = 256 << 10;

/** Walks the pages of one column chunk. Of large pages, it reads only the bodies that are asked for. */
export class PageStream {
  /** Of the next header. */
  private position: number;
  /** Only a page's start is held to it, as old writers understate a chunk's size. */
  private readonly chunkEnd: number;
  /** What was read last: its address, and its place in the file. */
  private buffer = 0;
  private bufferStart = 0;
  private bufferEnd = 0;
  /** The buffer has the whole chunk, and pages may point into it. */
  private isWhole = false;

  constructor(
    private readonly arena: Arena,
    private readonly file: InputFile,
    private readonly chunk: Chunk,
    private readonly dataEnd: number,
  ) {
    this.position = chunk.offset;
    this.chunkEnd = Math.min(chunk.offset + chunk.bytes, dataEnd);
  }

  /** The next data or dictionary page. */
  next(): PageHeader {
    for (;;) {
      ensure(this.position < this.chunkEnd, 'its pages end before its rows do');
      const header = this.readHeader();
      this.position = header.position + header.storedBytes;
      ensure(this.position <= this.dataEnd, 'a page runs past the end of the data');
      ensure(header.uncompressedBytes <= this.chunk.uncompressedBytes, 'a page is larger than its column chunk');
      if (holdsValues(header)) return header;
    }
  }

  /** It lasts as long as `arena`, and must not be changed. */
  readBody({ position, storedBytes, checksum }: PageHeader, arena: Arena): Span {
    const { memory } = arena;
    const end = position + storedBytes;
    const holdsBody = () => position >= this.bufferStart && end <= this.bufferEnd;
    if (storedBytes < SMALL_PAGE_BYTES && !holdsBody()) {
      this.fill(position, Math.max(end, Math.min(position + SMALL_PAGES_BYTES, this.chunkEnd)));
    }
    const buffered = this.buffer + position - this.bufferStart;
    const start = this.isWhole && holdsBody() ? buffered : arena.allocate(storedBytes);
    if (!holdsBody()) this.file.read(memory.bytes, start, storedBytes, position);
    else if (start !== buffered) memory.copy(start, buffered, storedBytes);
    const body = { start, end: start + storedBytes };
    ensure(checksum === undefined || checksumOf(memory, body) === checksum, 'a page fails its checksum');
    return body;
  }

  private readHeader(): PageHeader {
    const { position, chunkEnd } = this;
    const { memory } = this.arena;
    const kernels = kernelsFor(memory);
    if (!this.buffer && chunkEnd - position <= SMALL_CHUNK_BYTES) {
      this.fill(position, chunkEnd);
      this.isWhole = true;
    }
    const most = Math.min(this.dataEnd - position, MAX_HEADER_BYTES);
    for (let bytes = HEADER_BYTES; ; bytes *= 16) {
      const known = position >= this.bufferStart ? this.bufferEnd - position : 0;
      const at = this.buffer + position - this.bufferStart;
      const after = known > 0 && kernels.readPageHeader(at, at + known);
      if (after) return lastPageHeader(memory, kernels, position + after - at);
      ensure(known < most, 'a page header cannot be decoded');
      this.fill(position, position + Math.min(bytes, most));
    }
  }

  private fill(start: number, end: number): void {
    const { arena } = this;
    if (this.buffer && !this.isWhole) arena.free(this.buffer);
    this.buffer = this.bufferStart = this.bufferEnd = 0;
    this.isWhole = false;
    this.buffer = arena.allocate(end - start);
    this.file.read(arena.memory.bytes, this.buffer, end - start, start);
    this.bufferStart = start;
    this.bufferEnd = end;
  }
}
