// The block under way, and the decoder of last resort. Decoders return where the input goes on, or 0.
import { copyBytes, copyMatch } from '../copy';
import { entryOf, FAR_COPY, LENGTHS, LITERAL, offsetOf } from './tags';

export let inputEnd: usize = 0;
export let outputStart: usize = 0;
export let outputEnd: usize = 0;
export let output: usize = 0;

export function enterBlock(end: usize, outStart: usize, out: usize, outEnd: usize): void {
  inputEnd = end;
  outputStart = outStart;
  output = out;
  outputEnd = outEnd;
}

export function setOutput(out: usize): void {
  output = out;
}

/** Decodes any one element, with every check. */
export function decodeElement(at: usize): usize {
  const kind = load<u8>(at) & 3;
  const entry = entryOf(load<u8>(at));
  let length = load<u32>(entry, LENGTHS);
  if (kind == LITERAL) {
    at++;
    if (length > 60) {
      const lengthBytes = length - 60;
      length = (load<u32>(at) & (u32.MAX_VALUE >> (32 - 8 * lengthBytes))) + 1;
      at += lengthBytes;
      if (at > inputEnd || length == 0) return 0;
    }
    if (length > inputEnd - at || length > outputEnd - output) return 0;
    inline.always(copyBytes(output, at, length));
    at += length;
  } else {
    const offset = kind == FAR_COPY ? load<usize>(at, 1) : inline.always(offsetOf(entry, load<u32>(at, 1)));
    if (offset - 1 >= output - outputStart || length > outputEnd - output) return 0;
    inline.always(copyMatch(output, offset, length));
    at += kind == FAR_COPY ? 5 : kind + 1;
  }
  output += length;
  return at;
}
