import { lengthOf, startOf } from '../access';

/** The index of the first byte that differs, which may lie at or past `length`. */
function firstDifference(a: usize, b: usize, length: i32): i32 {
  let at = 0;
  do {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
    if (differing) return at + ctz(differing);
    at += 16;
  } while (at < length);
  return at;
}

export function equalBytes(a: usize, b: usize, length: i32): bool {
  return inline.always(firstDifference(a, b, length)) >= length;
}

export function compareText(a: i64, b: i64): i32 {
  const shared = min(lengthOf(a), lengthOf(b));
  const at = inline.always(firstDifference(startOf(a), startOf(b), shared));
  if (at >= shared) return lengthOf(a) - lengthOf(b);
  return i32(load<u8>(startOf(a) + at)) - i32(load<u8>(startOf(b) + at));
}

/** For text of more than 8 bytes. */
export function hashLongText(start: usize, length: i32): i64 {
  let hash = u64(length);
  for (let at = 0; at < length - 8; at += 8) {
    hash = (hash ^ load<u64>(start + at)) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  }
  return hash * 0xd6e8feb86659fd93 + load<u64>(start + length - 8);
}
