import { brotliDecompressSync, constants, unzipSync } from 'node:zlib';
import type { Arena } from '../../memory/arena.js';
import type { Memory } from '../../memory/memory.js';
import { ensure, notSupported } from './errors.js';
import { Codec } from './format.js';
import { bytesOf, kernelsFor, type Span } from './kernels.js';
import { zstdDecompress } from './zstd.js';

const UNDECODABLE = 'a page cannot be decompressed';
/** Snappy's tag holds the length of a literal up to this. Above it, the tag counts the bytes that hold it. */
const SNAPPY_SHORT_LITERAL = 60;

/** Gives exactly `size` bytes: part of `input` where nothing needs decoding, and otherwise a new allocation. */
export function decompress(arena: Arena, codec: number, input: Span, size: number): Span {
  if (codec === Codec.uncompressed || size === 0) {
    ensure(input.end - input.start >= size, 'a page is shorter than its header says');
    return { start: input.start, end: input.start + size };
  }
  if (codec === Codec.snappy) return decompressSnappy(arena, input, size);
  const start = arena.allocate(size);
  const out = { start, end: start + size };
  ensure(decompressInto(arena.memory, codec, input, out), UNDECODABLE);
  return out;
}

function decompressSnappy(arena: Arena, { start, end }: Span, size: number): Span {
  const { bytes } = arena.memory;
  let at = start;
  let declared = 0;
  do declared += (bytes[at] & 0x7f) * 128 ** (at - start);
  while (bytes[at++] & 0x80 && at - start < 5);
  ensure(declared === size && at < end, UNDECODABLE);

  if ((bytes[at] & 3) === 0) {
    const lengthBytes = Math.max(0, (bytes[at] >> 2) + 1 - SNAPPY_SHORT_LITERAL);
    const length = 1 + (lengthBytes ? bytes.readUIntLE(at + 1, lengthBytes) : bytes[at] >> 2);
    if (length === size && at + 1 + lengthBytes + size === end) return { start: end - size, end };
  }
  const out = arena.allocate(size);
  ensure(kernelsFor(arena.memory).snappyDecompress(at, end, out, out + size), UNDECODABLE);
  return { start: out, end: out + size };
}

function decompressInto(memory: Memory, codec: number, input: Span, out: Span): boolean {
  if (codec === Codec.lz4Raw) return decompressLz4(memory, input, out);
  // Under this codec's number, Hadoop writes frames and others write one raw block.
  if (codec === Codec.lz4) return decompressHadoopLz4(memory, input, out) || decompressLz4(memory, input, out);
  const output = decompressOutside(codec, bytesOf(memory, input), out.end - out.start);
  if (output?.length !== out.end - out.start) return false;
  memory.bytes.set(output, out.start);
  return true;
}

function decompressOutside(codec: number, input: Buffer, size: number): Uint8Array | undefined {
  if (codec === Codec.zstd) return zstdDecompress(input, size);
  if (codec !== Codec.gzip && codec !== Codec.brotli) {
    throw notSupported(codec === Codec.lzo ? 'the LZO codec' : `codec ${codec}`);
  }
  // One chunk with room to spare saves zlib from joining pieces.
  const options = { maxOutputLength: size, chunkSize: size + constants.Z_MIN_CHUNK };
  try {
    return codec === Codec.gzip ? unzipSync(input, options) : brotliDecompressSync(input, options);
  } catch {
    return undefined;
  }
}

const decompressLz4 = (memory: Memory, input: Span, out: Span): boolean =>
  kernelsFor(memory).lz4Decompress(input.start, input.end, out.start, out.end) === out.end;

/** A frame is its decoded size, then blocks that each follow their own size; all sizes are big-endian. */
function decompressHadoopLz4(memory: Memory, input: Span, out: Span): boolean {
  let at = input.start;
  let written = out.start;
  while (at + 4 <= input.end) {
    const frameEnd = written + memory.bytes.readUInt32BE(at);
    if (frameEnd > out.end) return false;
    for (at += 4; written < frameEnd;) {
      const blockEnd = at + 4 + memory.bytes.readUInt32BE(at);
      if (blockEnd > input.end) return false;
      written = kernelsFor(memory).lz4Decompress(at + 4, blockEnd, written, frameEnd);
      if (!written) return false;
      at = blockEnd;
    }
  }
  return at === input.end && written === out.end;
}
