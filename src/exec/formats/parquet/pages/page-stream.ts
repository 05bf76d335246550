import type { Arena } from '../../../memory/arena.js';
import type { InputFile } from '../../../storage/index.js';
import type { Kernels, Span } from '../../binary/kernels.js';
import { ensure } from '../../errors.js';
import type { Chunk } from '../metadata/footer.js';
import { checksumOf } from './checksum.js';
import { holdsValues, lastPageHeader, type PageHeader } from './page-header.js';

/** Enough for nearly any header. */
const HEADER_BYTES = 2000;
/** Read with a body, to save a system call. Enough for a header whose bounds are short. */
const NEXT_HEADER_BYTES = 256;
/** A header is long only through the bounds in its statistics. */
const MAX_HEADER_BYTES = 16 << 20;
/** A system call costs as much as copying tens of kilobytes, so small pages are read together, and small chunks whole. */
const SMALL_PAGE_BYTES = 16 << 10;
const SMALL_PAGES_BYTES = 64 << 10;
const SMALL_CHUNK_BYTES = 256 << 10;

export interface StoredBody extends Span {
  /** Otherwise it lies in the stream's buffer. */
  readonly isAllocated: boolean;
}

/** Walks the pages of one column chunk. Of large pages, it reads only the bodies that are asked for. */
export class PageStream {
  /** Of the next header. */
  private position: number;
  /** Only a page's start is held to it, as old writers understate a chunk's size. */
  private readonly chunkEnd: number;
  /** What was read last: its address, the room there, and its place in the file. */
  private buffer = 0;
  private bufferBytes = 0;
  private bufferStart = 0;
  private bufferEnd = 0;
  /** The buffer has the whole chunk, and pages may point into it. */
  private isWhole = false;

  constructor(
    private readonly arena: Arena,
    private readonly kernels: Kernels,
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
  readBody({ position, storedBytes, checksum }: PageHeader, arena: Arena): StoredBody {
    const end = position + storedBytes;
    if (storedBytes < SMALL_PAGE_BYTES && !this.holds(position, end)) {
      this.fill(position, Math.max(end, Math.min(position + SMALL_PAGES_BYTES, this.chunkEnd)));
    }
    const isHeld = this.holds(position, end);
    const isAllocated = !isHeld || !this.isWhole;
    const buffered = this.buffer + position - this.bufferStart;
    const start = isAllocated ? arena.allocate(storedBytes + NEXT_HEADER_BYTES) : buffered;
    if (!isHeld) this.readWithNextHeader(position, end, start);
    else if (isAllocated) arena.memory.copy(start, buffered, storedBytes);
    const body = { start, end: start + storedBytes, isAllocated };
    ensure(checksum === undefined || checksumOf(arena.memory, body) === checksum, 'a page fails its checksum');
    return body;
  }

  private holds(start: number, end: number): boolean {
    return start >= this.bufferStart && end <= this.bufferEnd;
  }

  private readWithNextHeader(start: number, end: number, out: number): void {
    const { memory } = this.arena;
    const ahead = end === this.position ? Math.max(0, Math.min(NEXT_HEADER_BYTES, this.chunkEnd - end)) : 0;
    this.file.read(memory.bytes, out, end + ahead - start, start);
    if (ahead === 0) return;
    this.makeRoom(ahead);
    memory.copy(this.buffer, out + end - start, ahead);
    this.bufferStart = end;
    this.bufferEnd = end + ahead;
  }

  private readHeader(): PageHeader {
    const { position, chunkEnd } = this;
    const { memory } = this.arena;
    const { kernels } = this;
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
    this.makeRoom(end - start);
    this.file.read(this.arena.memory.bytes, this.buffer, end - start, start);
    this.bufferStart = start;
    this.bufferEnd = end;
  }

  /** Empties the buffer. One that pages may point into is left to them. */
  private makeRoom(bytes: number): void {
    const { arena, buffer, isWhole } = this;
    this.bufferStart = this.bufferEnd = 0;
    if (!isWhole && bytes <= this.bufferBytes) return;
    this.buffer = this.bufferBytes = 0;
    this.isWhole = false;
    this.buffer = arena.resize(isWhole ? 0 : buffer, 0, bytes);
    this.bufferBytes = bytes;
  }
}
