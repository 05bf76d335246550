import { canUnpackGroups, unpackGroups } from './unpack';
import { readVarint, varintEnd } from './varint';

/** Far above what writers use, and low enough that a block's bits fit 32. */
const MAX_BLOCK_VALUES: u64 = 1 << 20;

function unzigzag(value: u64): u64 {
  return (value >> 1) ^ (0 - (value & 1));
}

const UNPACKED_COUNT: u32 = 256;
const UNPACKED = memory.data(4 * 256, 16);

/** Each of these two returns the last value. */
function addNarrowDeltas<T>(packed: usize, bits: u32, count: u32, least: u64, value: u64, out: usize): u64 {
  inline.always(unpackGroups<u32>(packed, bits, UNPACKED, UNPACKED + (count << 2)));
  for (let i: usize = 0; i < count << 2; i += 16, out += 4 * sizeof<T>()) {
    store<T>(out, (value += least + load<u32>(i, UNPACKED)));
    store<T>(out, (value += least + load<u32>(i, UNPACKED + 4)), sizeof<T>());
    store<T>(out, (value += least + load<u32>(i, UNPACKED + 8)), 2 * sizeof<T>());
    store<T>(out, (value += least + load<u32>(i, UNPACKED + 12)), 3 * sizeof<T>());
  }
  return value;
}

function addDeltas<T>(packed: usize, bits: u32, count: u32, least: u64, value: u64, out: usize): u64 {
  if (canUnpackGroups<u32>(bits) && count % 8 == 0 && count <= UNPACKED_COUNT) {
    return inline.always(addNarrowDeltas<T>(packed, bits, count, least, value, out));
  }
  const mask = bits == 64 ? u64.MAX_VALUE : (u64(1) << bits) - 1;
  const end = out + count * sizeof<T>();
  for (let bit: u32 = 0; out < end; out += sizeof<T>(), bit += bits) {
    const at = packed + (bit >> 3);
    let delta = load<u64>(at) >> (bit & 7);
    if (bits > 57) delta |= (u64(load<u8>(at, 8)) << 1) << (63 - (bit & 7));
    value += (delta & mask) + least;
    store<T>(out, value);
  }
  return value;
}

/** Decodes exactly `count` DELTA_BINARY_PACKED integers of 4 or 8 bytes. Returns where they end, or 0. */
export function decodeDeltas(at: usize, end: usize, width: u32, count: u32, out: usize): usize {
  const blockValues = readVarint(at, end);
  if (varintEnd == 0 || blockValues > MAX_BLOCK_VALUES) return 0;
  const miniblocks = readVarint(varintEnd, end);
  if (varintEnd == 0 || miniblocks == 0 || miniblocks > blockValues) return 0;
  const miniblockValues = u32(blockValues / miniblocks);
  if (readVarint(varintEnd, end) != count || varintEnd == 0 || miniblockValues % 8 != 0) return 0;
  let value = unzigzag(readVarint(varintEnd, end));
  at = varintEnd;
  if (at == 0 || count == 0) return at;

  store<u64>(out, value);
  out += width;
  for (let left = count - 1; left > 0;) {
    const least = unzigzag(readVarint(at, end));
    let widths = varintEnd;
    if (widths == 0 || miniblocks > end - widths) return 0;
    at = widths + usize(miniblocks);
    for (const widthsEnd = at; widths < widthsEnd && left > 0; widths++) {
      const bits: u32 = load<u8>(widths);
      const taken = min(left, miniblockValues);
      if (bits > 64 || (taken * bits + 7) >> 3 > end - at) return 0;
      if (width == 8) value = inline.always(addDeltas<u64>(at, bits, taken, least, value, out));
      else value = inline.always(addDeltas<u32>(at, bits, taken, least, value, out));
      at = min(at + ((miniblockValues * bits) >> 3), end);
      out += taken * width;
      left -= taken;
    }
  }
  return at;
}
