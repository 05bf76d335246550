// `to_char` of timestamps and intervals.
import { SqlError } from '../../errors.js';
import {
  civilFromDays,
  DAY_NAMES,
  dayOf,
  dayOfWeek,
  dayOfYear,
  isoWeek,
  JULIAN_EPOCH,
  MONTH_NAMES,
  timeOfDay,
} from '../../types/time/calendar.js';
import { formatOffset, offsetOf, type TimeZone, toLocal } from '../../types/time/time-zone.js';
import type { Interval } from '../../types/value.js';
import { centuryOf } from '../time/date-fields.js';
import { ROMAN_MONTHS, type TemplateField, type TemplatePart } from './date-template.js';
import { ordinalSuffix } from './template.js';

/** What a timestamp and an interval both have. */
interface Reading {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micros: number;
}

interface MomentReading extends Reading {
  readonly days: number;
  readonly isBeforeChrist: boolean;
  readonly offset: number;
  readonly zoneLabel: string;
}

/** A number and the digits that it is padded to, or a word and the width that it is padded to. */
type Shown = readonly [value: number | string, width: number];
type Writers<Source> = Record<string, ((reading: Source) => Shown) | undefined>;

const yearInEra = (year: number): number => (year > 0 ? year : 1 - year);
const isoYear = ({ days }: MomentReading): number => yearInEra(isoWeek(days).year);
const isoDay = ({ days }: MomentReading): number => dayOfWeek(days) || 7;
const twelveHour = ({ hour }: Reading): Shown => [hour % 12 || 12, 2];
const secondOfDay = ({ hour, minute, second }: Reading): Shown => [hour * 3600 + minute * 60 + second, 1];
const meridiem =
  (am: string, pm: string) =>
  (reading: Reading): Shown => [reading.hour % 24 >= 12 ? pm : am, 0];
const era =
  (ad: string, bc: string) =>
  (reading: MomentReading): Shown => [reading.isBeforeChrist ? bc : ad, 0];
const fraction =
  (digits: number) =>
  (reading: Reading): Shown => [String(Math.trunc(reading.micros / 10 ** (6 - digits))).padStart(digits, '0'), 0];

const SHARED_WRITERS: Writers<Reading> = {
  FX: () => ['', 0],
  HH: twelveHour,
  HH12: twelveHour,
  HH24: ({ hour }) => [hour, 2],
  MI: ({ minute }) => [minute, 2],
  SS: ({ second }) => [second, 2],
  MS: fraction(3),
  US: fraction(6),
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((digits) => [`FF${digits}`, fraction(digits)])),
  SSSS: secondOfDay,
  SSSSS: secondOfDay,
  AM: meridiem('AM', 'PM'),
  PM: meridiem('AM', 'PM'),
  'A.M.': meridiem('A.M.', 'P.M.'),
  'P.M.': meridiem('A.M.', 'P.M.'),
  'Y,YYY': ({ year }) => [`${Math.trunc(year / 1000)},${String(year % 1000).padStart(3, '0')}`, 0],
  YYYY: ({ year }) => [year, 4],
  YYY: ({ year }) => [year % 1000, 3],
  YY: ({ year }) => [year % 100, 2],
  Y: ({ year }) => [year % 10, 1],
  MM: ({ month }) => [month, 2],
  DD: ({ day }) => [day, 2],
};

const MOMENT_WRITERS: Writers<MomentReading> = {
  ...SHARED_WRITERS,
  AD: era('AD', 'BC'),
  BC: era('AD', 'BC'),
  'A.D.': era('A.D.', 'B.C.'),
  'B.C.': era('A.D.', 'B.C.'),
  CC: ({ days }) => [centuryOf(civilFromDays(days).year), 2],
  Q: ({ month }) => [Math.ceil(month / 3), 1],
  MONTH: ({ month }) => [MONTH_NAMES[month - 1], 9],
  MON: ({ month }) => [MONTH_NAMES[month - 1].slice(0, 3), 0],
  RM: ({ month }) => [ROMAN_MONTHS[month - 1], 4],
  DAY: ({ days }) => [DAY_NAMES[dayOfWeek(days)], 9],
  DY: ({ days }) => [DAY_NAMES[dayOfWeek(days)].slice(0, 3), 0],
  D: ({ days }) => [dayOfWeek(days) + 1, 1],
  DDD: ({ days }) => [dayOfYear(days), 3],
  W: ({ day }) => [Math.ceil(day / 7), 1],
  WW: ({ days }) => [Math.ceil(dayOfYear(days) / 7), 2],
  J: ({ days }) => [days + JULIAN_EPOCH, 1],
  IYYY: (reading) => [isoYear(reading), 4],
  IYY: (reading) => [isoYear(reading) % 1000, 3],
  IY: (reading) => [isoYear(reading) % 100, 2],
  I: (reading) => [isoYear(reading) % 10, 1],
  IW: ({ days }) => [isoWeek(days).week, 2],
  ID: (reading) => [isoDay(reading), 1],
  IDDD: (reading) => [(isoWeek(reading.days).week - 1) * 7 + isoDay(reading), 3],
  TZ: ({ zoneLabel }) => [zoneLabel, 0],
  TZH: ({ offset }) => [formatOffset(offset).slice(0, 3), 0],
  TZM: ({ offset }) => [formatOffset(offset).slice(4, 6) || '00', 0],
  OF: ({ offset }) => [formatOffset(offset).slice(0, 6), 0],
};

function show([value, width]: Shown, { name, spelling, isCompact, ordinal }: TemplateField): string {
  if (typeof value === 'number') {
    // PostgreSQL counts the sign of a day toward its width, and that of other fields apart.
    const digits = String(Math.abs(value)).padStart(isCompact || (value < 0 && name === 'DD') ? 0 : width, '0');
    return (value < 0 ? '-' : '') + digits + (ordinal ? ordinalSuffix(digits, ordinal) : '');
  }
  if (name === 'OF' && isCompact) return value.replace(/^(.)0/, '$1');
  const cased = spelling === name ? value.toUpperCase() : spelling === name.toLowerCase() ? value.toLowerCase() : value;
  return isCompact ? cased : cased.padEnd(width);
}

function write<Source>(parts: readonly TemplatePart[], writers: Writers<Source>, reading: Source): string {
  let text = '';
  for (const part of parts) {
    if (typeof part === 'string') text += part;
    else {
      const writer = writers[part.name];
      if (!writer) throw new SqlError('22007', 'invalid format specification for an interval value');
      text += show(writer(reading), part);
    }
  }
  return text;
}

export function writeMoment(timestamp: bigint, parts: readonly TemplatePart[], zone: TimeZone): string {
  const local = toLocal(timestamp, zone);
  const days = dayOf(local);
  const { year, month, day } = civilFromDays(days);
  const offset = offsetOf(timestamp, zone);
  const zoneLabel = /^(|UTC|GMT|Etc\/UTC)$/.test(zone.name) ? zone.name.slice(-3) : formatOffset(offset);
  const date = { days, year: yearInEra(year), month, day, isBeforeChrist: year <= 0 };
  return write(parts, MOMENT_WRITERS, { ...date, ...timeOfDay(local), offset, zoneLabel });
}

export const writeInterval = ({ months, days, micros }: Interval, parts: readonly TemplatePart[]): string =>
  write(parts, SHARED_WRITERS, {
    year: Math.trunc(months / 12),
    month: months % 12,
    day: days,
    hour: Number(micros / 3_600_000_000n),
    minute: Number((micros / 60_000_000n) % 60n),
    second: Number((micros / 1_000_000n) % 60n),
    micros: Number(micros % 1_000_000n),
  });
