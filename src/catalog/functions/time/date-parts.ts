import { unsupported } from '../../errors.js';
import {
  checkTimestamp,
  civilFromDays,
  dateToTimestamp,
  dayOf,
  daysFromCivil,
  isFiniteDate,
  isFiniteTimestamp,
  midnightOf,
  modulo,
  mondayOf,
} from '../../types/time/calendar.js';
import { numericFor } from '../../types/coercion.js';
import { decimalToNumber, divideFloored, fitNumeric, nonFiniteNumeric } from '../../types/numbers/decimal.js';
import { datetimeOverflow } from '../../types/errors.js';
import { truncateInterval } from '../../types/time/interval.js';
import { type TimeUnit, timeUnit, UNIT_MICROS, UNIT_MONTHS } from '../../types/time/time-units.js';
import { type TimeZone, toInstant, toLocal, zoneNamed } from '../../types/time/time-zone.js';
import { BOOLEAN, FLEXIBLE_NUMERIC, FLOAT8, INTERVAL, TIMESTAMPTZ } from '../../types/type.js';
import { type Interval, intervalSpan, type Value } from '../../types/value.js';
import { badUnit, fieldName, fieldReader, type FieldSource, fieldType } from './date-fields.js';
import { define, family, OR_NULL, type Overload, plain, rememberLast, sited, TOTAL } from '../define.js';
import type { Argument, CallSite } from '../definition.js';
import { MOMENT_KINDS, NO_ZONE, zoneFor } from './moments.js';

const SOURCES = ['date', ...MOMENT_KINDS, 'time', 'interval'] as const;

function readingFields(
  source: FieldSource,
  site: CallSite,
  finish: (unscaled: number | bigint, scale: number) => Value,
) {
  const zone = source === 'timestamptz' ? zoneFor(source, site) : NO_ZONE;
  const fieldNamed = rememberLast((text) => ({
    read: fieldReader(text, source, zone),
    scale: fieldType(fieldName(text), source).scale,
  }));
  return (text: string, value: Value) => {
    const { read, scale } = fieldNamed(text);
    const unscaled = read(value);
    return unscaled === null ? null : finish(unscaled, scale);
  };
}

const isInfinite = (value: number | bigint): value is number => value === Infinity || value === -Infinity;

function extract(source: FieldSource): Overload {
  const returns = ([{ constant }]: readonly Argument[]) =>
    typeof constant === 'string' ? fieldType(fieldName(constant), source) : FLEXIBLE_NUMERIC;
  const body = (site: CallSite) =>
    readingFields(source, site, (unscaled, scale) => {
      if (isInfinite(unscaled)) throw nonFiniteNumeric();
      return fitNumeric(BigInt(unscaled), scale, numericFor(site.type));
    });
  return sited(['text', source], returns, body, OR_NULL);
}

const toFloat = (unscaled: number | bigint, scale: number): number =>
  isInfinite(unscaled) ? unscaled : decimalToNumber(BigInt(unscaled), scale);

function datePart(source: FieldSource): Overload {
  const body = (site: CallSite) => {
    if (source !== 'date') return readingFields(source, site, toFloat);
    const read = readingFields('timestamp', site, toFloat);
    return (text: string, date: number) => read(text, dateToTimestamp(date));
  };
  return sited(['text', source], FLOAT8, body, OR_NULL);
}

/** Spark's spellings, which PostgreSQL rejects. */
const SPARK_UNITS = new Map<string, TimeUnit>(Object.entries({ yyyy: 'year', yy: 'year', mm: 'month', dd: 'day' }));

export function unitNamed(text: string, source: FieldSource): TimeUnit {
  const unit = timeUnit(text.toLowerCase()) ?? SPARK_UNITS.get(text.toLowerCase());
  if (!unit || (unit === 'week' && source === 'interval'))
    throw badUnit(text, source, !!unit || /^timezone/i.test(text));
  return unit;
}

