// The file around the records: a header, and blocks that each end with the file's marker.
import { crc32 } from 'node:zlib';
import type { Arena } from '../../memory/arena.js';
import type { InputFile } from '../../storage/index.js';
import type { Cursor } from '../binary/cursor.js';
import { FileCursor, readAt } from '../binary/file-chunks.js';
import { type Codec, decompressBlock } from '../codecs/blocks.js';
import { ensure, FileFault, notSupported } from '../errors.js';

const MAGIC = 'Obj\x01';
const MARKER_BYTES = 16;
const CHECKSUM_BYTES = 4;
const HEADER_CHUNK_BYTES = 2 ** 14;
const CHUNK_BYTES = 2 ** 18;
const MAX_BLOCK_BYTES = 2 ** 27;
/** Records of nothing but nulls take no bytes. */
const MAX_EMPTY_RECORDS = 2 ** 16;

const CODECS = new Map<string, Codec>([
  ['deflate', 'deflate'],
  ['snappy', 'snappy'],
  ['zstandard', 'zstd'],
]);

interface Header {
  readonly schema: string;
  readonly codec: Codec | undefined;
  readonly marker: Buffer;
  /** Where the first block begins. */
  readonly end: number;
}

/** Offsets in the file. A block belongs to the range in which it begins. */
export interface BlockRange {
  readonly from: number;
  readonly to: number;
}

export const readCount = (cursor: Cursor): number => Number(cursor.signedVarint());

/** Of the next run of an array's or a map's items, or 0 at its end. A negative count is followed by a size. */
export function itemCount(cursor: Cursor): number {
  const count = readCount(cursor);
  if (count < 0) cursor.varint();
  return Math.abs(count);
}

export function readHeader(input: InputFile, size: number): Header {
  const cursor = new FileCursor(input, 0, size, HEADER_CHUNK_BYTES);
  ensure(size >= MAGIC.length && cursor.bytes(4).toString('latin1') === MAGIC, 'it does not begin as Avro files do');
  const metadata = new Map<string, Buffer>();
  for (let count = itemCount(cursor); count > 0; count = count - 1 || itemCount(cursor)) {
    const key = cursor.bytes(readCount(cursor)).toString();
    const value = cursor.bytes(readCount(cursor));
    if (key === 'avro.schema' || key === 'avro.codec') metadata.set(key, value);
  }
  const schema = metadata.get('avro.schema')?.toString();
  ensure(schema, 'it has no schema');
  const codec = metadata.get('avro.codec')?.toString() ?? 'null';
  if (codec !== 'null' && !CODECS.has(codec)) throw notSupported(`the codec ${JSON.stringify(codec.slice(0, 40))}`);
  return { schema, codec: CODECS.get(codec), marker: cursor.bytes(MARKER_BYTES), end: cursor.position };
}

/** A guess, for costing, from the first block. */
export function recordsPerByte(input: InputFile, size: number, { end }: Header): number {
  if (end === size) return 0;
  const cursor = new FileCursor(input, end, size, 2 * MARKER_BYTES);
  const [records, bytes] = [readCount(cursor), readCount(cursor)];
  return Math.min(Math.max(records, 1) / (Math.max(bytes, 0) + cursor.position - end + MARKER_BYTES), 1000);
}

function firstBlock(input: InputFile, { marker, end }: Header, { from, to }: BlockRange): number {
  if (from <= end) return end;
  for (let position = from - MARKER_BYTES; position + MARKER_BYTES < to; position += CHUNK_BYTES) {
    const found = readAt(input, position, Math.min(CHUNK_BYTES + MARKER_BYTES, to - position)).indexOf(marker);
    if (found >= 0) return position + found + MARKER_BYTES;
  }
  return to;
}

function decompress(arena: Arena, codec: Codec | undefined, stored: Buffer): Buffer {
  if (codec !== 'snappy') return codec ? decompressBlock(arena, codec, stored, MAX_BLOCK_BYTES) : stored;
  ensure(stored.length > CHECKSUM_BYTES, 'a block has no checksum');
  const data = decompressBlock(arena, codec, stored.subarray(0, -CHECKSUM_BYTES), MAX_BLOCK_BYTES);
  ensure(crc32(data) === stored.readUInt32BE(stored.length - CHECKSUM_BYTES), 'a block does not match its checksum');
  return data;
}

export function* blocksOf(
  arena: Arena,
  input: InputFile,
  size: number,
  header: Header,
  range: BlockRange,
): Generator<{ records: number; data: Buffer }> {
  input.expect([{ position: range.from, bytes: range.to - range.from }]);
  const cursor = new FileCursor(input, firstBlock(input, header, range), size, CHUNK_BYTES);
  while (cursor.position < range.to) {
    const [records, bytes] = [readCount(cursor), readCount(cursor)];
    ensure(bytes <= size - cursor.position, 'its last block is cut off');
    if (bytes > MAX_BLOCK_BYTES) throw new FileFault(`a block is over ${MAX_BLOCK_BYTES / 2 ** 20} MB`, '54000');
    const stored = cursor.bytes(bytes);
    ensure(cursor.bytes(MARKER_BYTES).equals(header.marker), "a block does not end with the file's marker");
    const data = decompress(arena, header.codec, stored);
    ensure(records >= 0 && records <= data.length + MAX_EMPTY_RECORDS, 'a block has an impossible number of records');
    yield { records, data };
  }
}
