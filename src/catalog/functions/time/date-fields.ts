// The fields that `extract` and `date_part` read.
import { SqlError } from '../../errors.js';
import {
  civilFromDays,
  dayOf,
  dayOfWeek,
  dayOfYear,
  isFiniteDate,
  isFiniteTimestamp,
  isoWeek,
  JULIAN_EPOCH,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  microsOfDay,
  midnightOf,
} from '../../types/time/calendar.js';
import { divideRounded, pow10 } from '../../types/numbers/decimal.js';
import { kindName } from '../../types/names.js';
import { timeUnit, UNIT_MONTHS } from '../../types/time/time-units.js';
import { offsetOf, type TimeZone, toLocal } from '../../types/time/time-zone.js';
import { FLEXIBLE_NUMERIC, numeric, type NumericType, type TypeKind } from '../../types/type.js';
import type { Interval } from '../../types/value.js';

export type FieldSource = 'date' | 'timestamp' | 'timestamptz' | 'time' | 'interval';

/** Unscaled, at the scale of the field's type. An infinite source gives an infinity or NULL. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each reader names the values of its source
type FieldReader = (value: any) => number | bigint | null;

type Readers<Source> = ReadonlyMap<string, (value: Source) => number | bigint>;

const readers = <Source>(table: Record<string, (value: Source) => number | bigint>): Readers<Source> =>
  new Map(Object.entries(table));

const WHOLE_FIELD = numeric(10, 0);
const GROWING_FIELDS = new Set(['year', 'decade', 'century', 'millennium', 'julian', 'isoyear', 'epoch']);

export const fieldName = (text: string): string => timeUnit(text.toLowerCase()) ?? text.toLowerCase();

export function fieldType(field: string, source: FieldSource): NumericType {
  if (field === 'epoch') return source === 'date' ? numeric(15, 0) : numeric(22, 6);
  if (field === 'julian' && source !== 'date') return FLEXIBLE_NUMERIC;
  return field === 'second' ? numeric(8, 6) : field === 'millisecond' ? numeric(8, 3) : WHOLE_FIELD;
}

/** There is no year 0: the one before 1 is -1. */
const signedYear = (year: number): number => (year > 0 ? year : year - 1);
const yearOf = (days: number): number => civilFromDays(days).year;
const periodOf = (year: number, length: number): number => signedYear(Math.ceil(year / length));

export const centuryOf = (year: number): number => periodOf(year, 100);

const CALENDAR_FIELDS = readers<number>({
  day: (days) => civilFromDays(days).day,
  month: (days) => civilFromDays(days).month,
  quarter: (days) => Math.ceil(civilFromDays(days).month / 3),
  year: (days) => signedYear(yearOf(days)),
  decade: (days) => Math.floor(yearOf(days) / 10),
  century: (days) => centuryOf(yearOf(days)),
  millennium: (days) => periodOf(yearOf(days), 1000),
  week: (days) => isoWeek(days).week,
  isoyear: (days) => signedYear(isoWeek(days).year),
  dow: dayOfWeek,
  isodow: (days) => dayOfWeek(days) || 7,
  doy: dayOfYear,
  julian: (days) => days + JULIAN_EPOCH,
  epoch: (days) => days * 86_400,
});

/** The three kinds of seconds have the same digits, and differ in scale. */
const CLOCK_FIELDS = readers<bigint>({
  microsecond: (micros) => micros % 60_000_000n,
  millisecond: (micros) => micros % 60_000_000n,
  second: (micros) => micros % 60_000_000n,
  minute: (micros) => (micros / 60_000_000n) % 60n,
  hour: (micros) => micros / 3_600_000_000n,
});

const OFFSET_FIELDS = readers<number>({
  timezone: (offset) => offset,
  timezone_hour: (offset) => (offset / 3600) | 0,
  timezone_minute: (offset) => ((offset / 60) % 60) | 0,
});

const INTERVAL_FIELDS = readers<Interval>({
  day: ({ days }) => days,
  month: ({ months }) => (months % 12) | 0,
  quarter: ({ months }) => (((months % 12) / 3) | 0) + 1,
  // A year counts for 365.25 days here, and a month for 30.
  epoch: ({ months, days, micros }) =>
    BigInt(Math.trunc(months / 12) * 31_557_600) * MICROS_PER_SECOND + midnightOf((months % 12) * 30 + days) + micros,
});

function intervalReader(field: string): FieldReader | undefined {
  const clock = CLOCK_FIELDS.get(field);
  if (clock) return ({ micros }: Interval) => clock(micros);
  const unit = timeUnit(field);
  const length = unit && UNIT_MONTHS[unit];
  return INTERVAL_FIELDS.get(field) ?? (length ? ({ months }: Interval) => (months / length) | 0 : undefined);
}

const julianWithFraction = (local: bigint): bigint =>
  divideRounded((local + midnightOf(JULIAN_EPOCH)) * pow10(FLEXIBLE_NUMERIC.scale), MICROS_PER_DAY);

function timestampReader(field: string, source: FieldSource, zone: TimeZone): FieldReader | undefined {
  if (field === 'epoch') return (timestamp: bigint) => timestamp;
  if (field === 'julian') return (timestamp: bigint) => julianWithFraction(toLocal(timestamp, zone));
  const [calendar, clock, offset] = [CALENDAR_FIELDS.get(field), CLOCK_FIELDS.get(field), OFFSET_FIELDS.get(field)];
  if (calendar) return (timestamp: bigint) => calendar(dayOf(toLocal(timestamp, zone)));
  if (clock) return (timestamp: bigint) => clock(BigInt(microsOfDay(toLocal(timestamp, zone))));
  return offset && source === 'timestamptz' ? (instant: bigint) => offset(offsetOf(instant, zone)) : undefined;
}

function readerOf(field: string, source: FieldSource, zone: TimeZone): FieldReader | undefined {
  if (source === 'interval') return intervalReader(field);
  if (source === 'date') return CALENDAR_FIELDS.get(field);
  if (source === 'time') return field === 'epoch' ? (micros: bigint) => micros : CLOCK_FIELDS.get(field);
  return timestampReader(field, source, zone);
}

export function badUnit(text: string, source: TypeKind, isKnown: boolean): SqlError {
  const [code, verdict] = isKnown ? ['0A000', 'supported'] : ['22023', 'recognized'];
  return new SqlError(code, `unit "${text.toLowerCase()}" not ${verdict} for type ${kindName(source)}`);
}

export function fieldReader(text: string, source: FieldSource, zone: TimeZone): FieldReader {
  const field = fieldName(text);
  const read = readerOf(field, source, zone);
  if (!read) {
    const isKnown = [CALENDAR_FIELDS, CLOCK_FIELDS, OFFSET_FIELDS].some((fields) => fields.has(field));
    throw badUnit(text, source, isKnown);
  }
  if (source === 'interval') return read;
  return (value: number | bigint) => {
    if (typeof value === 'number' ? isFiniteDate(value) : isFiniteTimestamp(value)) return read(value);
    return GROWING_FIELDS.has(field) ? Number(value) * Infinity : null;
  };
}
