// A set of integer keys in a narrow range. Each key has a place below `span`, and `span` itself, whose bit is never set,
// takes every key that has none. A member's rank among the set bits numbers it with no hashing and no comparison.
import { get32, get64, set32 } from '../access';

function boundsAs<T>(data: usize, validity: usize, rows: i32, out: usize): void {
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  for (let row = 0; row < rows; row++) {
    if (validity && !load<u8>(validity + row)) continue;
    const value = i64(load<T>(data + row * sizeof<T>()));
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  store<i64>(out, least);
  store<i64>(out, greatest, 8);
}

/** Leaves the least and the greatest at `out`; with no values, the least is the greater. */
export function integerBounds(width: i32, data: usize, validity: usize, rows: i32, out: usize): void {
  if (width == 8) boundsAs<i64>(data, validity, rows, out);
  else boundsAs<i32>(data, validity, rows, out);
}

/** How far four 64-bit values lie above the least, or all ones where that takes over 32 bits. */
function wideOffsets(data: usize, least: v128): v128 {
  const first = i64x2.sub(v128.load(data), least);
  const second = i64x2.sub(v128.load(data, 16), least);
  const overflows = i32x4.ne(v128.shuffle<i32>(first, second, 1, 3, 5, 7), i32x4.splat(0));
  return v128.or(v128.shuffle<i32>(first, second, 0, 2, 4, 6), overflows);
}

/**
 * Adds one column of the keys to their places, as a digit of base `range`. `spanBefore` is the product of the earlier
 * columns' ranges, or 0 for the first.
 */
export function placeKeys(
  width: i32,
  data: usize,
  rows: i32,
  least: i64,
  range: i32,
  spanBefore: i32,
  places: usize,
): void {
  const leasts = width == 8 ? i64x2.splat(least) : i32x4.splat(i32(least));
  const ranges = i32x4.splat(range);
  const spans = i32x4.splat(max(spanBefore, 1) * range);
  for (const end = places + (rows << 2); places < end; places += 16, data += width << 2) {
    let offsets = width == 8 ? inline.always(wideOffsets(data, leasts)) : i32x4.sub(v128.load(data), leasts);
    if (spanBefore)
      offsets = v128.or(i32x4.add(i32x4.mul(v128.load(places), ranges), offsets), i32x4.ge_u(offsets, ranges));
    v128.store(places, i32x4.min_u(offsets, spans));
  }
}

export function displaceNulls(validity: usize, rows: i32, span: i32, places: usize): void {
  const spans = i32x4.splat(span);
  for (const end = validity + rows; validity < end; validity += 4, places += 16) {
    const valid = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load_zero<i32>(validity)));
    v128.store(places, i32x4.min_u(v128.or(v128.load(places), i32x4.eq(valid, i32x4.splat(0))), spans));
  }
}

/** Sets the places' bits. Returns the last place while each exceeds the one before, starting with `last`; else `span`. */
export function addPlaces(bits: usize, span: i32, places: usize, rows: i32, last: i32): i32 {
  let ascends = -1;
  for (let row = 0; row < rows; row++) {
    const place = get32(places, row);
    set32(bits, place >>> 5, get32(bits, place >>> 5) | (1 << place));
    ascends &= last - place;
    last = place;
  }
  set32(bits, span >>> 5, get32(bits, span >>> 5) & ~(1 << span));
  return ascends < 0 ? last : span;
}

/** Notes how many members come before each 64-bit word, and returns how many there are. */
export function countMembers(bits: usize, words: i32, counts: usize): i32 {
  let members = 0;
  for (let word = 0; word < words; word++) {
    set32(counts, word, members);
    members += i32(popcnt(get64(bits, word)));
  }
  return members;
}

export function membersBelow(bits: usize, counts: usize, place: i32): i32 {
  return get32(counts, place >>> 6) + i32(popcnt(get64(bits, place >>> 6) & ((i64(1) << place) - 1)));
}

/** Replaces each place by its rank, or -1. */
export function rankPlaces(bits: usize, counts: usize, places: usize, rows: i32): void {
  for (const end = places + (rows << 2); places < end; places += 4) {
    const place = load<i32>(places);
    const upToMember = get64(bits, place >>> 6) << ~place;
    store<i32>(places, (get32(counts, place >>> 6) + i32(popcnt(upToMember)) - 1) | ~i32(upToMember >> 63));
  }
}

function keepIfSet(bits: usize, place: i32, row: i32, out: usize): usize {
  store<i32>(out, row);
  return out + (((get32(bits, place >>> 5) >>> place) & 1) << 2);
}

/** Replaces the places by a list of the rows that are members, and returns their number. */
export function selectPlaces(bits: usize, places: usize, rows: i32): i32 {
  let out = places;
  let row = 0;
  for (let at = places; row + 4 <= rows; row += 4, at += 16) {
    const first = load<i32>(at);
    const second = load<i32>(at, 4);
    const third = load<i32>(at, 8);
    const fourth = load<i32>(at, 12);
    out = inline.always(keepIfSet(bits, first, row, out));
    out = inline.always(keepIfSet(bits, second, row + 1, out));
    out = inline.always(keepIfSet(bits, third, row + 2, out));
    out = inline.always(keepIfSet(bits, fourth, row + 3, out));
  }
  for (; row < rows; row++) out = keepIfSet(bits, get32(places, row), row, out);
  return i32(out - places) >> 2;
}
