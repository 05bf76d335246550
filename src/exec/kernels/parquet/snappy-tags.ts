// What the first byte of a Snappy element says, as tables, so that decoding need not branch on its kind.

export const LITERAL = 0;
export const NEAR_COPY = 1;
export const COPY = 2;
export const FAR_COPY = 3;

// Each has a 32-bit word for every tag.
/** The bytes it gives; for a literal, true up to 60. */
export const LENGTHS = memory.data(1024, 4);
/** A copy's offset is the word after its tag, masked, with these high bits. It comes out as 0 for the other kinds. */
const OFFSET_MASKS = memory.data(1024, 4);
const OFFSET_HIGHS = memory.data(1024, 4);
/** The least offset at which one move of 16 bytes does the work of the element; beyond all offsets if none does. */
export const LEAST_OFFSETS = memory.data(1024, 4);

// These take a literal of up to 7 bytes as the head of a 64-bit word, and are 0 for all other tags.
/** A byte for every tag: the length, and that with the tag. */
export const HEAD_LENGTHS = memory.data(256);
export const HEAD_SIZES = memory.data(256);
/** A 64-bit word for every tag. */
export const HEAD_MASKS = memory.data(2048, 8);

for (let tag: u32 = 0; tag < 256; tag++) {
  const kind = tag & 3;
  const length = kind == NEAR_COPY ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
  const isShort = kind == LITERAL ? length < 16 : kind != FAR_COPY && length <= 16;
  store<u32>(tag << 2, length, LENGTHS);
  store<u32>(tag << 2, kind == NEAR_COPY ? 0xff : kind == COPY ? 0xffff : 0, OFFSET_MASKS);
  store<u32>(tag << 2, kind == NEAR_COPY ? (tag >> 5) << 8 : 0, OFFSET_HIGHS);
  store<u32>(tag << 2, isShort ? (kind == LITERAL ? 0 : length) : u32.MAX_VALUE, LEAST_OFFSETS);
  if (kind != LITERAL || length > 7) continue;
  store<u8>(tag, length, HEAD_LENGTHS);
  store<u8>(tag, length + 1, HEAD_SIZES);
  store<u64>(tag << 3, (u64(1) << (8 * length)) - 1, HEAD_MASKS);
}

/** The tag at `at`, as a place in the tables of 32-bit words. */
export function entryAt(at: usize): usize {
  return usize(load<u8>(at)) << 2;
}

export function offsetAt(at: usize, entry: usize): usize {
  return (load<u32>(at, 1) & load<u32>(entry, OFFSET_MASKS)) | load<u32>(entry, OFFSET_HIGHS);
}

export function areLiterals(tags: v128): v128 {
  return i8x16.eq(v128.and(tags, i8x16.splat(3)), i8x16.splat(i8(LITERAL)));
}

/** The stored size of the element that each byte would start. It is wrong for long literals and far copies. */
export function sizesOf(tags: v128): v128 {
  const extra = v128.and(v128.and(i16x8.shr_u(tags, 2), i8x16.splat(63)), areLiterals(tags));
  return i8x16.add(extra, i8x16.max_u(i8x16.add(v128.and(tags, i8x16.splat(3)), i8x16.splat(1)), i8x16.splat(2)));
}
