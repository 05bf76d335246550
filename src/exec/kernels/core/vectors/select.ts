// A selection is ascending 32-bit row numbers, and `out` may be `selection`. No loop here branches on one row's fate.
import { get32, set32 } from '../access';
import { gatherAs } from './gather';
import { keepFew, keepMasked, listMasked } from './mask-lists';
import { above16, flagged16, members16, signs16 } from './masks';

// The tests of masks.ts.
const IN_RANGE = 0;
const BY_SIGN = 1;
const FLAGGED = 2;
const MEMBER = 3;

/** Room for 64 values. */
const GATHERED = memory.data(8 * 64, 16);

function mask64<T>(test: i32, at: usize, table: usize, a: v128, b: v128, c: v128): u64 {
  const step = 16 * sizeof<T>();
  let mask: u64 = 0;
  // Only a range has signed lanes, and the other tests are not compiled for those.
  if (isSigned<T>()) {
    mask = inline.always(above16<T>(at, a, b)) | (inline.always(above16<T>(at + step, a, b)) << 16);
    mask |= inline.always(above16<T>(at + 2 * step, a, b)) << 32;
    mask = ~(mask | (inline.always(above16<T>(at + 3 * step, a, b)) << 48));
  } else {
    for (let part = 0; part < 64; part += 16, at += step) {
      if (test == BY_SIGN) mask |= inline.always(signs16<T>(at, a)) << part;
      else if (test == FLAGGED) mask |= inline.always(flagged16<T>(at, table)) << part;
      else mask |= inline.always(members16<T>(at, table, a, b, c)) << part;
    }
  }
  return mask;
}

/** For rows below 2^16. It is inlined, so that `test` is a constant; the four arguments after `data` are that test's. */
function selectWhere<T>(
  test: i32,
  data: usize,
  table: usize,
  a: v128,
  b: v128,
  c: v128,
  selection: usize,
  rows: i32,
  out: usize,
): i32 {
  const run = rows > 0 && get32(selection, rows - 1) == rows - 1 ? rows & ~63 : 0;
  let count = 0;
  for (let row = 0; row < run; row += 64) {
    const mask = inline.always(mask64<T>(test, data + row * sizeof<T>(), table, a, b, c));
    if (mask) count = listMasked(mask, row, out, count);
  }
  for (let done = run; done < rows; done += 64) {
    const listed = selection + (done << 2);
    const size = min(64, rows - done);
    if (size < 64) for (let byte = 0; byte < 64 * sizeof<T>(); byte += 16) v128.store(GATHERED + byte, i8x16.splat(0));
    gatherAs<T>(data, listed, size, GATHERED);
    const mask = inline.always(mask64<T>(test, GATHERED, table, a, b, c));
    if (size < 64) count = keepFew(mask, listed, size, out, count);
    else if (mask) count = keepMasked(mask, listed, out, count);
  }
  return count;
}

function selectRangeAs<T>(data: usize, low: i64, span: i64, selection: usize, rows: i32, out: usize): i32 {
  // Lanes compare with their sign, so the range is moved to start at the least value.
  const signBit = 8 * sizeof<T>() - 1;
  const least = i64(1) << signBit;
  const shift = v128.splat<T>((least - low) as T);
  const limit = v128.splat<T>((least + span) as T);
  return inline.always(selectWhere<T>(IN_RANGE, data, 0, shift, limit, limit, selection, rows, out));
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
  if (width == 1) return selectRangeAs<i8>(data, low, span, selection, rows, out);
  if (width == 2) return selectRangeAs<i16>(data, low, span, selection, rows, out);
  if (width == 4) return selectRangeAs<i32>(data, low, span, selection, rows, out);
  return selectRangeAs<i64>(data, low, span, selection, rows, out);
}

function selectByCodeAs<C>(codes: usize, flags: usize, flagCount: i32, selection: usize, rows: i32, out: usize): i32 {
  const signs = i8x16.neg(v128.load(flags));
  return flagCount <= 16
    ? inline.always(selectWhere<C>(BY_SIGN, codes, flags, signs, signs, signs, selection, rows, out))
    : inline.always(selectWhere<C>(FLAGGED, codes, flags, signs, signs, signs, selection, rows, out));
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

function selectMembersAs<C>(
  codes: usize,
  low: v128,
  span: v128,
  bits: usize,
  first: v128,
  selection: usize,
  rows: i32,
  out: usize,
): i32 {
  return inline.always(selectWhere<C>(MEMBER, codes, bits, low, span, first, selection, rows, out));
}

/** Keeps the selected rows whose code is from `low` to `low + span`, and has its bit set. That of `low` is `first`. */
export function selectMembers(
  width: i32,
  codes: usize,
  low: i32,
  span: i32,
  bits: usize,
  first: i32,
  selection: usize,
  rows: i32,
  out: usize,
): i32 {
  const lows = i32x4.splat(low);
  const spans = i32x4.splat(span);
  const firsts = i32x4.splat(first);
  if (width == 1) return selectMembersAs<u8>(codes, lows, spans, bits, firsts, selection, rows, out);
  if (width == 2) return selectMembersAs<u16>(codes, lows, spans, bits, firsts, selection, rows, out);
  return selectMembersAs<u32>(codes, lows, spans, bits, firsts, selection, rows, out);
}

export function selectFlagged(flags: usize, rows: i32, wanted: i32, out: usize): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    set32(out, count, row);
    count += i32(load<u8>(flags + row) == wanted);
  }
  return count;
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
