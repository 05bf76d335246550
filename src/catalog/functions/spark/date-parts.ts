import {
  civilFromDays,
  dateToTimestamp,
  DAY_NAMES,
  dayOfWeek,
  dayOfYear,
  isFiniteDate,
  isoWeek,
  MONTH_NAMES,
  type TimeOfDay,
  timeOfDay,
} from '../../types/time/calendar.js';
import { invalidArgument } from '../../types/errors.js';
import { UNIT_MICROS } from '../../types/time/time-units.js';
import { toLocal } from '../../types/time/time-zone.js';
import { DATE, INT4, type SqlType, TEXT, TIME, TIMESTAMPTZ } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { DATE_PARTS, firstDayOf, truncate, unitNamed } from '../time/date-parts.js';
import { define, family, type Overload, plain } from '../define.js';
import { casting, castingSited, lastResort, MOMENT, overloadsNamed } from './overloads.js';
import { finite, zoneOfArgument } from './zones.js';

export function finiteDate(days: number): number {
  if (!isFiniteDate(days)) finite(dateToTimestamp(days));
  return days;
}

const ofDate = (read: (days: number) => Value, type = INT4): Overload =>
  casting([DATE], type, (days) => read(finiteDate(days)));

export const CLOCK_OR_MOMENT = (given: SqlType): SqlType => (given.kind === 'time' ? given : MOMENT(given));

const ofClock = (field: keyof TimeOfDay): Overload =>
  castingSited([CLOCK_OR_MOMENT], INT4, (site) => {
    const zone = zoneOfArgument(site);
    return (moment) => timeOfDay(toLocal(finite(moment), zone))[field];
  });

function truncateDate(days: number, text: string): number {
  const unit = unitNamed(text, 'date');
  if (UNIT_MICROS[unit]) throw invalidArgument(`a date cannot be cut to the unit "${text}"`);
  return firstDayOf(unit, finiteDate(days));
}

function truncateTime(text: string, time: bigint): bigint {
  const step = UNIT_MICROS[unitNamed(text, 'time')];
  if (!step) throw invalidArgument(`a time cannot be cut to the unit "${text}"`);
  return time - (time % BigInt(step));
}

const truncatingText = castingSited([TEXT, TIMESTAMPTZ], TIMESTAMPTZ, (site) => {
  const zone = zoneOfArgument(site, 1);
  return (text, instant) => truncate(unitNamed(text, 'timestamptz'), instant, zone);
});

// prettier-ignore
export const SPARK_DATE_PARTS = family(
  "Spark's parts of dates",
  define('year', 'The year of a date, a timestamp or text.', { "year('2023-11-05')": '2023' }, ofDate((days) => civilFromDays(days).year)),
  define('quarter', 'The quarter, from 1 to 4.', { "quarter('2023-11-05')": '4' }, ofDate((days) => Math.ceil(civilFromDays(days).month / 3))),
  define('month', 'The month, from 1 to 12.', { "month('2023-11-05')": '11' }, ofDate((days) => civilFromDays(days).month)),
  define('day dayofmonth', 'The day of the month.', { "day(timestamp '2023-11-05 17:04')": '5' }, ofDate((days) => civilFromDays(days).day)),
  define('dayofyear', 'The day of the year.', { "dayofyear('2024-03-01')": '61' }, ofDate(dayOfYear)),
  define('dayofweek', 'The day of the week, from 1 for Sunday.', { "dayofweek('2023-11-05')": '1' }, ofDate((days) => dayOfWeek(days) + 1)),
  define('weekday', 'The day of the week, from 0 for Monday.', { "weekday('2023-11-05')": '6' }, ofDate((days) => dayOfWeek(days - 1))),
  define('weekofyear', 'The ISO week.', { "weekofyear('2023-01-01')": '52' }, ofDate((days) => isoWeek(days).week)),
  define('dayname', "Three letters of the day's name.", { "dayname('2023-11-05')": 'Sun' },
    ofDate((days) => DAY_NAMES[dayOfWeek(days)].slice(0, 3), TEXT)),
  define('monthname', "Three letters of the month's name.", { "monthname('2023-11-05')": 'Nov' },
    ofDate((days) => MONTH_NAMES[civilFromDays(days).month - 1].slice(0, 3), TEXT)),
  define('hour', 'The hour of a time, a timestamp or text.', { "hour('2023-11-05 17:04:09')": '17' }, ofClock('hour')),
  define('minute', 'The minute.', { "minute(time '17:04:09')": '4' }, ofClock('minute')),
  define('second', 'The whole seconds.', { "second('2023-11-05 17:04:09.9')": '9' }, ofClock('second')),
  define('datepart', 'The same as `extract`.', { "datepart('month', date '2023-11-05')": '11' }, ...overloadsNamed('extract', DATE_PARTS)),
  define('trunc', 'Cuts a date to the start of its `year` (`yyyy`, `yy`), `quarter`, `month` (`mm`) or `week`.',
    { "trunc(date '2023-11-05', 'MM')": '2023-11-01', "trunc('2023-11-05', 'week')": '2023-10-30' },
    lastResort(casting([DATE, TEXT], DATE, truncateDate))),
  define('date_trunc', 'Cuts a timestamp that is given as text. The units `yyyy`, `yy`, `mm` and `dd` serve in every form.',
    { "date_trunc('DD', '2023-11-05 17:04')": '2023-11-05 00:00:00+00' }, lastResort(truncatingText)),
  define('time_trunc', 'Cuts a time to the start of a unit.', { "time_trunc('minute', time '17:04:09')": '17:04:00' },
    plain(['text', 'time'], TIME, truncateTime)),
);
