export const MICROS_PER_DAY: i64 = 86400000000;

export function get32(array: usize, index: i32): i32 {
  return load<i32>(array + (index << 2));
}

export function set32(array: usize, index: i32, value: i32): void {
  store<i32>(array + (index << 2), value);
}

export function get64(array: usize, index: i32): i64 {
  return load<i64>(array + (index << 3));
}

export function set64(array: usize, index: i32, value: i64): void {
  store<i64>(array + (index << 3), value);
}

export function isAbsentAt(validity: usize, row: i32): bool {
  return validity != 0 && load<u8>(validity + row) == 0;
}

/** Four unsigned numbers of 1, 2 or 4 bytes, in lanes of 32 bits. */
export function fourCodes<C>(at: usize): v128 {
  if (sizeof<C>() == 1) return i32x4.extend_low_i16x8_u(v128.load8x8_u(at));
  return sizeof<C>() == 2 ? v128.load16x4_u(at) : v128.load(at);
}

export function startOf(slice: i64): usize {
  return usize(slice);
}

export function lengthOf(slice: i64): i32 {
  return i32(slice >> 32);
}

export function sliceOf(start: usize, length: i32): i64 {
  return i64(start) | (i64(length) << 32);
}

export function endOf(slice: i64): usize {
  return startOf(slice) + lengthOf(slice);
}

export function between(start: usize, end: usize): i64 {
  return sliceOf(start, i32(end - start));
}

/** May write up to 16 bytes too many, which the slack of every allocation allows. */
export function copyLoosely(target: usize, source: usize, bytes: i32): void {
  let at = 0;
  do {
    v128.store(target + at, v128.load(source + at));
    at += 16;
  } while (at < bytes);
}

/** Copies loosely, and returns the end. */
export function appendSlice(at: usize, slice: i64): usize {
  inline.always(copyLoosely(at, startOf(slice), lengthOf(slice)));
  return at + lengthOf(slice);
}

/** An integer that orders as the float does in SQL: the zeros are one value, and NaN is the greatest. */
export function floatOrder(value: f64): i64 {
  if (value != value) return i64.MAX_VALUE;
  const bits = reinterpret<i64>(value + 0.0);
  return bits ^ ((bits >> 63) >>> 1);
}

/** With `intervalRest`, an interval's length as whole days and the microseconds left over. */
export function intervalDays(micros: i64, daysAndMonths: i64): i64 {
  const whole = micros / MICROS_PER_DAY - i64(micros % MICROS_PER_DAY < 0);
  return (daysAndMonths >> 32) * 30 + i64(i32(daysAndMonths)) + whole;
}

export function intervalRest(micros: i64): i64 {
  const rest = micros % MICROS_PER_DAY;
  return rest < 0 ? rest + MICROS_PER_DAY : rest;
}
