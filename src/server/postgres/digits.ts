// Numbers and dates as ASCII, written in place with no string or BigInt on the way.
import { civilFromDays, daysFromCivil } from '../../catalog/types/calendar.js';
import type { ByteWriter } from './byte-writer.js';

const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;
const TWO_TO_32 = 2 ** 32;

const FIRST_PLAIN_DATE = daysFromCivil(1, 1, 1);
const LAST_PLAIN_DATE = daysFromCivil(9999, 12, 31);

/** Digits come last first, so they are gathered here. It has room for the 38 decimals of a numeric and a zero. */
const scratch = new Uint8Array(40);

/** Puts at least `width` digits of a 31-bit value before `end`, and returns where they begin. */
function digitsBefore(target: Uint8Array, end: number, value: number, width: number): number {
  let at = end;
  for (let rest = value; rest > 0 || end - at < width;) {
    const tens = (rest / 10) | 0;
    target[--at] = ZERO + rest - tens * 10;
    rest = tens;
  }
  return at;
}

/** Gathers the digits of an unsigned 64-bit value, by a long division whose every step is exact in a double. */
function gatherWide(high: number, low: number): number {
  const carried = (high % 1e6) * TWO_TO_32 + low;
  const millions = Math.floor(high / 1e6) * TWO_TO_32 + Math.floor(carried / 1e6);
  const top = Math.floor(millions / 1e9);
  const afterMiddle = digitsBefore(scratch, scratch.length, (carried % 1e6) | 0, 6);
  const afterTop = digitsBefore(scratch, afterMiddle, (millions % 1e9) | 0, top > 0 ? 9 : 0);
  return digitsBefore(scratch, afterTop, top | 0, 0);
}

/** Writes the signed 64-bit integer with these halves, with `scale` of its digits after a point. */
export function writeDecimal(out: ByteWriter, high: number, low: number, scale: number): void {
  const negative = high < 0;
  const upper = negative ? ~high + (low === 0 ? 1 : 0) : high;
  const lower = negative ? -low | 0 : low;
  let from =
    upper === 0 && lower >= 0 ? digitsBefore(scratch, scratch.length, lower, 0) : gatherWide(upper, lower >>> 0);
  const point = scratch.length - scale;
  while (from >= point) scratch[--from] = ZERO;

  out.reserve(scratch.length + 2);
  const { bytes } = out;
  let at = out.length;
  if (negative) bytes[at++] = MINUS;
  for (; from < scratch.length; from++) {
    if (from === point) bytes[at++] = POINT;
    bytes[at++] = scratch[from];
  }
  out.length = at;
}

/** Whether a date's text is just YYYY-MM-DD. */
export const isPlainDate = (days: number): boolean => days >= FIRST_PLAIN_DATE && days <= LAST_PLAIN_DATE;

export function writePlainDate(out: ByteWriter, days: number): void {
  const { year, month, day } = civilFromDays(days);
  out.reserve(10);
  const { bytes, length } = out;
  digitsBefore(bytes, length + 4, year, 4);
  digitsBefore(bytes, length + 7, month, 2);
  digitsBefore(bytes, length + 10, day, 2);
  bytes[length + 4] = bytes[length + 7] = MINUS;
  out.length += 10;
}
