import {
  checkTimestamp,
  dayOf,
  daysFromCivil,
  isDateInRange,
  isValidDate,
  MICROS_PER_SECOND,
  midnightOf,
  TIMESTAMP_INFINITY,
  TIMESTAMP_MINUS_INFINITY,
} from '../../types/time/calendar.js';
import { formatInterval } from '../../types/time/datetime-output.js';
import { datetimeOverflow, invalidArgument } from '../../types/errors.js';
import { roundHalfEven } from '../../types/numbers/float.js';
import { makeInterval } from '../../types/time/interval.js';
import {
  fixedZone,
  sessionZone,
  type TimeZone,
  toCheckedLocal,
  toInstant,
  toLocal,
  zoneNamed,
} from '../../types/time/time-zone.js';
import { DATE, INTERVAL, TIMESTAMP, TIMESTAMPTZ } from '../../types/type.js';
import type { Interval } from '../../types/value.js';
import { define, family, type Overload, plain, sited, TOTAL, TOTAL_VOLATILE } from '../define.js';
import type { Body, CallSite } from '../definition.js';
import { wholeMicros } from './interval-arithmetic.js';

type Moment = [year: number, month: number, day: number, hour: number, minute: number, second: number];

const MOMENT_PARAMS = ['int4', 'int4', 'int4', 'int4', 'int4', 'float8'] as const;
const INTERVAL_PARAMS = ['int4', ...MOMENT_PARAMS] as const;

const two = (value: number): string => String(value).padStart(2, '0');

/** A negative year is BC. */
function makeDate(signedYear: number, month: number, day: number): number {
  const year = signedYear < 0 ? signedYear + 1 : signedYear;
  const shown = () => `${year}-${two(month)}-${two(day)}`;
  if (signedYear === 0 || !isValidDate(year, month, day)) {
    throw datetimeOverflow(`date field value out of range: ${shown()}`);
  }
  const days = daysFromCivil(year, month, day);
  if (!isDateInRange(days)) throw datetimeOverflow(`date out of range: ${shown()}`);
  return days;
}

export function makeTimestamp(...[year, month, day, hour, minute, second]: Moment): bigint {
  const days = makeDate(year, month, day);
  const micros = (hour * 60 + minute) * 60e6 + roundHalfEven(second * 1e6);
  if (!(hour >= 0 && minute >= 0 && minute < 60 && second >= 0 && second <= 60 && micros <= 86_400e6)) {
    throw datetimeOverflow(`time field value out of range: ${hour}:${two(minute)}:${two(second)}`);
  }
  return checkTimestamp(midnightOf(days) + BigInt(micros));
}

/** Here alone, a bare offset counts east of Greenwich. */
function zoneOrIsoOffset(name: string): TimeZone {
  const zone = zoneNamed(name);
  return /^[-+]\d/.test(name) ? fixedZone(name, 0 - zone.offsetAt(0)) : zone;
}

const makeTimestamptz =
  ({ environment }: CallSite): Body =>
  (year, month, day, hour, minute, second, zone?: string) =>
    toInstant(
      makeTimestamp(year, month, day, hour, minute, second),
      zone === undefined ? sessionZone(environment) : zoneOrIsoOffset(zone),
    );

export const intervalOf = (years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0): Interval =>
  makeInterval(
    years * 12 + months,
    weeks * 7 + days,
    BigInt(hours * 3600 + minutes * 60) * MICROS_PER_SECOND + wholeMicros(seconds * 1e6),
  );

function fromEpoch(seconds: number): bigint {
  if (Number.isNaN(seconds)) throw datetimeOverflow('timestamp cannot be NaN');
  if (!Number.isFinite(seconds)) return seconds > 0 ? TIMESTAMP_INFINITY : TIMESTAMP_MINUS_INFINITY;
  return checkTimestamp(BigInt(Math.trunc(seconds)) * MICROS_PER_SECOND + wholeMicros((seconds % 1) * 1e6));
}

function zoneAtInterval(offset: Interval): TimeZone {
  if (offset.months === 0 && offset.days === 0) return fixedZone('', Number(offset.micros / MICROS_PER_SECOND));
  throw invalidArgument(`interval time zone "${formatInterval(offset)}" must not include months or days`);
}

const atTimeZone = <Zone>(kind: 'text' | 'interval', zoneOf: (zone: Zone) => TimeZone): Overload[] => [
  plain([kind, 'timestamptz'], TIMESTAMP, (zone, instant) => toCheckedLocal(instant, zoneOf(zone))),
  plain([kind, 'timestamp'], TIMESTAMPTZ, (zone, local) => toInstant(local, zoneOf(zone))),
];

const localNow = ({ environment }: CallSite): bigint => toLocal(environment.now, sessionZone(environment));

// prettier-ignore
export const DATE_MAKING = family(
  'Making dates, and time zones',
  define('now current_timestamp transaction_timestamp', 'When the transaction began.', { 'now() = current_timestamp': 't' },
    sited([], TIMESTAMPTZ, ({ environment }) => () => environment.now, TOTAL)),
  define('localtimestamp', "When the transaction began, on the clocks of the session's zone.",
    { 'localtimestamp = now()::timestamp': 't' },
    sited([], TIMESTAMP, (site) => () => localNow(site), TOTAL)),
  define('current_date', "The day when the transaction began, in the session's zone.", { 'current_date = now()::date': 't' },
    sited([], DATE, (site) => () => dayOf(localNow(site)), TOTAL)),
  define('clock_timestamp', 'The time at this moment, to the millisecond.', { "clock_timestamp() > '2020-01-01'": 't' },
    plain([], TIMESTAMPTZ, () => BigInt(Date.now()) * 1000n, TOTAL_VOLATILE)),
  define('make_date', 'A date from year, month and day. A negative year is BC.', { 'make_date(2013, 7, 15)': '2013-07-15' },
    plain(['int4', 'int4', 'int4'], DATE, makeDate)),
  define('make_timestamp', 'A timestamp from year, month, day, hour, minute and second.',
    { 'make_timestamp(2013, 7, 15, 8, 15, 23.5)': '2013-07-15 08:15:23.5' },
    plain(MOMENT_PARAMS, TIMESTAMP, makeTimestamp)),
  define('make_timestamptz', "The same, in the session's zone or a given one.",
    { "make_timestamptz(2013, 7, 15, 8, 15, 23.5, 'Asia/Seoul')": '2013-07-14 23:15:23.5+00' },
    sited(MOMENT_PARAMS, TIMESTAMPTZ, makeTimestamptz),
    sited([...MOMENT_PARAMS, 'text'], TIMESTAMPTZ, makeTimestamptz)),
  define('make_interval', 'An interval from years, months, weeks, days, hours, minutes and seconds. The last may be left out.',
    { 'make_interval(1, 2, 0, 3)': '1 year 2 mons 3 days' },
    ...INTERVAL_PARAMS.map((_, last) => plain(INTERVAL_PARAMS.slice(0, last + 1), INTERVAL, intervalOf))),
  define('to_timestamp', 'The instant so many seconds after 1970 began.', { 'to_timestamp(1284352323)': '2010-09-13 04:32:03+00' },
    plain(['float8'], TIMESTAMPTZ, fromEpoch)),
  define('timezone', "Serves AT TIME ZONE: what a zone's clocks show at an instant, or the instant when they show a time.",
    { "timestamptz '2024-07-01 12:00Z' AT TIME ZONE 'America/New_York'": '2024-07-01 08:00:00' },
    ...atTimeZone('text', zoneNamed),
    ...atTimeZone('interval', zoneAtInterval)),
);
