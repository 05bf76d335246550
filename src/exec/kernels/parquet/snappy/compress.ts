import { copyBytes } from '../copy';
import { writeVarint } from '../varint';

/** Matches stay within a block, so that places in it fit 16 bits. */
const BLOCK_BYTES: usize = 1 << 16;
const TABLE_BITS: u32 = 14;

function writeLiteral(out: usize, from: usize, length: usize): usize {
  if (length == 0) return out;
  const lengthBytes = length <= 60 ? 0 : (39 - clz(u32(length - 1))) >> 3;
  store<u8>(out, (lengthBytes ? 59 + lengthBytes : length - 1) << 2);
  store<u32>(out, length - 1, 1);
  out += 1 + lengthBytes;
  inline.always(copyBytes(out, from, length));
  return out + length;
}

function writeMatch(out: usize, offset: usize, length: usize): usize {
  for (; length > 64; length -= 60, out += 3) store<u32>(out, 2 | (59 << 2) | (offset << 8));
  const isShort = i32(length < 12) & i32(offset < 2048);
  const short = 1 | ((length - 4) << 2) | ((offset >> 8) << 5);
  store<u32>(out, select<usize>(short, 2 | ((length - 1) << 2), isShort) | (offset << 8));
  return out + 3 - isShort;
}

function matchLength(earlier: usize, at: usize, end: usize): usize {
  let length: usize = 0;
  do {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(earlier + length), v128.load(at + length)));
    length += ctz(differing | 0x10000);
    if (differing != 0) break;
  } while (at + length < end);
  return min(length, end - at);
}

function compressBlock(start: usize, end: usize, table: usize, out: usize): usize {
  memory.fill(table, 0, 2 << TABLE_BITS);
  let literal = start;
  // The stride grows while nothing matches, so that bytes that do not compress pass quickly.
  let misses: usize = 32;
  for (let at = start + 1; at + 4 <= end;) {
    const word = load<u32>(at);
    const slot = table + (((word * 0x9e3779b1) >>> (32 - TABLE_BITS)) << 1);
    const earlier = start + load<u16>(slot);
    store<u16>(slot, at - start);
    if (load<u32>(earlier) != word) {
      at += misses++ >> 5;
      continue;
    }
    const length = inline.always(matchLength(earlier, at, end));
    out = inline.always(writeLiteral(out, literal, at - literal));
    out = inline.always(writeMatch(out, at - earlier, length));
    literal = at += length;
    misses = 32;
  }
  return writeLiteral(out, literal, end - literal);
}

/** `table` has 32 KB, and `out` a sixth more than the input and 32 bytes. Returns where the output ends. */
export function snappyCompress(start: usize, end: usize, table: usize, out: usize): usize {
  const length = end - start;
  const elements = writeVarint(out, u32(length));
  out = elements;
  for (let at = start; at < end; at += BLOCK_BYTES) out = compressBlock(at, min(at + BLOCK_BYTES, end), table, out);
  // A single literal costs the reader nothing, which is worth more than a small saving.
  return out - elements > length - (length >> 3) ? writeLiteral(elements, start, length) : out;
}
