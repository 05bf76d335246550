import { copy16, copyBytes, copyMatch } from './copy';

/** Decodes the elements that follow a block's length. They must fill the output exactly. */
export function snappyDecompress(at: usize, end: usize, out: usize, outEnd: usize): bool {
  const outStart = out;
  while (at < end) {
    const tag: usize = load<u8>(at);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind == 0) {
      at++;
      if (length > 60) {
        const bytes = length - 60;
        length = (load<u32>(at) & (0xffffffff >>> (32 - 8 * bytes))) + 1;
        at += bytes;
        if (at > end || length == 0) return false;
      }
      if (length > end - at || length > outEnd - out) return false;
      inline.always(copyBytes(out, at, length));
      at += length;
    } else {
      let offset: usize;
      if (kind == 1) {
        length = ((tag >> 2) & 7) + 4;
        offset = ((tag >> 5) << 8) | load<u8>(at, 1);
        at += 2;
      } else {
        offset = kind == 2 ? load<u16>(at, 1) : load<u32>(at, 1);
        at += kind == 2 ? 3 : 5;
      }
      if (offset - 1 >= out - outStart || length > outEnd - out) return false;
      if (length <= 16 && offset >= length) copy16(out, out - offset);
      else inline.always(copyMatch(out, offset, length));
    }
    out += length;
  }
  return at == end && out == outEnd;
}
