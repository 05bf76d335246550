import { copy16, copyBytes, copyMatch } from './copy';

/** The most that a sequence takes and gives if its token holds both lengths. */
const SHORT_INPUT: usize = 17;
const SHORT_OUTPUT: usize = 32;

let output: usize = 0;

/** Goes as far as sequences are short and do not overlap their own output. Returns where the input goes on. */
function decodeShort(at: usize, end: usize, outStart: usize, out: usize, outEnd: usize): usize {
  for (const limit = at + min(end - at, ((outEnd - out) / SHORT_OUTPUT) * 3); at + SHORT_INPUT < limit;) {
    const token: usize = load<u8>(at);
    const literals = token >> 4;
    const length = token & 15;
    if (literals == 15) break;
    if (length == 15) break;
    const offset: usize = load<u16>(at + literals, 1);
    const match = out + literals;
    if (offset < length + 4) break;
    if (offset > match - outStart) break;
    copy16(out, at + 1);
    copy16(match, match - offset);
    store<u16>(match, load<u16>(match - offset, 16), 16);
    at += literals + 3;
    out = match + length + 4;
  }
  output = out;
  return at;
}

/** Decodes one LZ4 block. Returns where its output ends, or 0. */
export function lz4Decompress(at: usize, end: usize, out: usize, outEnd: usize): usize {
  return lz4DecompressLinked(at, end, out, out, outEnd);
}

/** The same for a block whose matches may reach back to `outStart`, into the output of those before it. */
export function lz4DecompressLinked(at: usize, end: usize, outStart: usize, out: usize, outEnd: usize): usize {
  while (at < end) {
    at = decodeShort(at, end, outStart, out, outEnd);
    out = output;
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
