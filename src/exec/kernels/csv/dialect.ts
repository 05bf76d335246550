export const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
export const SPACE: u32 = 0x20;

/** Flags in the length of a field. */
export const QUOTED: u32 = 1 << 31;
export const ESCAPED: u32 = 1 << 30;

/** Filled in by formats/csv/scanner.ts. A character that the dialect lacks is 0xff, which UTF-8 never holds. */
@unmanaged
export class Dialect {
  quote: u32;
  escape: u32;
  comment: u32;
  skipsBlankRows: u32;
  delimiter: usize;
  delimiterLength: u32;
  nullText: usize;
  nullLength: u32;
}

export function isBlank(byte: u32): bool {
  return byte == SPACE || byte == 0x09;
}

export function isLineBreak(byte: u32): bool {
  return byte == LF || byte == CR;
}

export function afterLineBreak(at: usize, end: usize): usize {
  return at + 1 + usize(load<u16>(at) == (CR | (LF << 8)) && at + 1 < end);
}

export function sameBytes(a: usize, b: usize, length: u32): bool {
  for (let i: u32 = 0; i < length; i++) if (load<u8>(a + i) != load<u8>(b + i)) return false;
  return true;
}

/** The first of two bytes, or a place at or past `end`. */
export function findEither(at: usize, end: usize, one: u32, other: u32): usize {
  const ones = i8x16.splat(i8(one));
  const others = i8x16.splat(i8(other));
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(i8x16.eq(bytes, ones), i8x16.eq(bytes, others)));
    if (found) return at + ctz(found);
  }
  return end;
}

export function storeSlice(target: usize, address: usize, length: u32): void {
  store<u64>(target, u64(address) | (u64(length) << 32));
}
