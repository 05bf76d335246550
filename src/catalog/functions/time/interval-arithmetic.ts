import {
  checkTimestamp,
  civilFromDays,
  dayOf,
  daysInMonth,
  isFiniteTimestamp,
  MICROS_PER_DAY,
  microsOfDay,
  midnightOf,
  modulo,
  monthsLater,
  SECONDS_PER_DAY,
} from '../../types/time/calendar.js';
import { datetimeOverflow } from '../../types/errors.js';
import { roundHalfEven } from '../../types/numbers/float.js';
import { DAYS_PER_MONTH, makeInterval } from '../../types/time/interval.js';
import { type TimeZone, toInstant, toLocal } from '../../types/time/time-zone.js';
import { type Interval, intervalSpan } from '../../types/value.js';

export const addIntervals = (a: Interval, b: Interval): Interval =>
  makeInterval(a.months + b.months, a.days + b.days, a.micros + b.micros);

export const subtractIntervals = (a: Interval, b: Interval): Interval =>
  makeInterval(a.months - b.months, a.days - b.days, a.micros - b.micros);

export const negateInterval = ({ months, days, micros }: Interval): Interval => makeInterval(-months, -days, -micros);

const toSixDecimals = (value: number): number => roundHalfEven(value * 1e6) / 1e6;

export function wholeMicros(micros: number): bigint {
  if (!Number.isFinite(micros)) throw datetimeOverflow('interval out of range');
  return BigInt(roundHalfEven(micros));
}

/** Multiplies or divides. What is left of a month becomes days, and what is left of a day becomes time. */
export function scaleInterval(interval: Interval, scale: (part: number) => number): Interval {
  const [months, days] = [scale(interval.months), scale(interval.days)];
  const spilledDays = toSixDecimals((months % 1) * DAYS_PER_MONTH);
  const spilledSeconds = toSixDecimals(((days % 1) + spilledDays - Math.trunc(spilledDays)) * SECONDS_PER_DAY);
  return makeInterval(
    Math.trunc(months),
    Math.trunc(days) + Math.trunc(spilledDays) + Math.trunc(spilledSeconds / SECONDS_PER_DAY),
    wholeMicros(scale(Number(interval.micros)) + (spilledSeconds % SECONDS_PER_DAY) * 1e6),
  );
}

export function justifyHours({ months, days, micros }: Interval): Interval {
  const span = midnightOf(days) + micros;
  return makeInterval(months, Number(span / MICROS_PER_DAY), span % MICROS_PER_DAY);
}

export function justifyDays({ months, days, micros }: Interval): Interval {
  const span = months * DAYS_PER_MONTH + days;
  return makeInterval(Math.trunc(span / DAYS_PER_MONTH), span % DAYS_PER_MONTH, micros);
}

export function justifyInterval(interval: Interval): Interval {
  const span = intervalSpan(interval);
  return justifyDays({ months: 0, days: Number(span / MICROS_PER_DAY), micros: span % MICROS_PER_DAY });
}

function addMonths(local: bigint, months: number): bigint {
  const days = dayOf(local);
  return local + midnightOf(monthsLater(days, months) - days);
}

/** Months and days move the zone's calendar, so a day may have 23 or 25 hours; time is added as it elapses. */
export function addToTimestamp(timestamp: bigint, { months, days, micros }: Interval, zone: TimeZone): bigint {
  if (!isFiniteTimestamp(timestamp)) return timestamp;
  let result = timestamp;
  if (months !== 0) result = toInstant(checkTimestamp(addMonths(toLocal(result, zone), months)), zone);
  if (days !== 0) result = toInstant(checkTimestamp(toLocal(result, zone) + midnightOf(days)), zone);
  return checkTimestamp(result + micros);
}

export function subtractTimestamps(a: bigint, b: bigint): Interval {
  if (!isFiniteTimestamp(a) || !isFiniteTimestamp(b)) throw datetimeOverflow('cannot subtract infinite timestamps');
  return justifyHours(makeInterval(0, 0, a - b));
}

/** Subtracts field by field. A borrowed month is as long as that of the earlier date. */
export function age(later: bigint, earlier: bigint): Interval {
  if (![later, earlier].every(isFiniteTimestamp))
    throw datetimeOverflow('cannot take the age of an infinite timestamp');
  if (later < earlier) return negateInterval(age(earlier, later));
  const [to, from] = [civilFromDays(dayOf(later)), civilFromDays(dayOf(earlier))];
  const micros = microsOfDay(later) - microsOfDay(earlier);
  const days = to.day - from.day - Number(micros < 0);
  return makeInterval(
    (to.year - from.year) * 12 + to.month - from.month - Number(days < 0),
    days < 0 ? days + daysInMonth(from.year, from.month) : days,
    BigInt(modulo(micros, SECONDS_PER_DAY * 1e6)),
  );
}
