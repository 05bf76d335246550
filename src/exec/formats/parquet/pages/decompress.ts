import { brotliDecompressSync, constants, unzipSync } from 'node:zlib';
import type { Arena } from '../../../memory/arena.js';
import type { Memory } from '../../../memory/memory.js';
import { zstdDecompress } from '../../codecs/zstd-decompress.js';
import { ensure, notSupported } from '../../errors.js';
import { Codec } from '../format.js';
import { bytesOf, kernelsFor, type Span } from '../../binary/kernels.js';

const UNDECODABLE = 'a page cannot be decompressed';
/** Snappy's tag holds the length of a literal up to this. Above it, the tag counts the bytes that hold it. */
const SNAPPY_SHORT_LITERAL = 60;
const SNAPPY_RECORD_BYTES = 16;

/** A page's bytes, decompressed. They must not be changed, as the later ones may yet be made from them. */
export interface Body extends Span {
  /** Makes sure of those before `address`. */
  reach(address: number): void;
}

const complete = (start: number, size: number): Body => ({ start, end: start + size, reach() {} });

/**
 * Gives exactly `size` bytes: part of `input` where nothing needs decoding, and otherwise a new allocation, in which case
 * it says when it is done with `input`.
 */
export function decompress(arena: Arena, codec: number, input: Span, size: number, onDone: () => void): Body {
  if (codec === Codec.uncompressed || size === 0) {
    ensure(input.end - input.start >= size, 'a page is shorter than its header says');
    return complete(input.start, size);
  }
  if (codec === Codec.snappy) return snappyBody(arena, input, size, onDone);
  const body = complete(arena.allocate(size), size);
  ensure(decompressInto(arena.memory, codec, input, body), UNDECODABLE);
  onDone();
  return body;
}

/** It is decoded only as far as it is read, so that the reader finds it in the processor's cache. */
function snappyBody(arena: Arena, { start, end }: Span, size: number, onDone: () => void): Body {
  const { bytes, i32 } = arena.memory;
  let at = start;
  let declared = 0;
  do declared += (bytes[at] & 0x7f) * 128 ** (at - start);
  while (bytes[at++] & 0x80 && at - start < 5);
  ensure(declared === size && at < end, UNDECODABLE);

  if ((bytes[at] & 3) === 0) {
    const lengthBytes = Math.max(0, (bytes[at] >> 2) + 1 - SNAPPY_SHORT_LITERAL);
    const length = 1 + (lengthBytes ? bytes.readUIntLE(at + 1, lengthBytes) : bytes[at] >> 2);
    if (length === size && at + 1 + lengthBytes + size === end) return complete(end - size, size);
  }
  const kernels = kernelsFor(arena.memory);
  const record = arena.allocate(SNAPPY_RECORD_BYTES + size);
  const out = record + SNAPPY_RECORD_BYTES;
  i32.set([at, out, 0, 0], record >> 2);
  let ready = out;
  const reach = (address: number): void => {
    if (address <= ready) return;
    ready = kernels.snappyResume(record, end, out, out + size, address);
    ensure(ready, UNDECODABLE);
    if (ready === out + size) onDone();
  };
  return { start: out, end: out + size, reach };
}

function decompressInto(memory: Memory, codec: number, input: Span, out: Span): boolean {
  if (codec === Codec.zstd) return zstdDecompress(memory, input, out) === out.end;
  if (codec === Codec.lz4Raw) return decompressLz4(memory, input, out);
  // Under this codec's number, Hadoop writes frames and others write one raw block.
  if (codec === Codec.lz4) return decompressHadoopLz4(memory, input, out) || decompressLz4(memory, input, out);
  const output = decompressOutside(codec, bytesOf(memory, input), out.end - out.start);
  if (output?.length !== out.end - out.start) return false;
  memory.bytes.set(output, out.start);
  return true;
}

function decompressOutside(codec: number, input: Buffer, size: number): Uint8Array | undefined {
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
