// In files, minus infinity is the negated greatest integer, as DuckDB has it. In batches it is the least integer.

const MICROS_PER_DAY: i64 = 86400000000;
const JULIAN_DAY_OF_1970: i64 = 2440588;

/** In place, for integers of 4 or 8 bytes. */
export function convertMinusInfinity(at: usize, width: u32, count: usize, toFile: bool): void {
  const end = at + count * width;
  if (width == 4) {
    const from = i32x4.splat(i32.MIN_VALUE + i32(!toFile));
    for (; at < end; at += 16) {
      v128.store(at, v128.xor(v128.load(at), i32x4.shr_u(i32x4.eq(v128.load(at), from), 31)));
    }
  } else {
    const from = i64x2.splat(i64.MIN_VALUE + i64(!toFile));
    for (; at < end; at += 16) {
      v128.store(at, v128.xor(v128.load(at), i64x2.shr_u(i64x2.eq(v128.load(at), from), 63)));
    }
  }
}

function isInfinite(value: i64): bool {
  return value == i64.MAX_VALUE || value <= -i64.MAX_VALUE;
}

/** In place. False if one is out of range. */
export function millisToMicros(at: usize, count: usize): bool {
  for (const end = at + (count << 3); at < end; at += 8) {
    const value = load<i64>(at);
    if (value <= i64.MAX_VALUE / 1000 && value >= -i64.MAX_VALUE / 1000) store<i64>(at, value * 1000);
    else if (!isInfinite(value)) return false;
  }
  return true;
}

/** In place, rounding down. */
export function nanosToMicros(at: usize, count: usize): void {
  for (const end = at + (count << 3); at < end; at += 8) {
    const value = load<i64>(at);
    const sign = value >> 63;
    if (!isInfinite(value)) store<i64>(at, i64(u64(value ^ sign) / 1000) ^ sign);
  }
}

export function allTimesOfDay(at: usize, count: usize): bool {
  for (const end = at + (count << 3); at < end; at += 8) if (load<u64>(at) > u64(MICROS_PER_DAY)) return false;
  return true;
}

/** In place. The sum may wrap, which undoes the wrapping in Spark's writer at the far end of the range. */
export function int96ToMicros(values: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const days = i64(load<i32>(values + i * 12, 8)) - JULIAN_DAY_OF_1970;
    store<i64>(values + (i << 3), days * MICROS_PER_DAY + load<i64>(values + i * 12) / 1000);
  }
}

/** From months, days and milliseconds. Months and days are taken as signed, since DuckDB writes them so. */
export function widenIntervals(at: usize, count: usize, out: usize): void {
  for (const end = out + (count << 4); out < end; out += 16, at += 12) {
    store<i64>(out, i64(load<u32>(at, 8)) * 1000);
    store<i32>(out, load<i32>(at, 4), 8);
    store<i32>(out, load<i32>(at), 12);
  }
}

/** In place. False if Parquet's three unsigned counts cannot hold one exactly. */
export function narrowIntervals(values: usize, count: usize): bool {
  for (let i: usize = 0; i < count; i++) {
    const micros = load<u64>(values + (i << 4));
    const days = load<i32>(values + (i << 4), 8);
    const months = load<i32>(values + (i << 4), 12);
    if ((days | months) < 0 || micros % 1000 != 0 || micros / 1000 > u32.MAX_VALUE) return false;
    store<i32>(values + i * 12, months);
    store<i32>(values + i * 12, days, 4);
    store<u32>(values + i * 12, u32(micros / 1000), 8);
  }
  return true;
}
