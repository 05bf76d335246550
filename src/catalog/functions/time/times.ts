import { dateToTimestamp, checkTimestamp, isFiniteDate, MICROS_PER_DAY } from '../../types/time/calendar.js';
import { BOOLEAN, INTERVAL, TIME, TIMESTAMP } from '../../types/type.js';
import type { Interval } from '../../types/value.js';
import { inEitherOrder } from './date-arithmetic.js';
import { makeTimestamp } from './date-making.js';
import { define, family, type Overload, plain, sited, TOTAL } from '../define.js';
import { addToTimestamp } from './interval-arithmetic.js';
import { MOMENT_KINDS, zoneFor } from './moments.js';

type Bound = bigint | null;

const aroundClock = (micros: bigint): bigint => ((micros % MICROS_PER_DAY) + MICROS_PER_DAY) % MICROS_PER_DAY;

export const atTimeOfDay = (date: number, time: bigint): bigint =>
  isFiniteDate(date) ? checkTimestamp(dateToTimestamp(date) + time) : dateToTimestamp(date);

/** With one bound unknown, the other is taken for the start. */
const inOrder = (a: Bound, b: Bound): [Bound, Bound] => (a === null || (b !== null && b < a) ? [b, a] : [a, b]);

function overlaps(...bounds: Bound[]): boolean | null {
  const [[startA, endA], [startB, endB]] = [inOrder(bounds[0], bounds[1]), inOrder(bounds[2], bounds[3])];
  if (startA === null || startB === null) return null;
  const isKnown = endA !== null && endB !== null;
  if (startA === startB) return isKnown || null;
  const [laterStart, earlierEnd] = startA > startB ? [startA, endB] : [startB, endA];
  if (earlierEnd !== null && laterStart < earlierEnd) return true;
  return isKnown ? false : null;
}

const overlapping = (kind: 'time' | 'timestamp' | 'timestamptz'): Overload[] =>
  [kind, 'interval' as const].flatMap((first) =>
    [kind, 'interval' as const].map((second) =>
      sited(
        [kind, first, kind, second],
        BOOLEAN,
        (site) => {
          const endOf = (start: Bound, end: Bound | Interval): Bound => {
            if (end === null || typeof end === 'bigint') return end;
            if (start === null) return null;
            return kind === 'time' ? aroundClock(start + end.micros) : addToTimestamp(start, end, zoneFor(kind, site));
          };
          return (a, b, c, d) => overlaps(a, endOf(a, b), c, endOf(c, d));
        },
        { nulls: 'custom' },
      ),
    ),
  );

// prettier-ignore
export const TIMES = family(
  'Times of day, and periods',
  define('+', 'Adds an interval to a time, around the clock, or a time to a date.',
    { "time '23:30' + interval '1 hour'": '00:30:00', "date '2024-02-29' + time '06:15'": '2024-02-29 06:15:00' },
    ...inEitherOrder(plain(['time', 'interval'], TIME, (time: bigint, by: Interval) => aroundClock(time + by.micros), TOTAL)),
    ...inEitherOrder(plain(['date', 'time'], TIMESTAMP, atTimeOfDay))),
  define('-', 'Subtracts an interval from a time, or gives the distance between two times.',
    { "time '05:00' - time '03:45'": '01:15:00' },
    plain(['time', 'interval'], TIME, (time: bigint, by: Interval) => aroundClock(time - by.micros), TOTAL),
    plain(['time', 'time'], INTERVAL, (a: bigint, b: bigint) => ({ months: 0, days: 0, micros: a - b }), TOTAL)),
  define('make_time', 'A time from hour, minute and second.', { 'make_time(8, 15, 23.5)': '08:15:23.5' },
    plain(['int4', 'int4', 'float8'], TIME, (hour, minute, second) => makeTimestamp(1970, 1, 1, hour, minute, second))),
  define('overlaps', 'Serves OVERLAPS: whether two periods, each a start and an end or a length, share an instant.',
    { "(date '2024-01-01', date '2024-02-01') OVERLAPS (date '2024-01-31', interval '1 day')": 't' },
    ...['time' as const, ...MOMENT_KINDS].flatMap(overlapping)),
);
