// Reads dictionary codes through the directory of their runs.
import { gather } from './gather';
import { findRun, NEXT_FIRST } from './runs';
import { canUnpackGroups, unpackGroups } from './unpack';

function codeAt(packed: usize, index: u32, width: u32): u32 {
  const bit = u64(index) * width;
  return u32((load<u64>(packed + usize(bit >> 3)) >> (bit & 7)) & ((u64(1) << width) - 1));
}

/** A code too large for `T` stays too large for the dictionary. */
function saturated<T>(code: u32): T {
  return <T>min<u32>(code, u32.MAX_VALUE >> (32 - 8 * sizeof<T>()));
}

function unpackAs<T>(run: usize, width: u32, first: u32, last: u32, out: usize): void {
  const isGrouped = canUnpackGroups<T>(width);
  for (; first < last; run += 8) {
    const next = min(load<u32>(run, NEXT_FIRST), last);
    const stop = out + (next - first) * sizeof<T>();
    const source = load<u32>(run, 4);
    if (i32(source) < 0) {
      const codes = v128.splat<T>(saturated<T>(~source));
      do {
        v128.store(out, codes);
        v128.store(out, codes, 16);
      } while ((out += 32) < stop);
    } else {
      let index = first - load<u32>(run);
      for (; (index & 7) != 0 || !isGrouped; out += sizeof<T>()) {
        if (out == stop) break;
        store<T>(out, saturated<T>(inline.always(codeAt(source, index++, width))));
      }
      if (out < stop) inline.always(unpackGroups<T>(source + (index >> 3) * width, width, out, stop));
    }
    out = stop;
    first = next;
  }
}

/** Writes the codes from `first` on, in `bytes` each: 1, 2 or 4. Says whether all are below `limit`. */
export function unpackCodes(
  directory: usize,
  entries: u32,
  width: u32,
  first: u32,
  count: u32,
  bytes: u32,
  limit: u32,
  out: usize,
): bool {
  const run = findRun(directory, entries, first);
  if (bytes == 1) unpackAs<u8>(run, width, first, first + count, out);
  else if (bytes == 2) unpackAs<u16>(run, width, first, first + count, out);
  else unpackAs<u32>(run, width, first, first + count, out);
  return allCodesBelow(out, count, bytes, limit);
}

/** Extracts only the codes at `base` plus each of some ascending positions. */
function pickCodes(
  directory: usize,
  entries: u32,
  width: u32,
  base: u32,
  positions: usize,
  count: u32,
  out: usize,
): void {
  let run = findRun(directory, entries, base + load<u32>(positions));
  const mask = u32((u64(1) << width) - 1);
  for (const end = positions + (count << 2); positions < end; positions += 4, out += 4) {
    const index = base + load<u32>(positions);
    // With few codes to a run, no branch could guess the first step.
    run += usize(index >= load<u32>(run, NEXT_FIRST)) << 3;
    if (index >= load<u32>(run, NEXT_FIRST)) {
      do run += 8;
      while (index >= load<u32>(run, NEXT_FIRST));
    }
    const source = load<u32>(run, 4);
    const bit = u64(index - load<u32>(run)) * width;
    store<u32>(out, i32(source) < 0 ? ~source : u32(load<u64>(source + usize(bit >> 3)) >> (bit & 7)) & mask);
  }
}

/**
 * Writes in 32 bits the codes at `base` plus each of some ascending positions, and says whether they are below `limit`.
 * If `out` has `room` for all from the first to the last, it unpacks those; otherwise it picks.
 */
export function selectCodes(
  directory: usize,
  entries: u32,
  width: u32,
  base: u32,
  positions: usize,
  count: u32,
  limit: u32,
  out: usize,
  room: u32,
): bool {
  const first = load<u32>(positions);
  const span = load<u32>(positions + ((count - 1) << 2)) + 1 - first;
  if (span > room) {
    pickCodes(directory, entries, width, base, positions, count, out);
  } else {
    unpackAs<u32>(findRun(directory, entries, base + first), width, base + first, base + first + span, out);
    if (span > count) gather(out - (first << 2), 4, positions, count, out);
  }
  return allCodesBelow(out, count, 4, limit);
}

function allBelow<T>(codes: usize, end: usize, limit: u32): bool {
  let highest = i32x4.splat(0);
  for (; codes + 64 <= end; codes += 64) {
    const front = v128.max<T>(v128.load(codes), v128.load(codes, 16));
    const back = v128.max<T>(v128.load(codes, 32), v128.load(codes, 48));
    highest = v128.max<T>(highest, v128.max<T>(front, back));
  }
  for (; codes < end; codes += sizeof<T>()) highest = v128.max<T>(highest, v128.load_splat<T>(codes));
  return v128.all_true<T>(v128.lt<T>(highest, v128.splat<T>(<T>limit)));
}

/** `limit` fits the `bytes` of a code. */
function allCodesBelow(codes: usize, count: usize, bytes: u32, limit: u32): bool {
  const end = codes + count * bytes;
  if (count == 0) return true;
  if (bytes == 1) return allBelow<u8>(codes, end, limit);
  return bytes == 2 ? allBelow<u16>(codes, end, limit) : allBelow<u32>(codes, end, limit);
}
