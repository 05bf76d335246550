// Counts in 400-year eras of years that start in March, so that a leap day comes last.
const DAYS_PER_ERA: u32 = 146097;
/** Enough whole eras to make every date positive. */
const ERAS_BEFORE_YEAR_0: u32 = 14;
const DAYS_TO_1970: u32 = 719468 + ERAS_BEFORE_YEAR_0 * DAYS_PER_ERA;

/** Packs `year << 9 | month << 5 | day`, for days since 1970 within 2^29 either way and not before 4800 BC. */
export function civilDate(days: i32): i32 {
  const quarterDays = 4 * (u32(days) + DAYS_TO_1970) + 3;
  const century = quarterDays / DAYS_PER_ERA;
  const inCentury = (quarterDays % DAYS_PER_ERA) | 3;
  const dayOfYear = (inCentury % 1461) >> 2;
  const fromMarch = (5 * dayOfYear + 2) / 153;
  const day = dayOfYear - (153 * fromMarch + 2) / 5 + 1;
  const wraps = u32(fromMarch >= 10);
  const year = i32(century * 100 + inCentury / 1461 + wraps - ERAS_BEFORE_YEAR_0 * 400);
  return (year << 9) | ((fromMarch + 3 - 12 * wraps) << 5) | day;
}

/** The first day of a month, in days since 1970. Month 13 starts the next year. */
export function monthStart(year: i32, month: i32): i32 {
  const early = i32(month <= 2);
  const years = u32(year - early) + ERAS_BEFORE_YEAR_0 * 400;
  const dayOfYear = u32(153 * (month - 3 + 12 * early) + 2) / 5;
  return years * 365 + years / 4 - years / 100 + years / 400 + dayOfYear - DAYS_TO_1970;
}

/** A day that the new month lacks becomes its last. The result must not lie before 4800 BC. */
export function addMonths(days: i32, months: i32): i32 {
  const date = civilDate(days);
  const index = u32(((date >> 9) + ERAS_BEFORE_YEAR_0 * 400) * 12 + ((date >> 5) & 15) - 1 + months);
  const year = i32(index / 12 - ERAS_BEFORE_YEAR_0 * 400);
  const month = i32(index % 12) + 1;
  return min(monthStart(year, month) + (date & 31), monthStart(year, month + 1)) - 1;
}

/** Packs `months << 32 | days` as `age` counts them, less the day that the time of day `borrows`. */
export function monthsAndDaysBetween(earlier: i32, later: i32, borrows: i32): i64 {
  const from = civilDate(earlier);
  const to = civilDate(later);
  const month = (from >> 5) & 15;
  let days = (to & 31) - (from & 31) - borrows;
  const months = ((to >> 9) - (from >> 9)) * 12 + ((to >> 5) & 15) - month - i32(days < 0);
  if (days < 0) days += monthStart(from >> 9, month + 1) - monthStart(from >> 9, month);
  return (i64(months) << 32) | days;
}
