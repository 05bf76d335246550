// The proleptic Gregorian calendar. Years are astronomical: 0 is 1 BC.
import { divideFloored } from '../numbers/decimal.js';
import { datetimeOverflow } from '../errors.js';

export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_DAY = 86_400_000_000n;
export const SECONDS_PER_DAY = 86_400;

export const DATE_INFINITY = 0x7fffffff;
export const DATE_MINUS_INFINITY = -0x80000000;
export const TIMESTAMP_INFINITY = 2n ** 63n - 1n;
export const TIMESTAMP_MINUS_INFINITY = -(2n ** 63n);

/** The Julian day of 1970-01-01. Dates begin at Julian day 0. */
export const JULIAN_EPOCH = 2_440_588;
const LAST_DATE = 2_145_042_905;
const FIRST_TIMESTAMP = BigInt(-JULIAN_EPOCH) * MICROS_PER_DAY;

export const MONTH_NAMES = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];
export const DAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface TimeOfDay {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micros: number;
}

export const isFiniteDate = (days: number): boolean => days !== DATE_INFINITY && days !== DATE_MINUS_INFINITY;
export const isFiniteTimestamp = (micros: bigint): boolean =>
  micros !== TIMESTAMP_INFINITY && micros !== TIMESTAMP_MINUS_INFINITY;

export const isDateInRange = (days: number): boolean => days >= -JULIAN_EPOCH && days <= LAST_DATE;
export const isTimestampInRange = (micros: bigint): boolean => micros >= FIRST_TIMESTAMP && micros < TIMESTAMP_INFINITY;

export function checkDate(days: number): number {
  if (isDateInRange(days)) return days;
  throw datetimeOverflow('date out of range');
}

export function checkTimestamp(micros: bigint): bigint {
  if (isTimestampInRange(micros)) return micros;
  throw datetimeOverflow('timestamp out of range');
}

export const modulo = (value: number, divisor: number): number => ((value % divisor) + divisor) % divisor;

const isLeapYear = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export const daysInMonth = (year: number, month: number): number =>
  month === 2 && isLeapYear(year) ? 29 : MONTH_LENGTHS[month - 1];

export const isValidDate = (year: number, month: number, day: number): boolean =>
  month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);

// Both conversions count years from March, which puts the leap day last.
const marchFirst = (year: number): number =>
  year * 365 + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400) - 719_468;
const daysBeforeMonth = (monthsSinceMarch: number): number => Math.floor((153 * monthsSinceMarch + 2) / 5);

export const daysFromCivil = (year: number, month: number, day: number): number =>
  marchFirst(month < 3 ? year - 1 : year) + daysBeforeMonth((month + 9) % 12) + day - 1;

export function civilFromDays(days: number): CivilDate {
  let year = Math.floor((days + 719_470) / 365.2425);
  if (marchFirst(year) > days) year--;
  const sinceMarch = days - marchFirst(year);
  const months = Math.floor((5 * sinceMarch + 2) / 153);
  return {
    year: months >= 10 ? year + 1 : year,
    month: ((months + 2) % 12) + 1,
    day: sinceMarch - daysBeforeMonth(months) + 1,
  };
}

/** Sunday is 0. */
export const dayOfWeek = (days: number): number => modulo(days + 4, 7);
export const mondayOf = (days: number): number => days - modulo(days + 3, 7);
export const dayOfYear = (days: number): number => days - daysFromCivil(civilFromDays(days).year, 1, 1) + 1;

/** A week belongs to the year of its Thursday. */
export function isoWeek(days: number): { year: number; week: number } {
  const thursday = mondayOf(days) + 3;
  return { year: civilFromDays(thursday).year, week: Math.ceil(dayOfYear(thursday) / 7) };
}

/** A day that the new month lacks becomes its last. */
export function monthsLater(days: number, months: number): number {
  const date = civilFromDays(days);
  const index = date.year * 12 + date.month - 1 + months;
  const [year, month] = [Math.floor(index / 12), modulo(index, 12) + 1];
  return daysFromCivil(year, month, Math.min(date.day, daysInMonth(year, month)));
}

export const dayOf = (timestamp: bigint): number => Number(divideFloored(timestamp, MICROS_PER_DAY));
export const midnightOf = (days: number): bigint => BigInt(days) * MICROS_PER_DAY;
export const microsOfDay = (timestamp: bigint): number => modulo(Number(timestamp % MICROS_PER_DAY), 86_400e6);

export function timeOfDay(timestamp: bigint): TimeOfDay {
  const micros = microsOfDay(timestamp);
  const seconds = Math.floor(micros / 1e6);
  return {
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    micros: micros % 1e6,
  };
}

export function dateToTimestamp(days: number): bigint {
  if (!isFiniteDate(days)) return days > 0 ? TIMESTAMP_INFINITY : TIMESTAMP_MINUS_INFINITY;
  const timestamp = midnightOf(days);
  if (isTimestampInRange(timestamp)) return timestamp;
  throw datetimeOverflow('date out of range for timestamp');
}

export const timestampToDate = (timestamp: bigint): number =>
  isFiniteTimestamp(timestamp) ? dayOf(timestamp) : timestamp > 0n ? DATE_INFINITY : DATE_MINUS_INFINITY;
