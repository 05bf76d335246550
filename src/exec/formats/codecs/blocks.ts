// Decompresses blocks whose size is not known beforehand.
import { inflateRawSync } from 'node:zlib';
import type { Arena } from '../../memory/arena.js';
import { type Kernels, kernelsFor } from '../binary/kernels.js';
import { ensure } from '../errors.js';
import { snappyElements, snappySize } from './snappy.js';
import { zstdDecompress } from './zstd-decompress.js';

export type Codec = 'deflate' | 'snappy' | 'lz4' | 'zstd';

/** More than each codec can make of a byte. */
const MAX_RATIO = { snappy: 32, lz4: 256, zstd: 32768 };
const FIRST_ZSTD_ROOM = 2 ** 18;

/** `decode` returns where its output ends, or 0. */
function inKernel(parent: Arena, input: Buffer, room: number, decode: Kernels['lz4Decompress']): Buffer | undefined {
  const arena = parent.child();
  const { bytes } = arena.memory;
  try {
    const [at, out] = [arena.allocate(input.length), arena.allocate(room)];
    bytes.set(input, at);
    const end = decode(at, at + input.length, out, out + room);
    return end ? Buffer.from(bytes.subarray(out, end)) : undefined;
  } finally {
    arena.release();
  }
}

function snappy(arena: Arena, input: Buffer, most: number): Buffer | undefined {
  const size = snappySize(input, 0);
  const start = snappyElements(input, 0);
  if (start > input.length || size > Math.min(most, MAX_RATIO.snappy * input.length)) return undefined;
  const elements = input.subarray(start);
  if (size === 0) return elements.length === 0 ? elements : undefined;
  const { snappyDecompress } = kernelsFor(arena.memory);
  return inKernel(arena, elements, size, (at, end, out, outEnd) => snappyDecompress(at, end, out, outEnd) && outEnd);
}

function zstd(arena: Arena, input: Buffer, most: number): Buffer | undefined {
  const decode = (start: number, end: number, out: number, outEnd: number) =>
    zstdDecompress(arena.memory, { start, end }, { start: out, end: outEnd });
  const limit = Math.min(most, MAX_RATIO.zstd * input.length, Math.floor(arena.memory.capacity / 2));
  for (let room = Math.max(FIRST_ZSTD_ROOM, 4 * input.length); ; room *= 4) {
    const output = inKernel(arena, input, Math.min(room, limit), decode);
    if (output || room >= limit) return output;
  }
}

function deflate(input: Buffer, most: number): Buffer | undefined {
  try {
    return inflateRawSync(input, { maxOutputLength: most });
  } catch {
    return undefined;
  }
}

/** The arena lends room for the call. */
export function decompressBlock(arena: Arena, codec: Codec, input: Buffer, most: number): Buffer {
  const decoders = {
    deflate: () => deflate(input, most),
    snappy: () => snappy(arena, input, most),
    lz4: () =>
      inKernel(arena, input, Math.min(most, MAX_RATIO.lz4 * input.length), kernelsFor(arena.memory).lz4Decompress),
    zstd: () => zstd(arena, input, most),
  };
  const output = decoders[codec]();
  ensure(output, `a block cannot be decompressed into at most ${most} bytes`);
  return output;
}
