// Columns kept as unsigned codes of 1, 2 or 4 bytes: offsets from a least value, or places in a dictionary.
import { fourCodes, get32, get64, lengthOf, set32, set64, startOf } from '../access';
import { equalBytes, hashLongText } from '../text/text';

function packAs<C>(width: i32, data: usize, validity: usize, rows: i32, least: i64, nullCode: u32, out: usize): void {
  for (let row = 0; row < rows; row++) {
    const offset = u32(load<i32>(data + row * width)) - u32(least);
    store<C>(out + row * sizeof<C>(), (validity && !load<u8>(validity + row) ? nullCode : offset) as C);
  }
}

/** Turns integers of any `width` into their offsets from `least`. */
export function packOffsets(
  width: i32,
  data: usize,
  validity: usize,
  rows: i32,
  least: i64,
  nullCode: u32,
  codeWidth: i32,
  out: usize,
): void {
  if (codeWidth == 1) packAs<u8>(width, data, validity, rows, least, nullCode, out);
  else if (codeWidth == 2) packAs<u16>(width, data, validity, rows, least, nullCode, out);
  else packAs<u32>(width, data, validity, rows, least, nullCode, out);
}

function hashText(slice: i64): u64 {
  const length = lengthOf(slice);
  if (length > 8) return hashLongText(startOf(slice), length);
  return length ? load<u64>(startOf(slice)) << (64 - 8 * length) : 0;
}

function isSameText(a: i64, b: i64): bool {
  return lengthOf(a) == lengthOf(b) && equalBytes(startOf(a), startOf(b), lengthOf(a));
}

/**
 * Lists the distinct 8-byte values, by their bits or their text, at `entries`, and gives each valid row a 32-bit
 * code. Returns their number, or -1 as soon as that is above `limit`. `slots` holds 2^`bits` 16-bit zeros, more than that.
 */
export function numberDistinct(
  isText: bool,
  data: usize,
  validity: usize,
  rows: i32,
  limit: i32,
  slots: usize,
  bits: i32,
  entries: usize,
  codes: usize,
): i32 {
  let size = 0;
  for (let row = 0; row < rows; row++) {
    // What lies under a NULL need not be a value of the type, and filters run on every entry.
    if (validity && !load<u8>(validity + row)) continue;
    const value = get64(data, row);
    const word = isText ? inline.always(hashText(value)) : u64(value);
    let slot = i32(((word ^ (word >> 32)) * 0x9e3779b97f4a7c15) >> (64 - bits));
    let code = i32(load<u16>(slots + 2 * slot)) - 1;
    while (code >= 0 && get64(entries, code) != value && !(isText && isSameText(get64(entries, code), value))) {
      slot = (slot + 1) & ((1 << bits) - 1);
      code = i32(load<u16>(slots + 2 * slot)) - 1;
    }
    if (code < 0) {
      if (size == limit) return -1;
      code = size++;
      set64(entries, code, value);
      store<u16>(slots + 2 * slot, size);
    }
    set32(codes, row, code);
  }
  return size;
}

function codeAt<C>(codes: usize, row: i32): u32 {
  return u32(load<C>(codes + row * sizeof<C>()));
}

function unpackRun<C>(codes: usize, least: i64, width: i32, rows: i32, out: usize): void {
  const end = codes + rows * sizeof<C>();
  if (width == 4) {
    const base = i32x4.splat(i32(least));
    for (; codes < end; codes += 4 * sizeof<C>(), out += 16)
      v128.store(out, i32x4.add(inline.always(fourCodes<C>(codes)), base));
    return;
  }
  const base = i64x2.splat(least);
  for (; codes < end; codes += 4 * sizeof<C>(), out += 32) {
    const offsets = inline.always(fourCodes<C>(codes));
    v128.store(out, i64x2.add(i64x2.extend_low_i32x4_u(offsets), base));
    v128.store(out, i64x2.add(i64x2.extend_high_i32x4_u(offsets), base), 16);
  }
}

