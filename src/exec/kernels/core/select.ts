// A selection is ascending 32-bit row numbers, below 2^16 where they are found 64 at a time. No loop here branches on
// one row's fate, and `out` may be `selection`.
import { get32, set32 } from './access';

/** For each byte, the places of its 1 bits. */
const BIT_PLACES = memory.data(8 * 256);
for (let bits = 0; bits < 256; bits++) {
  for (let place = 0, at = BIT_PLACES + 8 * bits; place < 8; place++) if ((bits >> place) & 1) store<u8>(at++, place);
}

/** Adds the rows of the mask's bits to a list of `count`, and returns its new length. */
function listMasked(mask: u64, firstRow: i32, out: usize, count: i32): i32 {
  const step = i16x8.splat(8);
  let first = i16x8.splat(i16(firstRow));
  let at = out + (count << 2);
  for (let byte = 0; byte < 8; byte++, mask >>= 8) {
    const bits = i32(mask) & 255;
    const rows = i16x8.add(v128.load8x8_u(BIT_PLACES + (bits << 3)), first);
    v128.store(at, i32x4.extend_low_i16x8_u(rows));
    v128.store(at, i32x4.extend_high_i16x8_u(rows), 16);
    at += popcnt(bits) << 2;
    first = i16x8.add(first, step);
  }
  return i32(at - out) >> 2;
}

/** How many of the selected rows can be taken 64 at a time. */
function leadingRun(selection: usize, rows: i32, out: usize): i32 {
  return rows >= 64 && out != selection && get32(selection, rows - 1) == rows - 1 ? rows & ~63 : 0;
}

export function selectFlagged(flags: usize, rows: i32, wanted: i32, out: usize): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    set32(out, count, row);
    count += i32(load<u8>(flags + row) == wanted);
  }
  return count;
}

/** 4 lanes of 32 bits, set for the values that lie above `limit` once they are shifted. */
function above4<T>(at: usize, shift: v128, limit: v128): v128 {
  const first = v128.gt<T>(v128.add<T>(v128.load(at), shift), limit);
  if (sizeof<T>() < 8) return first;
  return i16x8.narrow_i32x4_s(first, v128.gt<T>(v128.add<T>(v128.load(at, 16), shift), limit));
}

function above8<T>(at: usize, shift: v128, limit: v128): v128 {
  const first = inline.always(above4<T>(at, shift, limit));
  if (sizeof<T>() < 4) return first;
  return i16x8.narrow_i32x4_s(first, inline.always(above4<T>(at + 4 * sizeof<T>(), shift, limit)));
}

function above16<T>(at: usize, shift: v128, limit: v128): u64 {
  const first = inline.always(above8<T>(at, shift, limit));
  if (sizeof<T>() < 2) return i8x16.bitmask(first);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(first, inline.always(above8<T>(at + 8 * sizeof<T>(), shift, limit))));
}

function selectRangeAs<T, U>(data: usize, low: i64, span: i64, selection: usize, rows: i32, out: usize): i32 {
  // Lanes compare with their sign, so the range is moved to start at the least value.
  const signBit = 8 * sizeof<T>() - 1;
  const least = i64(1) << signBit;
  const shift = v128.splat<T>((least - low) as T);
  const limit = v128.splat<T>((least + span) as T);
  const run = leadingRun(selection, rows, out);
  let count = 0;
  for (let row = 0; row < run; row += 64) {
    const at = data + row * sizeof<T>();
    const outside =
      inline.always(above16<T>(at, shift, limit)) |
      (inline.always(above16<T>(at + 16 * sizeof<T>(), shift, limit)) << 16) |
      (inline.always(above16<T>(at + 32 * sizeof<T>(), shift, limit)) << 32) |
      (inline.always(above16<T>(at + 48 * sizeof<T>(), shift, limit)) << 48);
    if (~outside) count = listMasked(~outside, row, out, count);
  }
  for (let i = run; i < rows; i++) {
    const row = get32(selection, i);
    set32(out, count, row);
    count += i32(((load<U>(data + row * sizeof<T>()) - (low as U)) as U) <= (span as U));
  }
  return count;
}

/** Keeps the selected rows whose value is from `low` to `low + span`, in arithmetic that wraps at the width. */
export function selectRange(
  width: i32,
  data: usize,
  low: i64,
  span: i64,
  selection: usize,
  rows: i32,
  out: usize,
): i32 {
  if (width == 1) return selectRangeAs<i8, u8>(data, low, span, selection, rows, out);
  if (width == 2) return selectRangeAs<i16, u16>(data, low, span, selection, rows, out);
  if (width == 4) return selectRangeAs<i32, u32>(data, low, span, selection, rows, out);
  return selectRangeAs<i64, u64>(data, low, span, selection, rows, out);
}

function codeBytes<C>(at: usize): v128 {
  if (sizeof<C>() == 1) return v128.load(at);
  if (sizeof<C>() == 2) return i8x16.narrow_i16x8_u(v128.load(at), v128.load(at, 16));
  return i8x16.narrow_i16x8_u(
    i16x8.narrow_i32x4_u(v128.load(at), v128.load(at, 16)),
    i16x8.narrow_i32x4_u(v128.load(at, 32), v128.load(at, 48)),
  );
}

function selectByCodeAs<C>(codes: usize, flags: usize, flagCount: i32, selection: usize, rows: i32, out: usize): i32 {
  const run = flagCount <= 16 ? leadingRun(selection, rows, out) : 0;
  const signs = i8x16.neg(v128.load(flags));
  let count = 0;
  for (let row = 0; row < run; row += 64) {
    let mask: u64 = 0;
    for (let part = 0; part < 64; part += 16) {
      const bytes = inline.always(codeBytes<C>(codes + (row + part) * sizeof<C>()));
      mask |= u64(i8x16.bitmask(i8x16.swizzle(signs, bytes))) << part;
    }
    if (mask) count = listMasked(mask, row, out, count);
  }
  for (let i = run; i < rows; i++) {
    const row = get32(selection, i);
    set32(out, count, row);
    count += load<u8>(flags + load<C>(codes + row * sizeof<C>()));
  }
  return count;
}

/** Keeps the selected rows whose dictionary code is flagged. */
export function selectByCode(
  width: i32,
  codes: usize,
  flags: usize,
  flagCount: i32,
  selection: usize,
  rows: i32,
  out: usize,
): i32 {
  if (width == 1) return selectByCodeAs<u8>(codes, flags, flagCount, selection, rows, out);
  if (width == 2) return selectByCodeAs<u16>(codes, flags, flagCount, selection, rows, out);
  return selectByCodeAs<u32>(codes, flags, flagCount, selection, rows, out);
}

/** Flags the listed rows, and says whether any was flagged already. */
export function flagRows(list: usize, count: i32, flags: usize): bool {
  let repeated = 0;
  for (let i = 0; i < count; i++) {
    const at = flags + get32(list, i);
    repeated |= load<u8>(at);
    store<u8>(at, 1);
  }
  return repeated != 0;
}
