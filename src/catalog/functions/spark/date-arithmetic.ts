import {
  checkDate,
  civilFromDays,
  DAY_NAMES,
  dayOf,
  dayOfWeek,
  daysFromCivil,
  daysInMonth,
  MICROS_PER_DAY,
  microsOfDay,
  modulo,
  monthsLater,
  SECONDS_PER_DAY,
} from '../../types/time/calendar.js';
import { invalidArgument } from '../../types/errors.js';
import { makeInterval } from '../../types/time/interval.js';
import { timeUnit, UNIT_MICROS, UNIT_MONTHS } from '../../types/time/time-units.js';
import { toLocal } from '../../types/time/time-zone.js';
import { BOOLEAN, DATE, FLOAT8, INT4, INT8, TEXT } from '../../types/type.js';
import { type Interval, intervalSpan } from '../../types/value.js';
import { addDays, subtractDates } from '../time/date-arithmetic.js';
import { define, family, plain } from '../define.js';
import type { CallSite } from '../definition.js';
import { addToTimestamp } from '../time/interval-arithmetic.js';
import { finiteDate } from './date-parts.js';
import { casting, castingSited, MOMENT, type Wanted, withOptional } from './overloads.js';
import { finite, zoneOfArgument } from './zones.js';

const UNIT_DAYS = new Map(Object.entries({ day: 1, dayofyear: 1, week: 7 }));
/** Spark counts the fraction of a month in these. */
const DAYS_IN_ANY_MONTH = 31;

const addMonths = (days: number, count: number): number => checkDate(monthsLater(finiteDate(days), count));

function lastDay(days: number): number {
  const { year, month } = civilFromDays(finiteDate(days));
  return daysFromCivil(year, month, daysInMonth(year, month));
}

function nextDay(days: number, name: string): number {
  const written = name.toLowerCase();
  const wanted = DAY_NAMES.findIndex((day) => [2, 3, 9].some((size) => day.slice(0, size).toLowerCase() === written));
  if (wanted < 0) throw invalidArgument(`"${name}" is not a day of the week`);
  return checkDate(finiteDate(days) + 1 + modulo(wanted - dayOfWeek(days + 1), 7));
}

/** The month, counted from year 0, and the place within it. */
function monthPlace(local: bigint) {
  const { year, month, day } = civilFromDays(dayOf(local));
  return { index: year * 12 + month, day, isLastDay: day === daysInMonth(year, month), micros: microsOfDay(local) };
}

function monthsBetween(later: bigint, earlier: bigint, rounds = true): number {
  const [a, b] = [monthPlace(later), monthPlace(earlier)];
  const whole = a.index - b.index;
  if (a.day === b.day || (a.isLastDay && b.isLastDay)) return whole;
  const seconds = (a.day - b.day) * SECONDS_PER_DAY + Math.floor(a.micros / 1e6) - Math.floor(b.micros / 1e6);
  const months = whole + seconds / (DAYS_IN_ANY_MONTH * SECONDS_PER_DAY);
  return rounds ? Math.round(months * 1e8) / 1e8 : months;
}

function lengthOf(text: string, count = 1n): Interval {
  const unit = timeUnit(text.toLowerCase());
  const days = UNIT_DAYS.get(unit ?? text.toLowerCase()) ?? 0;
  if (!unit && !days) throw invalidArgument(`"${text}" is not a unit of time`);
  const [months = 0, micros = 0] = unit ? [UNIT_MONTHS[unit], UNIT_MICROS[unit]] : [];
  return makeInterval(months * Number(count), days * Number(count), BigInt(micros) * count);
}

function wholeUnitsBetween(unit: string, start: bigint, end: bigint): bigint {
  const length = lengthOf(unit);
  if (length.months === 0) return (end - start) / intervalSpan(length);
  const [from, to] = [monthPlace(start), monthPlace(end)];
  // The rest is less than one month, and only its sign counts.
  const rest = BigInt(to.day - from.day) * MICROS_PER_DAY + BigInt(to.micros - from.micros);
  const months = to.index - from.index;
  return BigInt(months - Number(months > 0 && rest < 0n) + Number(months < 0 && rest > 0n)) / BigInt(length.months);
}

function localAt(site: CallSite, index: number) {
  const zone = zoneOfArgument(site, index);
  return (moment: bigint) => toLocal(finite(moment), zone);
}

const countingMonths = (site: CallSite) => {
  const [first, second] = [localAt(site, 0), localAt(site, 1)];
  return (later: bigint, earlier: bigint, rounds?: boolean) => monthsBetween(first(later), second(earlier), rounds);
};

const countingUnits = (site: CallSite) => {
  const [first, second] = [localAt(site, 1), localAt(site, 2)];
  return (unit: string, start: bigint, end: bigint) => wholeUnitsBetween(unit, first(start), second(end));
};

const addingUnits = (site: CallSite) => {
  const zone = zoneOfArgument(site, 2);
  return (unit: string, count: bigint, moment: bigint) => addToTimestamp(moment, lengthOf(unit, count), zone);
};

// prettier-ignore
export const SPARK_DATE_ARITHMETIC = family(
  "Spark's date arithmetic",
  define('date_add dateadd', 'Adds days to a date.', { "date_add('2024-02-27', 3)": '2024-03-01' }, casting([DATE, INT4], DATE, addDays)),
  define('date_sub', 'Subtracts days from a date.', { "date_sub('2024-03-01', 1)": '2024-02-29' },
    casting([DATE, INT4], DATE, (date, days) => addDays(date, -days))),
  define('datediff date_diff', 'The days from the second date to the first.', { "datediff('2024-03-01', '2024-02-01')": '29' },
    casting([DATE, DATE], INT4, subtractDates)),
  define('timestampadd date_add dateadd', 'Adds a number of units, from MICROSECOND to YEAR, to a timestamp.',
    { "timestampadd(HOUR, 30, timestamp '2024-02-28 00:00')": '2024-02-29 06:00:00' },
    castingSited([TEXT, INT8, MOMENT], (args) => args[2].type, addingUnits)),
  define('timestampdiff datediff date_diff', 'The whole units from the first timestamp to the second.',
    { "timestampdiff(MONTH, date '2024-01-15', date '2024-04-14')": '2' },
    castingSited([TEXT, MOMENT, MOMENT], INT8, countingUnits)),
  define('time_diff', 'The whole units from the first time to the second.', { "time_diff('minute', time '08:00', time '09:30:59')": '90' },
    plain(['text', 'time', 'time'], INT8, wholeUnitsBetween)),
  define('add_months', 'Adds months to a date, stopping at the end of a shorter month.', { "add_months('2024-01-31', 1)": '2024-02-29' },
    casting([DATE, INT4], DATE, addMonths)),
  define('months_between', 'The months from the second timestamp to the first, a day being 1/31; to 8 decimals unless told `false`.',
    { "months_between('2024-03-16', '2024-01-01')": '2.48387097', "months_between('2024-02-29', '2024-01-31')": '1' },
    ...withOptional<Wanted>([MOMENT, MOMENT], BOOLEAN).map((wanted) => castingSited(wanted, FLOAT8, countingMonths))),
  define('last_day', "The last day of a date's month.", { "last_day('2024-02-10')": '2024-02-29' }, casting([DATE], DATE, lastDay)),
  define('next_day', 'The first later date that falls on the named day.', { "next_day('2023-11-05', 'Sun')": '2023-11-12' },
    casting([DATE, TEXT], DATE, nextDay)),
);