export function firstDayOf(unit: TimeUnit, days: number): number {
  const length = UNIT_MONTHS[unit];
  if (!length) return unit === 'week' ? mondayOf(days) : days;
  const { year, month } = civilFromDays(days);
  // Centuries and millennia begin with year 1, decades with year 0.
  const index = year * 12 + month - 1;
  const first = index - modulo(index - (length >= 1200 ? 12 : 0), length);
  return daysFromCivil(Math.floor(first / 12), modulo(first, 12) + 1, 1);
}

export function truncate(unit: TimeUnit, timestamp: bigint, zone: TimeZone): bigint {
  if (!isFiniteTimestamp(timestamp)) return timestamp;
  const local = toLocal(timestamp, zone);
  const step = UNIT_MICROS[unit];
  if (!step) return toInstant(midnightOf(firstDayOf(unit, dayOf(local))), zone);
  // Within a day the offset is kept, so that a repeated hour stays two hours.
  return timestamp - local + divideFloored(local, BigInt(step)) * BigInt(step);
}

const truncations: Overload[] = [
  ...MOMENT_KINDS.map((kind) =>
    sited(['text', kind], { kind }, (site) => {
      const zone = zoneFor(kind, site);
      return (text, timestamp) => truncate(unitNamed(text, kind), timestamp, zone);
    }),
  ),
  plain(['text', 'timestamptz', 'text'], TIMESTAMPTZ, (text, instant, name) => {
    const zone = zoneNamed(name);
    return truncate(unitNamed(text, 'timestamptz'), instant, zone);
  }),
  plain(['text', 'interval'], INTERVAL, (text, interval) => truncateInterval(interval, unitNamed(text, 'interval'))),
];

function bin(stride: Interval, timestamp: bigint, origin: bigint): bigint {
  if (!isFiniteTimestamp(timestamp)) return timestamp;
  if (!isFiniteTimestamp(origin)) throw datetimeOverflow('origin out of range');
  if (stride.months !== 0) throw unsupported('binning by an interval of months or years');
  const step = intervalSpan(stride);
  if (step <= 0n) throw datetimeOverflow('stride must be greater than zero');
  return checkTimestamp(origin + divideFloored(timestamp - origin, step) * step);
}

// prettier-ignore
export const DATE_PARTS = family(
  'Parts of dates',
  define('extract',
    'A field: microsecond, millisecond, second, minute, hour, day, week, month, quarter, year, decade, century, ' +
      'millennium, dow, isodow, doy, isoyear, julian, epoch, timezone, timezone_hour or timezone_minute.',
    { "extract(year from date '2001-02-16')": '2001', "extract(second from timestamp '2001-02-16 20:38:40.5')": '40.500000' },
    ...SOURCES.map(extract)),
  define('date_part', 'The same as `extract`, as a float.', { "date_part('month', interval '2 years 3 months')": '3' },
    ...SOURCES.map(datePart)),
  define('date_trunc', "Cuts to the start of a unit, from microsecond to millennium, in the session's zone or a given one.",
    { "date_trunc('month', timestamp '2001-02-16 20:38:40')": '2001-02-01 00:00:00' },
    ...truncations),
  define('date_bin', 'Cuts to a whole number of strides from an origin.',
    { "date_bin('15 minutes', timestamp '2020-02-11 15:44:17', timestamp '2001-01-01')": '2020-02-11 15:30:00' },
    ...MOMENT_KINDS.map((kind) => plain(['interval', kind, kind], { kind }, bin))),
  define('isfinite', 'False for `infinity` and `-infinity`.', { "isfinite(date 'infinity')": 'f' },
    plain(['date'], BOOLEAN, isFiniteDate, TOTAL),
    plain(['interval'], BOOLEAN, () => true, TOTAL),
    ...MOMENT_KINDS.map((kind) => plain([kind], BOOLEAN, isFiniteTimestamp, TOTAL))),
);
