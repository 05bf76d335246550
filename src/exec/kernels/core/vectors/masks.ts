// Each of these judges 16 values of one width, and gives a bit for each.
import { fourCodes } from '../access';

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

/** `T` is signed. */
export function above16<T>(at: usize, shift: v128, limit: v128): u64 {
  const first = inline.always(above8<T>(at, shift, limit));
  if (sizeof<T>() < 2) return i8x16.bitmask(first);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(first, inline.always(above8<T>(at + 8 * sizeof<T>(), shift, limit))));
}

/** For codes below 256. */
function asBytes<C>(at: usize): v128 {
  if (sizeof<C>() == 1) return v128.load(at);
  if (sizeof<C>() == 2) return i8x16.narrow_i16x8_u(v128.load(at), v128.load(at, 16));
  return i8x16.narrow_i16x8_u(
    i16x8.narrow_i32x4_u(v128.load(at), v128.load(at, 16)),
    i16x8.narrow_i32x4_u(v128.load(at, 32), v128.load(at, 48)),
  );
}

/** For codes below 16, each of which has its bit as the sign of a byte. */
export function signs16<C>(at: usize, signs: v128): u64 {
  return i8x16.bitmask(i8x16.swizzle(signs, inline.always(asBytes<C>(at))));
}

/** The bytes of a table at four indexes, each in a lane of 32 bits. */
function fourBytes<C>(table: usize, indexes: usize): v128 {
  let bytes = v128.load_zero<u32>(table + load<C>(indexes));
  bytes = v128.load_lane<u32>(table + load<C>(indexes, sizeof<C>()), bytes, 1);
  bytes = v128.load_lane<u32>(table + load<C>(indexes, 2 * sizeof<C>()), bytes, 2);
  return v128.load_lane<u32>(table + load<C>(indexes, 3 * sizeof<C>()), bytes, 3);
}

function pickBytes<C>(table: usize, indexes: usize): v128 {
  const low = i32x4.splat(255);
  const a = v128.and(inline.always(fourBytes<C>(table, indexes)), low);
  const b = v128.and(inline.always(fourBytes<C>(table, indexes + 4 * sizeof<C>())), low);
  const c = v128.and(inline.always(fourBytes<C>(table, indexes + 8 * sizeof<C>())), low);
  const d = v128.and(inline.always(fourBytes<C>(table, indexes + 12 * sizeof<C>())), low);
  return i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_u(a, b), i16x8.narrow_i32x4_u(c, d));
}

export function flagged16<C>(at: usize, flags: usize): u64 {
  return i8x16.bitmask(i8x16.neg(inline.always(pickBytes<C>(flags, at))));
}

const BYTE_PLACES = memory.data(64, 16);

/** Notes the bytes of four codes' bits, and gives the places in those, or 8 for a code outside the range. */
function locate<C>(at: usize, low: v128, span: v128, first: v128, bytePlaces: usize): v128 {
  const offsets = i32x4.sub(inline.always(fourCodes<C>(at)), low);
  const clamped = i32x4.min_u(offsets, span);
  const places = i32x4.add(clamped, first);
  v128.store(bytePlaces, i32x4.shr_u(places, 3));
  return v128.or(v128.and(places, i32x4.splat(7)), v128.andnot(i32x4.splat(8), i32x4.eq(clamped, offsets)));
}

/** The codes from `low` to `low + span` have the bits from `first` on. Those three fill the 32-bit lanes. */
export function members16<C>(at: usize, bits: usize, low: v128, span: v128, first: v128): u64 {
  const a = inline.always(locate<C>(at, low, span, first, BYTE_PLACES));
  const b = inline.always(locate<C>(at + 4 * sizeof<C>(), low, span, first, BYTE_PLACES + 16));
  const c = inline.always(locate<C>(at + 8 * sizeof<C>(), low, span, first, BYTE_PLACES + 32));
  const d = inline.always(locate<C>(at + 12 * sizeof<C>(), low, span, first, BYTE_PLACES + 48));
  const inByte = i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_u(a, b), i16x8.narrow_i32x4_u(c, d));
  const wanted = i8x16.swizzle(i64x2(0x8040201008040201, 0), inByte);
  const found = v128.and(inline.always(pickBytes<u32>(bits, BYTE_PLACES)), wanted);
  return i8x16.bitmask(i8x16.eq(found, i8x16.splat(0))) ^ 0xffff;
}
