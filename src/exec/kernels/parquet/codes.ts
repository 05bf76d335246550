// Dictionary codes, in runs that are either one repeated code or bit-packed groups of eight.
// A cursor is two 32-bit words: the address of a run's header, and the index of its first code. It only moves forward.
import { MAX_GROUP_WIDTH, unpackGroups } from './unpack';
import { readVarint, varintEnd } from './varint';

function codeAt(packed: usize, index: u32, width: u32): u32 {
  const bit = u64(index) * width;
  return u32((load<u64>(packed + usize(bit >> 3)) >> (bit & 7)) & ((u64(1) << width) - 1));
}

/** The number of codes in a run, or -1 if the bytes up to `end` hold none. A last packed run may be cut short. */
function runLength(header: u32, data: usize, end: usize, width: u32): i32 {
  if (data == 0) return -1;
  if ((header & 1) == 0) return data + ((width + 7) >> 3) <= end ? header >> 1 : -1;
  const length = u64(header >> 1) << 3;
  const bits = u64(end - data) << 3;
  return i32(min<u64>(length * width <= bits ? length : bits / width, i32.MAX_VALUE));
}

function runEnd(header: u32, data: usize, end: usize, width: u32): usize {
  return header & 1 ? usize(min<u64>(u64(header >> 1) * width + data, end)) : data + ((width + 7) >> 3);
}

function repeatedCode(data: usize, width: u32): u32 {
  return u32(load<u32>(data) & ((u64(1) << ((width + 7) & ~7)) - 1));
}

/** Unpacks the codes from `first` on. They are not yet checked against the dictionary. */
export function unpackCodes(cursor: usize, end: usize, width: u32, first: u32, count: u32, out: usize): bool {
  const last = first + count;
  let at = load<usize>(cursor);
  let runFirst = load<u32>(cursor, 4);
  while (first < last) {
    const header = u32(inline.always(readVarint(at, end)));
    const data = varintEnd;
    const length = inline.always(runLength(header, data, end, width));
    if (length < 0) return false;
    const runLast = runFirst + length;
    if (runLast > first) {
      const stop = out + ((min(runLast, last) - first) << 2);
      if ((header & 1) == 0 || width == 0) {
        const code = i32x4.splat(inline.always(repeatedCode(data, width)));
        for (; out < stop; out += 32) {
          v128.store(out, code);
          v128.store(out, code, 16);
        }
      } else {
        let index = first - runFirst;
        for (; out < stop && ((index & 7) != 0 || width > MAX_GROUP_WIDTH); out += 4) {
          store<u32>(out, inline.always(codeAt(data, index++, width)));
        }
        if (out < stop) inline.always(unpackGroups(data + (index >> 3) * width, width, out, stop));
      }
      out = stop;
      if (runLast > last) break;
      first = runLast;
    }
    at = inline.always(runEnd(header, data, end, width));
    runFirst = runLast;
  }
  store<usize>(cursor, at);
  store<u32>(cursor, runFirst, 4);
  return true;
}

/** Extracts only the codes at `first` plus each position. The cursor stops at `first`, to allow another pick. */
export function pickCodes(
  cursor: usize,
  end: usize,
  width: u32,
  first: u32,
  positions: usize,
  count: u32,
  out: usize,
): bool {
  const positionsEnd = positions + (count << 2);
  let at = load<usize>(cursor);
  let runFirst = load<u32>(cursor, 4);
  while (positions < positionsEnd) {
    if (runFirst <= first) {
      store<usize>(cursor, at);
      store<u32>(cursor, runFirst, 4);
    }
    const header = u32(inline.always(readVarint(at, end)));
    const data = varintEnd;
    const length = inline.always(runLength(header, data, end, width));
    if (length < 0) return false;
    for (; positions < positionsEnd; positions += 4, out += 4) {
      const index = first + load<u32>(positions) - runFirst;
      if (index >= u32(length)) break;
      store<u32>(
        out,
        header & 1 ? inline.always(codeAt(data, index, width)) : inline.always(repeatedCode(data, width)),
      );
    }
    at = inline.always(runEnd(header, data, end, width));
    runFirst += length;
  }
  return true;
}

export function allCodesBelow(codes: usize, count: usize, limit: u32): bool {
  const end = codes + (count << 2);
  let highest = i32x4.splat(0);
  for (; codes + 64 <= end; codes += 64) {
    const front = i32x4.max_u(v128.load(codes), v128.load(codes, 16));
    const back = i32x4.max_u(v128.load(codes, 32), v128.load(codes, 48));
    highest = i32x4.max_u(highest, i32x4.max_u(front, back));
  }
  for (; codes < end; codes += 4) highest = i32x4.max_u(highest, v128.load32_splat(codes));
  return count == 0 || i32x4.all_true(i32x4.lt_u(highest, i32x4.splat(limit)));
}
