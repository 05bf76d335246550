import { copyBytes, copyMatch } from './copy';

/** Decodes one LZ4 block. Returns where its output ends, or 0. */
export function lz4Decompress(at: usize, end: usize, out: usize, outEnd: usize): usize {
  return lz4DecompressLinked(at, end, out, out, outEnd);
}

/** The same for a block whose matches may reach back to `outStart`, into the output of those before it. */
export function lz4DecompressLinked(at: usize, end: usize, outStart: usize, out: usize, outEnd: usize): usize {
  while (at < end) {
    const token: usize = load<u8>(at++);
    let length = token >> 4;
    for (let more = length == 15; more; length += load<u8>(at++)) {
      if (at >= end || length > outEnd - out) return 0;
      more = load<u8>(at) == 255;
    }
    if (length > end - at || length > outEnd - out) return 0;
    inline.always(copyBytes(out, at, length));
    at += length;
    out += length;
    if (at == end) break;

    const offset: usize = load<u16>(at);
    at += 2;
    length = (token & 15) + 4;
    for (let more = length == 19; more; length += load<u8>(at++)) {
      if (at >= end || length > outEnd - out) return 0;
      more = load<u8>(at) == 255;
    }
    if (offset - 1 >= out - outStart || length > outEnd - out) return 0;
    inline.always(copyMatch(out, offset, length));
    out += length;
  }
  return at == end ? out : 0;
}
