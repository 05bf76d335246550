// Builds a dictionary while writing. The table has 2 ** tableBits words, each 0 or one more than a code.
import { compareSlices } from './compare';

const MIXER: u64 = 0x9e3779b97f4a7c15;

function mix(value: u64): u64 {
  const product = value * MIXER;
  return (product ^ (product >> 32)) * MIXER;
}

function hashSlice(slice: u64): u64 {
  let at = usize(slice);
  let hash = slice >> 32;
  let left = hash;
  for (; left >= 8; left -= 8, at += 8) hash = rotl((hash ^ load<u64>(at)) * MIXER, 29);
  return mix(hash ^ (load<u64>(at) & ((u64(1) << (left << 3)) - 1)));
}

function encode<T>(
  values: usize,
  areSlices: bool,
  count: usize,
  table: usize,
  tableBits: u32,
  entries: usize,
  size: u32,
  limit: u32,
  codes: usize,
): i32 {
  const mask = (u32(1) << tableBits) - 1;
  for (const end = codes + (count << 2); codes < end; codes += 4, values += sizeof<T>()) {
    const value = u64(load<T>(values));
    let slot = u32((areSlices ? inline.always(hashSlice(value)) : mix(value)) >> (64 - tableBits));
    let held: u32;
    for (; (held = load<u32>(table + (slot << 2))) != 0; slot = (slot + 1) & mask) {
      const entry = u64(load<T>(entries + (held - 1) * sizeof<T>()));
      if (areSlices ? inline.always(compareSlices(entry, value)) == 0 : entry == value) break;
    }
    if (held == 0) {
      if (size == limit) return -1;
      store<T>(entries + size * sizeof<T>(), value);
      held = ++size;
      store<u32>(table + (slot << 2), held);
    }
    store<u32>(codes, held - 1);
  }
  return size;
}

/**
 * Writes a code for each value of 4 or 8 bytes (width 0: for each slice), adding to the `size` entries so far.
 * Returns the new size, or -1 if it would pass `limit`.
 */
export function encodeValues(
  values: usize,
  width: u32,
  count: usize,
  table: usize,
  tableBits: u32,
  entries: usize,
  size: u32,
  limit: u32,
  codes: usize,
): i32 {
  if (width == 4)
    return inline.always(encode<u32>(values, false, count, table, tableBits, entries, size, limit, codes));
  if (width == 8)
    return inline.always(encode<u64>(values, false, count, table, tableBits, entries, size, limit, codes));
  return inline.always(encode<u64>(values, true, count, table, tableBits, entries, size, limit, codes));
}
