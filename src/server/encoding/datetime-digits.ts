// Dates and times of the years 1 to 9999 as ASCII, written in place.
import { civilFromDays, daysFromCivil, SECONDS_PER_DAY } from '../../catalog/types/time/calendar.js';
import { formatOffset, type TimeZone } from '../../catalog/types/time/time-zone.js';
import type { ByteWriter } from './byte-writer.js';
import { digitsBefore, trimFraction } from './digits.js';

const HYPHEN = 0x2d;
const COLON = 0x3a;
const POINT = 0x2e;
const SPACE = 0x20;
const TWO_TO_32 = 2 ** 32;

const FIRST_PLAIN_DATE = daysFromCivil(1, 1, 1);
const LAST_PLAIN_DATE = daysFromCivil(9999, 12, 31);

/** A column's dates repeat, so the texts of some 22 years of days are kept, each at the low bits of its number. */
const KEPT_DAYS = 8192;
const DATE_BYTES = 10;
const keptDays = new Int32Array(KEPT_DAYS).fill(FIRST_PLAIN_DATE - 1);
const keptTexts = new Uint8Array(KEPT_DAYS * DATE_BYTES).fill(HYPHEN);

/** Whether a date's text is just YYYY-MM-DD. */
export const isPlainDate = (days: number): boolean => days >= FIRST_PLAIN_DATE && days <= LAST_PLAIN_DATE;

export function writePlainDate(out: ByteWriter, days: number): void {
  const place = days & (KEPT_DAYS - 1);
  const start = place * DATE_BYTES;
  if (keptDays[place] !== days) {
    const { year, month, day } = civilFromDays(days);
    digitsBefore(keptTexts, start + 4, year, 4);
    digitsBefore(keptTexts, start + 7, month, 2);
    digitsBefore(keptTexts, start + 10, day, 2);
    keptDays[place] = days;
  }
  out.reserve(DATE_BYTES);
  const { bytes, length } = out;
  for (let i = 0; i < DATE_BYTES; i++) bytes[length + i] = keptTexts[start + i];
  out.length += DATE_BYTES;
}

function writeClock(out: ByteWriter, seconds: number, micros: number): void {
  out.reserve(15);
  const { bytes, length } = out;
  digitsBefore(bytes, length + 2, (seconds / 3600) | 0, 2);
  digitsBefore(bytes, length + 5, ((seconds / 60) | 0) % 60, 2);
  digitsBefore(bytes, length + 8, seconds % 60, 2);
  digitsBefore(bytes, length + 15, micros, 6);
  bytes[length + 2] = bytes[length + 5] = COLON;
  bytes[length + 8] = POINT;
  out.length += 15;
  trimFraction(out);
}

/** Takes the halves of its microseconds, as the next does. */
export function writeTime(out: ByteWriter, high: number, low: number): void {
  const micros = high * TWO_TO_32 + (low >>> 0);
  const seconds = Math.floor(micros / 1e6);
  writeClock(out, seconds | 0, (micros - seconds * 1e6) | 0);
}

/** Gives a function that writes a timestamp, or nothing and false if its date is not plain. */
export function timestampWriter(zone?: TimeZone): (out: ByteWriter, high: number, low: number) => boolean {
  let [lastOffset, offsetText] = [0, formatOffset(0)];
  return (out, high, low) => {
    // A long division, since the microseconds may be more than a double holds exactly.
    const upper = Math.floor(high / 1e6);
    const carried = (high - upper * 1e6) * TWO_TO_32 + (low >>> 0);
    const lower = Math.floor(carried / 1e6);
    const instant = upper * TWO_TO_32 + lower;
    const offset = zone ? zone.offsetAt(instant) : 0;
    const days = Math.floor((instant + offset) / SECONDS_PER_DAY);
    if (!isPlainDate(days)) return false;
    writePlainDate(out, days | 0);
    writeClock(out.byte(SPACE), (instant + offset - days * SECONDS_PER_DAY) | 0, (carried - lower * 1e6) | 0);
    if (offset !== lastOffset) [lastOffset, offsetText] = [offset, formatOffset(offset)];
    if (zone) out.text(offsetText);
    return true;
  };
}