function unpackListed<C, T>(codes: usize, least: T, selection: usize, rows: i32, out: usize): void {
  const end = selection + (rows << 2);
  for (; selection + 16 <= end; selection += 16, out += 4 * sizeof<T>()) {
    store<T>(out, add<T>(least, inline.always(codeAt<C>(codes, load<i32>(selection))) as T));
    store<T>(out, add<T>(least, inline.always(codeAt<C>(codes, load<i32>(selection, 4))) as T), sizeof<T>());
    store<T>(out, add<T>(least, inline.always(codeAt<C>(codes, load<i32>(selection, 8))) as T), 2 * sizeof<T>());
    store<T>(out, add<T>(least, inline.always(codeAt<C>(codes, load<i32>(selection, 12))) as T), 3 * sizeof<T>());
  }
  for (; selection < end; selection += 4, out += sizeof<T>())
    store<T>(out, add<T>(least, inline.always(codeAt<C>(codes, load<i32>(selection))) as T));
}

function unpackAs<C>(codes: usize, least: i64, width: i32, selection: usize, rows: i32, out: usize): void {
  const first = get32(selection, 0);
  if (width < 16 && get32(selection, rows - 1) - first == rows - 1) {
    unpackRun<C>(codes + first * sizeof<C>(), least, width, rows, out);
  } else if (width == 4) {
    unpackListed<C, i32>(codes, i32(least), selection, rows, out);
  } else if (width == 8) {
    unpackListed<C, i64>(codes, least, selection, rows, out);
  } else {
    for (let i = 0; i < rows; i++) {
      const value = least + i64(inline.always(codeAt<C>(codes, get32(selection, i))));
      set64(out, 2 * i, value);
      set64(out, 2 * i + 1, value >> 63);
    }
  }
}

/** The reverse of `packOffsets`, for the selected rows, of which there is at least one. */
export function unpackOffsets(
  codeWidth: i32,
  codes: usize,
  least: i64,
  width: i32,
  selection: usize,
  rows: i32,
  out: usize,
): void {
  if (codeWidth == 1) unpackAs<u8>(codes, least, width, selection, rows, out);
  else if (codeWidth == 2) unpackAs<u16>(codes, least, width, selection, rows, out);
  else unpackAs<u32>(codes, least, width, selection, rows, out);
}

function entryAt<C>(codes: usize, entries: usize, row: i32): i64 {
  return load<i64>(entries + (inline.always(codeAt<C>(codes, row)) << 3));
}

function lookUpAs<C>(codes: usize, entries: usize, selection: usize, rows: i32, out: usize): void {
  const end = selection + (rows << 2);
  for (; selection + 16 <= end; selection += 16, out += 32) {
    store<i64>(out, inline.always(entryAt<C>(codes, entries, load<i32>(selection))));
    store<i64>(out, inline.always(entryAt<C>(codes, entries, load<i32>(selection, 4))), 8);
    store<i64>(out, inline.always(entryAt<C>(codes, entries, load<i32>(selection, 8))), 16);
    store<i64>(out, inline.always(entryAt<C>(codes, entries, load<i32>(selection, 12))), 24);
  }
  for (; selection < end; selection += 4, out += 8)
    store<i64>(out, inline.always(entryAt<C>(codes, entries, load<i32>(selection))));
}

/** The 8-byte entries of the selected rows, whose codes have 1 byte or 2. */
export function lookUpCodes(
  codeWidth: i32,
  codes: usize,
  entries: usize,
  selection: usize,
  rows: i32,
  out: usize,
): void {
  if (codeWidth == 1) lookUpAs<u8>(codes, entries, selection, rows, out);
  else lookUpAs<u16>(codes, entries, selection, rows, out);
}

/** Gives the selected rows their validity, and clears the values that were made of the code for NULL. */
export function markNullCodes(
  codeWidth: i32,
  codes: usize,
  nullCode: u32,
  selection: usize,
  rows: i32,
  width: i32,
  data: usize,
  validity: usize,
): void {
  const mask = u32.MAX_VALUE >> (32 - 8 * codeWidth);
  for (let i = 0; i < rows; i++, data += width) {
    const isValid = i32((load<u32>(codes + get32(selection, i) * codeWidth) & mask) != nullCode);
    store<u8>(validity + i, isValid);
    if (width == 4) store<i32>(data, load<i32>(data) & -isValid);
    else for (let at = data; at < data + width; at += 8) store<i64>(at, load<i64>(at) & i64(-isValid));
  }
}
