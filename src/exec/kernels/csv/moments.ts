// Each parser gives an empty slice the value 0, and returns how many rows it has listed at `unread`.
import { monthStart } from '../core/numbers/calendar';

// The orders of a date's numbers that a parser takes, as bits.
const YEAR_FIRST: u32 = 1;
const DAY_FIRST: u32 = 2;
const MONTH_FIRST: u32 = 4;

const MINUS: u32 = 0x2d;
const POINT: u32 = 0x2e;
const SLASH: u32 = 0x2f;
const COLON: u32 = 0x3a;
const MICROS_PER_SECOND: i64 = 1000000;
const MICROS_PER_DAY: i64 = 86400 * MICROS_PER_SECOND;
const NOT_A_NUMBER: u32 = 100000;

// What the last scan has read.
let days: i32 = 0;
let micros: i64 = 0;

function digitAt(at: usize): u32 {
  return u32(load<u8>(at)) - 0x30;
}

function pairAt(at: usize): u32 {
  return max(digitAt(at), digitAt(at + 1)) < 10 ? digitAt(at) * 10 + digitAt(at + 1) : NOT_A_NUMBER;
}

function yearAt(at: usize): u32 {
  return inline.always(pairAt(at)) * 100 + inline.always(pairAt(at + 2));
}

/** Returns where the date stops, which may be past its slice, or 0. */
function scanDate(at: usize, orders: u32): usize {
  let year = inline.always(yearAt(at));
  let yearless = at;
  if (year < NOT_A_NUMBER) {
    if (!(orders & YEAR_FIRST)) return 0;
    yearless += 5;
  } else if (!(orders & (DAY_FIRST | MONTH_FIRST))) return 0;
  const firstIsLong = digitAt(yearless + 1) < 10;
  const first = firstIsLong ? inline.always(pairAt(yearless)) : digitAt(yearless);
  const middle = yearless + 1 + usize(firstIsLong);
  const separator: u32 = load<u8>(middle);
  const secondIsLong = digitAt(middle + 2) < 10;
  const second = secondIsLong ? inline.always(pairAt(middle + 1)) : digitAt(middle + 1);
  let stop = middle + 2 + usize(secondIsLong);
  if (separator - MINUS > SLASH - MINUS || load<u8>(yearless == at ? stop : at + 4) != separator) return 0;
  if ((!firstIsLong && first > 9) || (!secondIsLong && second > 9)) return 0;
  const isDayFirst = yearless == at && (orders & DAY_FIRST) != 0;
  if (yearless == at) {
    year = yearAt(stop + 1);
    stop += 5;
  }
  const month = isDayFirst ? second : first;
  const day = isDayFirst ? first : second;
  if (year - 1 >= 9999 || month - 1 >= 12 || day - 1 >= 31) return 0;
  days = inline.always(monthStart(year, month)) + day - 1;
  return day <= 28 || month == 12 || days < monthStart(year, month + 1) ? stop : 0;
}

/** Hours and minutes, perhaps with seconds and up to six decimals. Returns where they stop, or 0. */
function scanTime(at: usize, end: usize): usize {
  if (at + 5 > end || pairAt(at) > 23 || load<u8>(at, 2) != COLON || pairAt(at + 3) > 59) return 0;
  micros = i64(pairAt(at) * 3600 + pairAt(at + 3) * 60) * MICROS_PER_SECOND;
  at += 5;
  if (at + 3 > end || load<u8>(at) != COLON) return at;
  if (pairAt(at + 1) > 59) return 0;
  micros += i64(pairAt(at + 1)) * MICROS_PER_SECOND;
  at += 3;
  if (at + 2 > end || load<u8>(at) != POINT || digitAt(at + 1) > 9) return at;
  at++;
  for (let unit: u32 = 100000; unit > 0 && at < end && digitAt(at) < 10; unit /= 10) micros += digitAt(at++) * unit;
  return at;
}

/** Takes `Z`, `+09`, `+0930` or `+09:30` off `micros`, and says whether that was all of the text. */
function scanOffset(at: usize, end: usize): bool {
  const sign: u32 = load<u8>(at);
  const length = end - at;
  if (length == 1) return sign == 0x5a;
  if (length != 3 && length != 5 && (length != 6 || load<u8>(at, 3) != COLON)) return false;
  const minutes = length == 3 ? 0 : pairAt(end - 2);
  if ((sign != MINUS && sign != 0x2b) || pairAt(at + 1) > 15 || minutes > 59) return false;
  const offset = i64(pairAt(at + 1) * 3600 + minutes * 60) * MICROS_PER_SECOND;
  micros += sign == MINUS ? offset : -offset;
  return true;
}

export function parseDates(slices: usize, count: u32, orders: u32, out: usize, unread: usize): u32 {
  let listed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const at = load<usize>(slices + (i << 3));
    const end = at + load<u32>(slices + (i << 3), 4);
    const isRead = inline.always(scanDate(at, orders)) == end;
    store<i32>(out + (i << 2), isRead ? days : 0);
    if (!isRead && at < end) store<u32>(unread + (listed++ << 2), i);
  }
  return listed;
}

export function parseTimes(slices: usize, count: u32, out: usize, unread: usize): u32 {
  let listed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const at = load<usize>(slices + (i << 3));
    const end = at + load<u32>(slices + (i << 3), 4);
    const isRead = scanTime(at, end) == end;
    store<i64>(out + (i << 3), isRead ? micros : 0);
    if (!isRead && at < end) store<u32>(unread + (listed++ << 2), i);
  }
  return listed;
}

function scanTimestamp(at: usize, end: usize, orders: u32, takesLocal: bool, takesOffset: bool): bool {
  micros = 0;
  at = scanDate(at, orders);
  if (at && at < end) at = load<u8>(at) == 0x20 || load<u8>(at) == 0x54 ? scanTime(at + 1, end) : 0;
  if (!at || at > end) return false;
  return at == end ? takesLocal : takesOffset && scanOffset(at, end);
}

export function parseTimestamps(
  slices: usize,
  count: u32,
  orders: u32,
  takesLocal: bool,
  takesOffset: bool,
  out: usize,
  unread: usize,
): u32 {
  let listed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const at = load<usize>(slices + (i << 3));
    const end = at + load<u32>(slices + (i << 3), 4);
    const isRead = scanTimestamp(at, end, orders, takesLocal, takesOffset);
    store<i64>(out + (i << 3), isRead ? i64(days) * MICROS_PER_DAY + micros : 0);
    if (!isRead && at < end) store<u32>(unread + (listed++ << 2), i);
  }
  return listed;
}
