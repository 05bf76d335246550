// Values as PostgreSQL writes them. Dates and times are of the years 1 to 9999.
import { between, MICROS_PER_DAY, sliceOf } from '../access';
import { civilDate } from '../numbers/calendar';
import { heapAllocate } from '../heap';

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;

/** Writes the last digits of the value before `end`, and returns what is left of it. */
function writeDigits(end: usize, count: i32, value: u64): u64 {
  for (let at = end - count; end > at; value /= 10) store<u8>(--end, ZERO + i32(value % 10));
  return value;
}

/** `scale` digits stand behind the point. */
export function formatNumber(heap: usize, value: i64, scale: i32, dropsZeros: bool): i64 {
  for (; dropsZeros && scale > 0 && value % 10 == 0; scale--) value /= 10;
  let rest = u64(abs(value));
  let digits = 1;
  for (let bound: u64 = 10; bound <= rest; bound *= 10) digits++;
  const whole = max(digits - scale, 1);
  const point = i32(value < 0) + whole;
  const length = point + i32(scale > 0) + scale;
  const start = inline.always(heapAllocate(heap, length));
  store<u8>(start, MINUS);
  store<u8>(start + point, POINT);
  rest = inline.always(writeDigits(start + length, scale, rest));
  inline.always(writeDigits(start + point, whole, rest));
  return sliceOf(start, length);
}

/** Gives -1 unless the float reads back from the few digits that its type always keeps, and needs no exponent. */
export function formatFloat(heap: usize, value: f64, isSingle: bool): i64 {
  if (reinterpret<i64>(value) != 0 && !(abs(value) >= 1e-4)) return -1;
  for (let scale = 0, power = 1.0; ; scale++, power *= 10) {
    const digits = nearest(value * power);
    if (abs(digits) >= (isSingle ? 1e6 : 1e15)) break;
    if ((isSingle ? f64(f32(digits / power)) : digits / power) == value)
      return formatNumber(heap, i64(digits), scale, false);
  }
  return -1;
}

function twoDigits(value: u32): u32 {
  return (ZERO + value / 10) | ((ZERO + (value % 10)) << 8);
}

/** A mark, and two digits. */
function writeField(at: usize, mark: i32, value: u32): void {
  store<u32>(at, mark | (twoDigits(value) << 8));
}

export function formatDate(heap: usize, days: i32): i64 {
  const date = civilDate(days);
  const start = heapAllocate(heap, 10);
  store<u32>(start, twoDigits(u32(date >> 9) / 100) | (twoDigits(u32(date >> 9) % 100) << 16));
  writeField(start + 4, MINUS, (date >> 5) & 15);
  writeField(start + 7, MINUS, date & 31);
  return sliceOf(start, 10);
}

/** With `showsOffset`, the hours by which it is ahead of UTC follow. */
export function formatTimestamp(heap: usize, micros: i64, showsOffset: bool, hours: i32): i64 {
  const days = i32(micros / MICROS_PER_DAY) - i32(micros % MICROS_PER_DAY < 0);
  const time = micros - days * MICROS_PER_DAY;
  const seconds = u32(time / 1000000);
  // Reserves the room, so that the rest can follow the date.
  const start = heapAllocate(heap, 29);
  store<usize>(heap, start);
  formatDate(heap, days);
  writeField(start + 10, 0x20, seconds / 3600);
  writeField(start + 13, COLON, (seconds / 60) % 60);
  writeField(start + 16, COLON, seconds % 60);
  let end = start + 19;
  if (time % 1000000) {
    store<u8>(end, POINT);
    writeDigits((end += 7), 6, time % 1000000);
    while (load<u8>(end - 1) == ZERO) end--;
  }
  if (showsOffset) {
    writeField(end, hours < 0 ? MINUS : 0x2b, abs(hours));
    end += 3;
  }
  store<usize>(heap, end);
  return between(start, end);
}
