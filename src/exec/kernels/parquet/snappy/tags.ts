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
/** The least offset at which one move of 16 bytes does the work of the element, or two; beyond all if none does. */
export const LEAST_FOR_ONE_MOVE = memory.data(1024, 4);
export const LEAST_FOR_TWO_MOVES = memory.data(1024, 4);

for (let tag: u32 = 0; tag < 256; tag++) {
  const kind = tag & 3;
  const length = kind == NEAR_COPY ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
  const least = kind == FAR_COPY || (kind == LITERAL && length >= 16) ? u32.MAX_VALUE : kind == LITERAL ? 0 : length;
  store<u32>(tag << 2, length, LENGTHS);
  store<u32>(tag << 2, kind == NEAR_COPY ? 0xff : kind == COPY ? 0xffff : 0, OFFSET_MASKS);
  store<u32>(tag << 2, kind == NEAR_COPY ? (tag >> 5) << 8 : 0, OFFSET_HIGHS);
  store<u32>(tag << 2, length <= 16 ? least : u32.MAX_VALUE, LEAST_FOR_ONE_MOVE);
  store<u32>(tag << 2, length <= 32 ? least : u32.MAX_VALUE, LEAST_FOR_TWO_MOVES);
}

/** A tag as a place in the tables. */
export function entryOf(tag: u32): usize {
  return usize(tag) << 2;
}

export function offsetOf(entry: usize, wordAfterTag: u32): usize {
  return (wordAfterTag & load<u32>(entry, OFFSET_MASKS)) | load<u32>(entry, OFFSET_HIGHS);
}
