// Reads the spellings of a date with a time, under DateStyle MDY.
import { SqlError } from '../../errors.js';
import { DAY_NAMES, daysFromCivil, isValidDate, JULIAN_EPOCH, MONTH_NAMES } from './calendar.js';
import { datetimeOverflow, invalidText } from '../errors.js';
import { roundHalfEven } from '../numbers/float.js';
import { findZoneOrAbbreviation, fixedZone, offsetSeconds, type TimeZone, unknownZone } from './time-zone.js';
import type { TypeKind } from '../type.js';

export interface Moment {
  readonly days: number;
  /** Since midnight. */
  readonly micros: number;
  readonly zone?: TimeZone;
}

interface Fields {
  year?: string;
  month?: number;
  day?: number;
  dayOfYear?: number;
  /** A date that was given whole, as by `today`. */
  days?: number;
  micros?: number;
  zone?: TimeZone;
  era?: string;
  meridiem?: string;
}

const MAX_LENGTH = 256;
const MAX_OFFSET_HOURS = 15;

const spellings = (name: string): string[] => [name.toLowerCase(), name.slice(0, 3).toLowerCase()];
const MONTHS = new Map(MONTH_NAMES.flatMap((name, i) => spellings(name).map((word) => [word, i + 1]))).set('sept', 9);
const FILLERS = new Set([...DAY_NAMES.flatMap(spellings), 'tues', 'weds', 'thur', 'thurs', 'at', 'on']);
const DAYS_FROM_TODAY = new Map(Object.entries({ yesterday: -1, today: 0, tomorrow: 1 }));

class MomentReader {
  private readonly fields: Fields = {};
  private rest: string;
  private hasNamedMonth = false;

  constructor(
    private readonly text: string,
    private readonly kind: TypeKind,
    private readonly today?: () => number,
  ) {
    if (text.length > MAX_LENGTH) throw this.malformed();
    this.rest = text.toLowerCase();
  }

  read(): Moment {
    this.readFields();
    return { days: this.days(), micros: this.micros(), zone: this.fields.zone };
  }

  readTimeOfDay(): number {
    // With no date before them, four or six digits are a time.
    const packed = this.take(/^\s*t?(\d\d)(\d\d)(\d\d)?(\.\d*)?(?![\d:/.]|-\d+-)/);
    if (packed) this.readTime(packed[1], packed[2], packed[3], packed[4]);
    this.readFields();
    const { year, month, day, days, micros } = this.fields;
    if (micros === undefined) throw this.malformed();
    if ((year ?? month ?? day ?? days) !== undefined) this.days();
    return this.micros();
  }

  private readFields(): void {
    for (this.take(/^[\s,]+/); this.rest; this.take(/^[\s,]+/)) this.readField();
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const match = pattern.exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }

  private set<Name extends keyof Fields>(name: Name, value: Fields[Name]): void {
    if (this.fields[name] !== undefined) throw this.malformed();
    this.fields[name] = value;
  }

  private get hasDate(): boolean {
    const { year, month, day, dayOfYear, days } = this.fields;
    return (days ?? (year && (dayOfYear ?? (month === undefined ? undefined : day)))) !== undefined;
  }

  private readField(): void {
    let match;
    if ((match = this.take(/^t?(\d+):(\d+)(?::(\d+))?(\.\d*)?/))) {
      // With a fraction, two numbers are minutes and seconds.
      if (match[4] && !match[3]) this.readTime('0', match[1], match[2], match[4]);
      else this.readTime(match[1], match[2], match[3], match[4]);
    } else if (this.hasDate && (match = this.take(/^t?(\d\d)(\d\d)(\d\d)?(?!\d)(\.\d*)?/))) {
      this.readTime(match[1], match[2], match[3], match[4]);
    } else if ((match = this.take(/^([-+])\s*(\d+)(?::(\d+))?(?::(\d+))?/))) {
      this.readOffset(match);
    } else if ((match = this.take(/^j(\d{1,10})/))) {
      this.set('days', Number(match[1]) - JULIAN_EPOCH);
    } else if (!this.hasDate && (match = this.take(/^(\d+|[a-z]+)([-/.])(\d+|[a-z]+)(?:\2(\d+|[a-z]+))?/))) {
      const parts = [match[1], match[3], match[4]].filter(Boolean);
      if (/^[a-z]/.test(parts[0]) && !MONTHS.has(parts[0])) this.readZone(match[0] + (this.take(/^[\w/+-]+/) ?? ''));
      else this.readDateParts(parts);
    } else if ((match = this.take(/^\d+/))) {
      this.readNumber(match[0]);
    } else if ((match = this.take(/^[a-z]+(?:[/_][\w/+-]+|[-+]\d[\d:]*|\d[a-z]{3})?/))) {
      this.readWord(match[0]);
    } else throw this.malformed();
  }

  private readTime(hours: string, minutes: string, seconds = '0', fraction = ''): void {
    const whole = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    const micros = whole * 1e6 + roundHalfEven(Number(`0${fraction}`) * 1e6);
    if (Number(minutes) > 59 || Number(seconds) > 60 || micros > 86_400e6) throw this.outOfRange();
    this.set('micros', micros);
  }

