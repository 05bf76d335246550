// Codes and levels lie in runs, each either one repeated value or bit-packed groups of eight. A directory lets them be
// read from any place. Its entry for a run is two 32-bit words: the index of its first value, and the address of its
// packed bits or else the complement of its repeated value. A last entry has only the index of their end.
import { readVarint, varintEnd } from './varint';

export const NEXT_FIRST = 8;

/**
 * Lists the runs of `count` values, as far as `capacity` entries go, and returns how many entries they need, or 0.
 * A last packed run may be cut short.
 */
export function listRuns(at: usize, end: usize, width: u32, count: u32, directory: usize, capacity: u32): u32 {
  const repeatedBytes = (width + 7) >> 3;
  const repeatedMask = u32((u64(1) << (repeatedBytes << 3)) - 1);
  let runs: u32 = 0;
  for (let first: u64 = 0; first < count;) {
    let header: u32 = load<u8>(at);
    if (header < 0x80) {
      at++;
    } else {
      header = u32(readVarint(at, end));
      at = varintEnd;
    }
    if (at == 0 || at > end) return 0;
    let source = at;
    let length = u64(header >> 1);
    if (header & 1) {
      const bytes = length * width;
      length = bytes <= end - at ? length << 3 : (u64(end - at) << 3) / width;
      at += usize(min<u64>(bytes, end - at));
    } else {
      // No dictionary is as large as this makes a value.
      source = ~min<u32>(load<u32>(at) & repeatedMask, i32.MAX_VALUE);
      at += repeatedBytes;
      if (at > end) return 0;
    }
    if (runs < capacity) store<u64>(directory + (runs << 3), (u64(source) << 32) | first);
    runs += u32(length > 0);
    first += length;
  }
  if (runs < capacity) store<u32>(directory + (runs << 3), count);
  return runs + 1;
}

/** The entry of the run that holds a value. */
export function findRun(directory: usize, entries: u32, index: u32): usize {
  for (let left = entries - 1; left > 1;) {
    const half = left >> 1;
    directory = select<usize>(directory + (half << 3), directory, load<u32>(directory + (half << 3)) <= index);
    left -= half;
  }
  return directory;
}
