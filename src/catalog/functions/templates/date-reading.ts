// `to_date` and `to_timestamp` by a template.
import { SqlError, unsupported } from '../../errors.js';
import {
  DAY_NAMES,
  daysFromCivil,
  isValidDate,
  JULIAN_EPOCH,
  mondayOf,
  MONTH_NAMES,
} from '../../types/time/calendar.js';
import type { Moment } from '../../types/time/datetime-fields.js';
import { datetimeOverflow } from '../../types/errors.js';
import { fixedZone } from '../../types/time/time-zone.js';
import { ROMAN_MONTHS, type TemplateField, type TemplatePart } from './date-template.js';

type Slot =
  | 'year'
  | 'month'
  | 'day'
  | 'dayOfYear'
  | 'julian'
  | 'week'
  | 'isoWeek'
  | 'isoDay'
  | 'hour'
  | 'hour12'
  | 'minute'
  | 'second'
  | 'secondOfDay'
  | 'micros'
  | 'meridiem'
  | 'era'
  | 'offsetHours'
  | 'offsetMinutes'
  /** Read and then not needed, such as the name of the day. */
  | 'weekday'
  | 'quarter';

type Values = Partial<Record<Slot, number>>;

/** The width counts where another number follows with nothing between. */
const NUMBERS: Record<string, readonly [Slot, width: number] | undefined> = {
  YYYY: ['year', 4],
  YYY: ['year', 3],
  YY: ['year', 2],
  Y: ['year', 1],
  IYYY: ['year', 4],
  MM: ['month', 2],
  DD: ['day', 2],
  DDD: ['dayOfYear', 3],
  D: ['weekday', 1],
  Q: ['quarter', 1],
  J: ['julian', 7],
  WW: ['week', 2],
  IW: ['isoWeek', 2],
  ID: ['isoDay', 1],
  HH24: ['hour', 2],
  HH12: ['hour12', 2],
  HH: ['hour12', 2],
  MI: ['minute', 2],
  SS: ['second', 2],
  SSSS: ['secondOfDay', 5],
  SSSSS: ['secondOfDay', 5],
  MS: ['micros', 3],
  US: ['micros', 6],
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((digits) => [`FF${digits}`, ['micros', digits]])),
  TZH: ['offsetHours', 2],
  TZM: ['offsetMinutes', 2],
};

const abbreviated = (names: string[]): string[] => names.map((name) => name.slice(0, 3));

/** A word stands for its place in the list, counted from 1. */
const WORDS: Record<string, readonly [Slot, readonly string[]] | undefined> = {
  MONTH: ['month', MONTH_NAMES],
  MON: ['month', abbreviated(MONTH_NAMES)],
  RM: ['month', ROMAN_MONTHS],
  DAY: ['weekday', DAY_NAMES],
  DY: ['weekday', abbreviated(DAY_NAMES)],
  AM: ['meridiem', ['AM', 'PM']],
  PM: ['meridiem', ['AM', 'PM']],
  'A.M.': ['meridiem', ['A.M.', 'P.M.']],
  'P.M.': ['meridiem', ['A.M.', 'P.M.']],
  AD: ['era', ['AD', 'BC']],
  BC: ['era', ['AD', 'BC']],
  'A.D.': ['era', ['A.D.', 'B.C.']],
  'B.C.': ['era', ['A.D.', 'B.C.']],
};

const [PM, BC] = [2, 2];

