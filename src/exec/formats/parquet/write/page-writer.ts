import { crc32, gzipSync } from 'node:zlib';
import type { Arena } from '../../../memory/arena.js';
import { bytesOf, kernelsFor, type Span, SNAPPY_TABLE_BYTES } from '../../binary/kernels.js';
import type { OutputFile } from '../../binary/output-file.js';
import { zstdCompress } from '../../codecs/zstd-compress.js';
import { Codec, Encoding, PageType } from '../format.js';
import { i32, struct, type Fields } from './thrift.js';

/** Compresses and writes the pages of one chunk. */
export class PageWriter {
  /** With their headers. */
  uncompressedBytes = 0;

  constructor(
    private readonly arena: Arena,
    private readonly file: OutputFile,
    private readonly codec: number,
  ) {}

  writeDictionary(body: Span, entries: number): void {
    this.write(body, { 1: i32(PageType.dictionary), 7: struct({ 1: i32(entries), 2: i32(Encoding.plain) }) });
  }

  writeData(body: Span, rows: number, encoding: number): void {
    const detail = struct({ 1: i32(rows), 2: i32(encoding), 3: i32(Encoding.rle), 4: i32(Encoding.rle) });
    this.write(body, { 1: i32(PageType.data), 5: detail });
  }

  private write(body: Span, fields: Fields): void {
    const size = body.end - body.start;
    const scratch = this.arena.child();
    const stored = compress(scratch, this.codec, body);
    const header = struct({ ...fields, 2: i32(size), 3: i32(stored.length), 4: i32(crc32(stored) | 0) }).bytes;
    this.file.write(header);
    this.file.write(stored);
    this.uncompressedBytes += header.length + size;
    scratch.release();
  }
}

function compress(arena: Arena, codec: number, body: Span): Uint8Array {
  const { memory } = arena;
  const bytes = bytesOf(memory, body);
  if (codec === Codec.uncompressed) return bytes;
  if (codec === Codec.zstd) return zstdCompress(bytes);
  if (codec === Codec.gzip) return gzipSync(bytes);
  const table = arena.allocate(SNAPPY_TABLE_BYTES);
  const start = arena.allocate(32 + bytes.length + Math.ceil(bytes.length / 6));
  return bytesOf(memory, { start, end: kernelsFor(memory).snappyCompress(body.start, body.end, table, start) });
}
