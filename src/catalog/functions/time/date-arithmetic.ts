import { checkDate, dateToTimestamp, dayOf, isFiniteDate, midnightOf } from '../../types/time/calendar.js';
import { datetimeOverflow } from '../../types/errors.js';
import { sessionZone, toLocal } from '../../types/time/time-zone.js';
import { DATE, INT4, INTERVAL, TIMESTAMP } from '../../types/type.js';
import type { Interval } from '../../types/value.js';
import { nonZero } from '../numbers/arithmetic.js';
import { define, family, type Overload, plain, sited } from '../define.js';
import {
  addIntervals,
  addToTimestamp,
  age,
  justifyDays,
  justifyHours,
  justifyInterval,
  negateInterval,
  scaleInterval,
  subtractIntervals,
  subtractTimestamps,
} from './interval-arithmetic.js';
import { MOMENT_KINDS, NO_ZONE, zoneFor } from './moments.js';

export const addDays = (date: number, days: number): number => (isFiniteDate(date) ? checkDate(date + days) : date);

export function subtractDates(a: number, b: number): number {
  if (isFiniteDate(a) && isFiniteDate(b)) return a - b;
  throw datetimeOverflow('cannot subtract infinite dates');
}

const movedByInterval = (direct: (interval: Interval) => Interval): Overload[] => [
  plain(['date', 'interval'], TIMESTAMP, (date, by) => addToTimestamp(dateToTimestamp(date), direct(by), NO_ZONE)),
  ...MOMENT_KINDS.map((kind) =>
    sited([kind, 'interval'], { kind }, (site) => {
      const zone = zoneFor(kind, site);
      return (timestamp, by) => addToTimestamp(timestamp, direct(by), zone);
    }),
  ),
];

export const inEitherOrder = (overload: Overload): Overload[] => [
  overload,
  sited(overload.params.toReversed(), overload.returns, (site) => {
    const body = overload.body({ ...site, argTypes: site.argTypes.toReversed() });
    return (a, b) => body(b, a);
  }),
];

const ages = MOMENT_KINDS.flatMap((kind) => [
  sited([kind, kind], INTERVAL, (site) => {
    const zone = zoneFor(kind, site);
    return (later, earlier) => age(toLocal(later, zone), toLocal(earlier, zone));
  }),
  sited([kind], INTERVAL, (site) => {
    const today = midnightOf(dayOf(toLocal(site.environment.now, sessionZone(site.environment))));
    const zone = zoneFor(kind, site);
    return (earlier) => age(today, toLocal(earlier, zone));
  }),
]);

// prettier-ignore
export const DATE_ARITHMETIC = family(
  'Date and interval arithmetic',
  define('+', 'Adds days to a date, or an interval to a date, a timestamp or an interval.',
    { "date '2001-09-28' + 7": '2001-10-05', "date '2024-01-31' + interval '1 month'": '2024-02-29 00:00:00' },
    ...inEitherOrder(plain(['date', 'int4'], DATE, addDays)),
    ...movedByInterval((by) => by).flatMap(inEitherOrder),
    plain(['interval', 'interval'], INTERVAL, addIntervals)),
  define('-', 'Subtracts days or an interval, or gives the distance between two dates or timestamps.',
    { "date '2001-10-01' - date '2001-09-28'": '3', "timestamp '2001-09-29 03:00' - timestamp '2001-07-27 12:00'": '63 days 15:00:00' },
    plain(['date', 'int4'], DATE, (date, days) => addDays(date, -days)),
    plain(['date', 'date'], INT4, subtractDates),
    ...movedByInterval(negateInterval),
    ...MOMENT_KINDS.map((kind) => plain([kind, kind], INTERVAL, subtractTimestamps)),
    plain(['interval', 'interval'], INTERVAL, subtractIntervals)),
  define('-', 'Negates an interval.', { "-interval '23 hours'": '-23:00:00' }, plain(['interval'], INTERVAL, negateInterval)),
  define('*', 'Multiplies an interval.', { "interval '1 month' * 1.5": '1 mon 15 days' },
    ...inEitherOrder(plain(['interval', 'float8'], INTERVAL, (interval, by) => scaleInterval(interval, (part) => part * by)))),
  define('/', 'Divides an interval.', { "interval '1 hour' / 1.5": '00:40:00' },
    plain(['interval', 'float8'], INTERVAL, (interval, by) => scaleInterval(interval, (part) => part / nonZero(by)))),
  define('age', 'The distance in years, months and days: between two timestamps, or from one to today.',
    { "age(timestamp '2001-04-10', timestamp '1957-06-13')": '43 years 9 mons 27 days' },
    ...ages),
  define('justify_hours', 'Turns each 24 hours into a day.', { "justify_hours(interval '27 hours')": '1 day 03:00:00' },
    plain(['interval'], INTERVAL, justifyHours)),
  define('justify_days', 'Turns each 30 days into a month.', { "justify_days(interval '35 days')": '1 mon 5 days' },
    plain(['interval'], INTERVAL, justifyDays)),
  define('justify_interval', 'Turns hours into days and days into months, all with one sign.',
    { "justify_interval(interval '1 mon -1 hour')": '29 days 23:00:00' },
    plain(['interval'], INTERVAL, justifyInterval)),
);