const malformed = (message: string): SqlError => new SqlError('22007', message);
const isSeparator = (character: string): boolean => /^[ -/:-@[-`{-~\s]$/.test(character);
const isNumeric = (part?: TemplatePart): boolean =>
  typeof part === 'string' ? /\d/.test(part) : part !== undefined && part.name in NUMBERS;

/** A year of fewer than four digits is the nearest to 2020 that ends in them. */
function widenYear(year: number): number {
  if (year < 100) return year + (year < 70 ? 2000 : 1900);
  return year < 1000 ? year + (year < 520 ? 2000 : 1000) : year;
}

class TemplateReader {
  readonly values: Values = {};
  private position = 0;

  constructor(private readonly text: string) {}

  read(parts: readonly TemplatePart[]): void {
    parts.forEach((part, i) => {
      if (typeof part === 'string') return this.skip(part);
      this.take(/^\s*/);
      if (this.position >= this.text.length || part.name === 'FX') return;
      if (part.name in WORDS) this.readWord(part);
      else this.readNumber(part, isNumeric(parts[i + 1]) && !part.isCompact && !part.ordinal);
      this.take(/^\s*/);
    });
  }

  private take(pattern: RegExp): string {
    const taken = pattern.exec(this.text.slice(this.position))?.[0] ?? '';
    this.position += taken.length;
    return taken;
  }

  /** Any separator stands for any other, or for none. Other text skips a character, whichever it is. */
  private skip(literal: string): void {
    if (isSeparator(literal)) this.position += Number(isSeparator(this.text.charAt(this.position)));
    else if (!/\s/.test(this.text.charAt(this.position - 1))) this.take(/^./su);
    else this.take(/^\D/u);
  }

  private store(slot: Slot, value: number, { spelling }: TemplateField): void {
    if ((this.values[slot] ?? value) !== value) {
      throw malformed(`conflicting values for "${spelling}" field in formatting string`);
    }
    this.values[slot] = value;
  }

  private readWord(field: TemplateField): void {
    const [slot, words] = WORDS[field.name] as readonly [Slot, string[]];
    const rest = this.text.slice(this.position);
    const [word] = words
      .filter((w) => rest.toUpperCase().startsWith(w.toUpperCase()))
      .sort((a, b) => b.length - a.length);
    if (!word) throw malformed(`invalid value "${rest.split(/\s/)[0]}" for "${field.spelling}"`);
    this.position += word.length;
    this.store(slot, words.indexOf(word) + 1, field);
  }

  private readNumber(field: TemplateField, hasFixedWidth: boolean): void {
    const entry = NUMBERS[field.name];
    if (!entry) throw unsupported(`reading the formatting field "${field.spelling}"`);
    const [slot, width] = entry;
    // The sign of an offset may have been taken for a separator.
    const sign = slot === 'offsetHours' ? this.take(/^[-+]/) || this.text.charAt(this.position - 1) : '';
    const piece = this.text.slice(this.position, this.position + width);
    if (hasFixedWidth && piece.length < width) {
      throw malformed(`source string too short for "${field.spelling}" formatting field`);
    }
    const digits = this.take(hasFixedWidth ? new RegExp(`^\\d{${width}}`) : /^[-+]?\d+/);
    if (!digits) throw malformed(`invalid value "${piece}" for "${field.spelling}"`);
    if (field.ordinal) this.take(/^.{0,2}/);
    let value = Number(digits);
    if (slot === 'micros') value *= 10 ** (6 - Math.min(digits.length, field.name === 'MS' ? 3 : 6));
    if (slot === 'year' && width < 4 && digits.length < 4) value = widenYear(value);
    this.store(slot, sign === '-' ? -value : value, field);
  }
}

/** NaN if the values name no day. What is left out is the first of its kind, down to the year 1 BC. */
function dayFrom({ year: written = 0, era, month, day, dayOfYear, julian, week, isoWeek, isoDay = 1 }: Values): number {
  const signed = era === BC ? -written : written;
  const year = signed < 0 ? signed + 1 : signed;
  if (julian !== undefined) return julian - JULIAN_EPOCH;
  if (isoWeek !== undefined) return mondayOf(daysFromCivil(year, 1, 4)) + (isoWeek - 1) * 7 + isoDay - 1;
  const ordinal = week === undefined ? dayOfYear : week * 7 - 6;
  if (ordinal && (!month || !day)) {
    return daysFromCivil(year, 1, ordinal) < daysFromCivil(year + 1, 1, 1) ? daysFromCivil(year, 1, ordinal) : NaN;
  }
  return isValidDate(year, month || 1, day || 1) ? daysFromCivil(year, month || 1, day || 1) : NaN;
}

function microsFrom({ hour, hour12, meridiem, minute = 0, second = 0, secondOfDay = 0, micros = 0 }: Values): number {
  let hours = hour12 ?? hour ?? 0;
  if (hour12 !== undefined || meridiem !== undefined) {
    if (hours < 1 || hours > 12) throw malformed(`hour "${hours}" is invalid for the 12-hour clock`);
    hours = (hours % 12) + (meridiem === PM ? 12 : 0);
  }
  const seconds = secondOfDay + hours * 3600 + minute * 60 + second;
  const isValid = Math.min(hours, minute, second, micros) >= 0 && minute < 60 && second < 60 && micros < 1e6;
  return isValid && seconds < 86_400 ? seconds * 1e6 + micros : NaN;
}

export function readByTemplate(text: string, parts: readonly TemplatePart[]): Moment {
  const reader = new TemplateReader(text);
  reader.read(parts);
  const [days, micros] = [dayFrom(reader.values), microsFrom(reader.values)];
  if (!Number.isSafeInteger(days) || Number.isNaN(micros)) {
    throw datetimeOverflow(`date/time field value out of range: "${text}"`);
  }
  const { offsetHours, offsetMinutes = 0 } = reader.values;
  if (offsetHours === undefined) return { days, micros };
  if (Math.abs(offsetHours) > 15 || offsetMinutes > 59) {
    throw new SqlError('22009', `time zone displacement out of range: "${text}"`);
  }
  const sign = offsetHours < 0 || Object.is(offsetHours, -0) ? -1 : 1;
  return { days, micros, zone: fixedZone('', offsetHours * 3600 + sign * offsetMinutes * 60) };
}
