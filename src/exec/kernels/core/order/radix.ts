// Sorts distinct 64-bit entries that are not negative, by their most significant digits first.
import { get32, get64, set32, set64 } from '../access';

const FEW_ENTRIES = 24;
const MAX_DIGIT_BITS = 11;

/** `target` may be `source`. An entry that is one place out of order takes no branch. */
function insertInto(target: usize, source: usize, count: i32): void {
  let greatest = get64(source, 0);
  for (let i = 1; i < count; i++) {
    const next = get64(source, i);
    const entry = min(next, greatest);
    greatest = max(next, greatest);
    let at = i - 1;
    for (; at > 0 && get64(target, at - 1) > entry; at--) set64(target, at, get64(target, at - 1));
    set64(target, at, entry);
  }
  set64(target, count - 1, greatest);
}

/** Leaves at `counters` where each digit's entries end, and returns the size of the largest bucket. */
function scatter(source: usize, target: usize, count: i32, origin: i64, shift: i64, digits: i32, counters: usize): i32 {
  for (let at = 0; at < digits << 2; at += 16) v128.store(counters + at, i32x4.splat(0));
  const end = source + (count << 3);
  for (let at = source; at < end; at += 8) {
    const counter = counters + (i32((load<i64>(at) - origin) >>> shift) << 2);
    store<i32>(counter, load<i32>(counter) + 1);
  }
  let largest = 0;
  for (let digit = 0, start = 0; digit < digits; digit++) {
    const size = get32(counters, digit);
    set32(counters, digit, start);
    start += size;
    largest = max(largest, size);
  }
  for (let at = source; at < end; at += 8) {
    const entry = load<i64>(at);
    const counter = counters + (i32((entry - origin) >>> shift) << 2);
    const place = load<i32>(counter);
    store<i32>(counter, place + 1);
    set64(target, place, entry);
  }
  return largest;
}

/**
 * Entries that agree from `lowBit` up must be in order already. `spare` has room for as many entries, and `counters`
 * for the digits of all levels: 48 KB, since the levels use 63 bits between them.
 */
export function sortEntries(entries: usize, spare: usize, count: i32, lowBit: i64, counters: usize): void {
  if (count <= FEW_ENTRIES) return insertInto(entries, entries, count);
  let greatest = get64(entries, 0);
  let least = greatest;
  let i = 1;
  for (; i < count && get64(entries, i) > greatest; i++) greatest = get64(entries, i);
  if (i == count) return;
  for (; i < count; i++) {
    least = min(least, get64(entries, i));
    greatest = max(greatest, get64(entries, i));
  }
  const origin = (least >>> lowBit) << lowBit;
  const digitBits = min(32 - clz(count), MAX_DIGIT_BITS);
  const shift = max(64 - clz(greatest - origin) - digitBits, lowBit);
  const digits = i32((greatest - origin) >>> shift) + 1;
  const largest = scatter(entries, spare, count, origin, shift, digits, counters);
  if (shift > lowBit && largest > FEW_ENTRIES) {
    for (let digit = 0, start = 0; digit < digits; digit++) {
      const end = get32(counters, digit);
      // Every large bucket may use the same spare room, which therefore stays in the cache.
      if (end - start > FEW_ENTRIES)
        sortEntries(spare + (start << 3), entries, end - start, lowBit, counters + (digits << 2));
      start = end;
    }
  }
  insertInto(entries, spare, count);
}
