// Runs of single bits, as bytes: the definition levels of a flat column, and booleans.
import { readVarint, varintEnd } from './varint';

export function unpackBits(from: usize, count: usize, out: usize): void {
  const bits = i64x2.splat(0x8040201008040201);
  for (const end = out + count; out < end; out += 16, from += 2) {
    const pair = v128.load16_splat(from);
    const spread = i8x16.shuffle(pair, pair, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
    v128.store(out, i8x16.min_u(v128.and(spread, bits), i8x16.splat(1)));
  }
}

export function isRunOfOnes(at: usize, end: usize, count: usize): bool {
  const header = readVarint(at, end);
  return varintEnd != 0 && varintEnd < end && (header & 1) == 0 && header >> 1 >= count && load<u8>(varintEnd) == 1;
}

export function unpackBitRuns(at: usize, end: usize, count: usize, out: usize): bool {
  while (count > 0) {
    const header = u32(inline.always(readVarint(at, end)));
    at = varintEnd;
    if (at == 0) return false;
    const isPacked = (header & 1) != 0;
    const taken = usize(min<u64>(u64(header >> 1) << (isPacked ? 3 : 0), count));
    const bytes = isPacked ? (taken + 7) >> 3 : 1;
    if (bytes > end - at) return false;
    if (isPacked) inline.always(unpackBits(at, taken, out));
    else if (load<u8>(at) > 1) return false;
    else for (let i: usize = 0; i < taken; i += 16) v128.store(out + i, v128.load8_splat(at));
    at += bytes;
    out += taken;
    count -= taken;
  }
  return true;
}

/** Of bytes that are 0 or 1. */
export function countOnes(at: usize, count: usize): i32 {
  const end = at + count;
  let ones = 0;
  for (; at + 8 <= end; at += 8) ones += i32(popcnt(load<u64>(at)));
  for (; at < end; at++) ones += load<u8>(at);
  return ones;
}
