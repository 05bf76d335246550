import type { Memory } from '../../../memory/memory.js';
import { bytesOf, kernelsFor, type Span } from '../../binary/kernels.js';
import { decodeWhole } from '../../codecs/zlib.js';
import { zstdDecompress } from '../../codecs/zstd-decompress.js';
import { notSupported } from '../../errors.js';
import { Codec } from '../format.js';

const GZIP_FIRST_BYTE = 0x1f;

/** For every codec but Snappy. Says whether the output filled `out`, after which there must be slack. */
export function decompress(memory: Memory, codec: number, input: Span, out: Span): boolean {
  if (codec === Codec.zstd) return zstdDecompress(memory, input, out) === out.end;
  if (codec === Codec.lz4Raw) return decompressLz4(memory, input, out);
  // Under this codec's number, Hadoop writes frames and others write one raw block.
  if (codec === Codec.lz4) return decompressHadoopLz4(memory, input, out) || decompressLz4(memory, input, out);
  if (codec !== Codec.gzip && codec !== Codec.brotli) {
    throw notSupported(codec === Codec.lzo ? 'the LZO codec' : `codec ${codec}`);
  }
  const wrapping = codec === Codec.brotli ? 'brotli' : memory.bytes[input.start] === GZIP_FIRST_BYTE ? 'gzip' : 'zlib';
  const room = memory.bytes.subarray(out.start, out.end + 1);
  return decodeWhole(wrapping, bytesOf(memory, input), room) === out.end - out.start;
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
