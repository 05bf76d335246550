// Single bits: the definition levels of a flat column, and booleans.
import { readVarint, varintEnd } from './varint';

/** What one load is sure to give, from any bit of its first byte. */
const STEP_BITS: u32 = 56;

/** A byte for each bit, from bit `first` on. */
export function unpackBits(bitmap: usize, first: u32, count: usize, out: usize): void {
  const bits = i64x2.splat(0x8040201008040201);
  const halves = i64x2(0, 0x0101010101010101);
  const ones = i8x16.splat(1);
  for (let from = bitmap + (first >> 3), end = out + count; out < end; out += 16, from += 2) {
    const pair = i32x4.shr_u(v128.load32_zero(from), first & 7);
    v128.store(out, i8x16.min_u(v128.and(i8x16.swizzle(pair, halves), bits), ones));
  }
}

export function isRunOfOnes(at: usize, end: usize, count: usize): bool {
  const header = readVarint(at, end);
  return varintEnd != 0 && varintEnd < end && (header & 1) == 0 && header >> 1 >= count && load<u8>(varintEnd) == 1;
}

/** Writes runs of single bits as one bitmap. */
export function joinBitRuns(at: usize, end: usize, count: u32, bitmap: usize): bool {
  for (let bit: u32 = 0; bit < count;) {
    const header = u32(inline.always(readVarint(at, end)));
    at = varintEnd;
    if (at == 0) return false;
    const isPacked = (header & 1) != 0;
    const taken = u32(min<u64>(u64(header >> 1) << (isPacked ? 3 : 0), count - bit));
    const bytes = isPacked ? (taken + 7) >> 3 : 1;
    if (bytes > end - at || (!isPacked && load<u8>(at) > 1)) return false;
    const repeated = 0 - u64(load<u8>(at));
    const shift = bit & 7;
    let out = bitmap + (bit >> 3);
    let carry = u64(load<u8>(out)) & ((u64(1) << shift) - 1);
    for (let done: u32 = 0, from = at; done < taken; done += STEP_BITS, from += 7, out += 7) {
      const word = carry | (select<u64>(load<u64>(from), repeated, isPacked) << shift);
      store<u64>(out, word);
      carry = (word >> STEP_BITS) & ((u64(1) << shift) - 1);
    }
    at += bytes;
    bit += taken;
  }
  return true;
}

/** For each word of 64 bits that `count` reaches, writes how many ones lie before it. */
export function rankWords(bitmap: usize, count: u32, ranks: usize): void {
  for (let word: u32 = 0, ones: u32 = 0; word <= count >> 6; word++) {
    store<u32>(ranks + (word << 2), ones);
    ones += u32(popcnt(load<u64>(bitmap + (word << 3))));
  }
}

export function onesBefore(bitmap: usize, ranks: usize, bit: u32): u32 {
  const below = load<u64>(bitmap + ((bit >> 6) << 3)) & ((u64(1) << bit) - 1);
  return load<u32>(ranks + ((bit >> 6) << 2)) + u32(popcnt(below));
}

/** Writes the bits at `base` plus each position as bytes, and the ranks of those that are ones. Returns their number. */
export function rankOnes(
  bitmap: usize,
  ranks: usize,
  base: u32,
  positions: usize,
  count: u32,
  flags: usize,
  out: usize,
): u32 {
  const start = out;
  for (const end = flags + count; flags < end; flags++, positions += 4) {
    const bit = base + load<u32>(positions);
    const upToBit = load<u64>(bitmap + ((bit >> 6) << 3)) << u64(~bit);
    const flag = u32(upToBit >> 63);
    store<u8>(flags, flag);
    store<u32>(out, load<u32>(ranks + ((bit >> 6) << 2)) + u32(popcnt(upToBit)) - 1);
    out += flag << 2;
  }
  return (out - start) >> 2;
}

/** Of bytes that are 0 or 1. */
export function countOnes(at: usize, count: usize): i32 {
  const end = at + count;
  let ones = 0;
  for (; at + 8 <= end; at += 8) ones += i32(popcnt(load<u64>(at)));
  for (; at < end; at++) ones += load<u8>(at);
  return ones;
}
