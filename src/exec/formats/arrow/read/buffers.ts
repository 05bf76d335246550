// Brings a batch's buffers into the slot's memory, each to an allocation of its own that may be changed in place.
import type { Arena } from '../../../memory/arena.js';
import type { Memory } from '../../../memory/memory.js';
import type { InputFile } from '../../../storage/index.js';
import { kernelsFor, type Span } from '../../binary/kernels.js';
import { zstdDecompress } from '../../codecs/zstd-decompress.js';
import { ensure } from '../../errors.js';
import { Codec, NOT_COMPRESSED } from '../format.js';
import type { StoredArray, StoredBuffer } from './record-batch.js';

const UNDECODABLE = 'a buffer cannot be decompressed';
/** By codec: the most that a byte can stand for. A size beyond it is refused before memory is taken. */
const MAX_RATIOS = [256, 32768];

const LZ4_MAGIC = 0x184d2204;
const Lz4Flag = { dictionary: 1, contentChecksum: 4, contentSize: 8, blockChecksum: 16, independent: 32 } as const;

export interface Loading {
  readonly arena: Arena;
  readonly source: InputFile;
  checkCancelled(): void;
}

/** Checksums are passed over. */
function decodeLz4Frame(memory: Memory, { start, end }: Span, out: Span): boolean {
  const { bytes } = memory;
  const flags = bytes[start + 4];
  if (bytes.readUInt32LE(start) !== LZ4_MAGIC || flags >> 6 !== 1 || flags & Lz4Flag.dictionary) return false;
  let written = out.start;
  for (let at = start + 7 + (flags & Lz4Flag.contentSize ? 8 : 0); at + 4 <= end;) {
    const word = bytes.readInt32LE(at);
    at += 4;
    if (word === 0) return written === out.end && at + (flags & Lz4Flag.contentChecksum ? 4 : 0) === end;
    const size = word & 0x7fffffff;
    if (at + size > end || (word < 0 && written + size > out.end)) return false;
    if (word < 0) {
      memory.copy(written, at, size);
      written += size;
    } else {
      const history = flags & Lz4Flag.independent ? written : out.start;
      written = kernelsFor(memory).lz4DecompressLinked(at, at + size, history, written, out.end);
      if (!written) return false;
    }
    at += size + (flags & Lz4Flag.blockChecksum ? 4 : 0);
  }
  return false;
}

const decodeZstd = (memory: Memory, input: Span, out: Span): boolean => zstdDecompress(memory, input, out) === out.end;

function decompress(arena: Arena, codec: number, stored: Span): Span {
  const { memory } = arena;
  const input = { start: stored.start + 8, end: stored.end };
  ensure(input.start <= input.end, UNDECODABLE);
  const declared = memory.bytes.readBigInt64LE(stored.start);
  if (declared === NOT_COMPRESSED) return input;
  const size = Number(declared);
  ensure(size >= 0 && size <= MAX_RATIOS[codec] * (input.end - input.start), UNDECODABLE);
  const start = arena.allocate(size);
  const out = { start, end: start + size };
  ensure(size === 0 || (codec === Codec.zstd ? decodeZstd : decodeLz4Frame)(memory, input, out), UNDECODABLE);
  arena.free(stored.start);
  return out;
}

export function loadBuffer({ arena, source }: Loading, { position, bytes, codec }: StoredBuffer, needed = 0): Span {
  const start = arena.allocate(bytes);
  if (bytes > 0) source.read(arena.memory.bytes, start, bytes, position);
  const stored = { start, end: start + bytes };
  const span = codec === undefined || bytes === 0 ? stored : decompress(arena, codec, stored);
  ensure(span.end - span.start >= needed, 'a buffer is too short for its values');
  return span;
}

/** As a byte each. */
export function loadBits(loading: Loading, buffer: StoredBuffer, count: number): number {
  const { start } = loadBuffer(loading, buffer, Math.ceil(count / 8));
  const out = loading.arena.allocate(count);
  kernelsFor(loading.arena.memory).unpackBits(start, 0, count, out);
  return out;
}

/** 0 where there are no NULLs. */
export function loadValidity(loading: Loading, { buffers, rows, nulls }: StoredArray): number {
  if (nulls === 0) return 0;
  const validity = loadBits(loading, buffers[0], rows);
  const present = kernelsFor(loading.arena.memory).countOnes(validity, rows);
  ensure(present === rows - nulls, 'an array has another number of NULLs than it says');
  return validity;
}

/** Offsets, sizes or indexes, in 32 bits. One that does not fit them becomes negative. */
export function loadIndexes(
  loading: Loading,
  buffer: StoredBuffer,
  count: number,
  { width, isUnsigned }: { width: number; isUnsigned?: boolean },
): Int32Array {
  const { start } = loadBuffer(loading, buffer, count * width);
  const { i32 } = loading.arena.memory;
  const first = start >> 2;
  if (width === 8) {
    for (let i = 0; i < count; i++) i32[first + i] = i32[first + 2 * i + 1] === 0 ? i32[first + 2 * i] : -1;
  }
  const at = width >= 4 ? start : widenSmallIntegers(loading.arena, start, count, width, isUnsigned);
  return new Int32Array(i32.buffer, at, count);
}

/** From 8 or 16 bits to 32. */
export function widenSmallIntegers(arena: Arena, at: number, count: number, width: number, isUnsigned = false): number {
  const out = arena.allocate(4 * count);
  const { i32, wasm } = arena.memory;
  const Type = width === 1 ? (isUnsigned ? Uint8Array : Int8Array) : isUnsigned ? Uint16Array : Int16Array;
  // Between two views of one buffer, `set` would first copy the source.
  const source = new Type(wasm.buffer, at, count);
  for (let i = 0; i < count; i++) i32[(out >> 2) + i] = source[i];
  return out;
}

/** One more than the rows, known to ascend from 0 or more to `limit` or less. An empty array may have none stored. */
export function loadOffsets(loading: Loading, { buffers, rows, field }: StoredArray, limit: number): Int32Array {
  if (rows === 0) return new Int32Array(1);
  const offsets = loadIndexes(loading, buffers[1], rows + 1, field);
  let ascends = offsets[0] >= 0 && offsets[rows] <= limit;
  for (let row = 0; row < rows && ascends; row++) ascends = offsets[row] <= offsets[row + 1];
  ensure(ascends, 'the offsets of an array are out of order or range');
  return offsets;
}