  private readOffset([, sign, digits, minutes, seconds]: RegExpExecArray): void {
    const isPacked = minutes === undefined && digits.length > 2;
    const parts = isPacked ? [digits.slice(0, -2), digits.slice(-2)] : [digits, minutes, seconds];
    if (Number(parts[0]) > MAX_OFFSET_HOURS || Number(parts[1]) > 59 || Number(parts[2]) > 59) {
      throw new SqlError('22009', `time zone displacement out of range: "${this.text}"`);
    }
    this.set('zone', fixedZone('', offsetSeconds(sign, ...parts)));
  }

  private readDateParts(parts: readonly string[]): void {
    const isNumber = (part: string) => /^\d/.test(part);
    for (const word of parts.filter((part) => !isNumber(part))) this.readMonth(word);
    for (const digits of parts.filter(isNumber)) this.readDatePart(digits);
    if (!this.hasDate) throw this.malformed();
  }

  private readNumber(digits: string): void {
    const { year, month, day } = this.fields;
    if (digits.length < 6 || (year ?? month ?? day) !== undefined) return this.readDatePart(digits);
    this.set('year', digits.slice(0, -4));
    this.set('month', Number(digits.slice(-4, -2)));
    this.set('day', Number(digits.slice(-2)));
  }

  /** Which part a number is follows from its length and from the parts before it. */
  private readDatePart(digits: string): void {
    const { year, month, day } = this.fields;
    const value = Number(digits);
    if (value > 0x7fffffff) throw this.outOfRange();
    if (year !== undefined) {
      if (month !== undefined) this.set('day', value);
      else this.set(digits.length === 3 && value >= 1 && value <= 366 ? 'dayOfYear' : 'month', value);
    } else if (day !== undefined || (digits.length > 2 && (month === undefined || this.hasNamedMonth))) {
      this.set('year', digits);
    } else this.set(month === undefined ? 'month' : 'day', value);
  }

  private readMonth(word: string): void {
    const { fields } = this;
    if (!MONTHS.has(word)) throw this.malformed();
    // In `8 January`, the number was first taken for the month.
    if (!this.hasNamedMonth && fields.day === undefined) [fields.day, fields.month] = [fields.month, undefined];
    this.set('month', MONTHS.get(word));
    this.hasNamedMonth = true;
  }

  private readWord(word: string): void {
    const fromToday = DAYS_FROM_TODAY.get(word);
    if (fromToday !== undefined && this.today) this.set('days', this.today() + fromToday);
    else if (MONTHS.has(word)) this.readMonth(word);
    else if (word === 'bc' || word === 'ad') this.set('era', word);
    else if (word === 'am' || word === 'pm') this.set('meridiem', word);
    else if (!FILLERS.has(word)) this.readZone(word);
  }

  private readZone(name: string): void {
    const zone = findZoneOrAbbreviation(name);
    if (!zone) throw this.hasDate && name.includes('/') ? unknownZone(name) : this.malformed();
    this.set('zone', zone);
  }

  private days(): number {
    const { days, year: digits, month, day, dayOfYear, era } = this.fields;
    if (days !== undefined && (digits ?? month ?? day) === undefined) return days;
    if (days !== undefined || digits === undefined || !this.hasDate) throw this.malformed();
    let year = Number(digits);
    if (digits.length <= 2 && era !== 'bc') year += year < 70 ? 2000 : 1900;
    if (year === 0 || year > 0x7fffffff) throw this.outOfRange();
    if (era === 'bc') year = 1 - year;
    if (month === undefined || day === undefined) return daysFromCivil(year, 1, dayOfYear as number);
    if (!isValidDate(year, month, day)) throw this.outOfRange();
    return daysFromCivil(year, month, day);
  }

  private micros(): number {
    const { micros = 0, meridiem } = this.fields;
    if (!meridiem) return micros;
    const halfDay = 12 * 3600e6;
    if (micros >= 13 * 3600e6) throw this.outOfRange();
    return (micros % halfDay) + (meridiem === 'pm' ? halfDay : 0);
  }

  private malformed(): SqlError {
    return this.kind === 'timestamp' || this.kind === 'time'
      ? new SqlError('22007', `invalid input syntax for type ${this.kind}: "${this.text}"`)
      : invalidText(this.kind, this.text, '22007');
  }

  private outOfRange(): SqlError {
    return datetimeOverflow(`date/time field value out of range: "${this.text}"`);
  }
}

const ISO_MOMENT = /^(\d{4})-(\d\d)-(\d\d)(?:[ T]([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d{1,6}))?)?$/;

export function readMoment(text: string, kind: TypeKind, today: () => number): Moment {
  // Nearly all text is plain ISO 8601, which one match reads.
  const iso = ISO_MOMENT.exec(text);
  if (iso && iso[1] !== '0000' && isValidDate(+iso[1], +iso[2], +iso[3])) {
    const [, year, month, day, hours = 0, minutes = 0, seconds = 0, fraction = ''] = iso;
    const micros = (+hours * 3600 + +minutes * 60 + +seconds) * 1e6 + +fraction.padEnd(6, '0');
    return { days: daysFromCivil(+year, +month, +day), micros };
  }
  return new MomentReader(text, kind, today).read();
}

/** In microseconds since midnight. */
export const readTimeOfDay = (text: string): number => new MomentReader(text, 'time').readTimeOfDay();
