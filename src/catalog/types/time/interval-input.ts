import { SqlError } from '../../errors.js';
import { divideRounded, pow10 } from '../numbers/decimal.js';
import { invalidText } from '../errors.js';
import { roundHalfEven } from '../numbers/float.js';
import { DAYS_PER_MONTH, isIntervalInRange, makeInterval, truncateInterval } from './interval.js';
import { type TimeUnit, timeUnit, UNIT_MICROS, UNIT_MONTHS } from './time-units.js';
import type { Interval } from '../value.js';

const MAX_LENGTH = 256;

/** The bits by which PostgreSQL's grammar names the fields of `INTERVAL '1 2' DAY TO HOUR`, finest first. */
const FIELD_BITS = { second: 1 << 12, minute: 1 << 11, hour: 1 << 10, day: 1 << 3, month: 1 << 1, year: 1 << 2 };
const ALL_FIELDS = 0x7fff;

const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)`;
const isoParts = (letters: string) => [...letters].map((letter) => `(?:(${NUMBER})${letter})?`).join('');
const ISO_WITH_LETTERS = new RegExp(`^P(?=.)${isoParts('YMWD')}(?:T${isoParts('HMS')})?$`);
const ISO_POSITIONAL = /^P(\d+)-(\d+)()-(\d+)(?:T(\d+):(\d+):(\d+(?:\.\d*)?))?$/;
const ISO_UNITS = ['year', 'month', 'week', 'day', 'hour', 'minute', 'second'] as const;

const TOKEN = /[a-z]+|(?:[-+]\s*)?(?:\d+:[\d:.]*|\d+-\d+|[\d.]+)|[^\s,@]/g;

class IntervalReader {
  private months = 0;
  private days = 0;
  private micros = 0n;
  private readonly seen = new Set<TimeUnit>();

  constructor(
    private readonly text: string,
    private readonly fields: number,
    private readonly finest: TimeUnit,
  ) {}

  read(): Interval {
    if (this.text.length > MAX_LENGTH) throw this.malformed();
    const iso = ISO_WITH_LETTERS.exec(this.text) ?? ISO_POSITIONAL.exec(this.text);
    if (iso) ISO_UNITS.forEach((unit, i) => this.add(iso[i + 1] || '0', unit));
    else this.readWords();
    const { months, days, micros } = this;
    if (!isIntervalInRange({ months: months % 12, days, micros }) || Math.abs(months) >= 12 * 2 ** 31) {
      throw this.outOfRange();
    }
    if (!this.seen.has('year') && (months | 0) !== months) throw this.outOfRange();
    return makeInterval(months, days, micros);
  }

  /** Goes from the right, so that each number meets its unit first. */
  private readWords(): void {
    const tokens = (this.text.toLowerCase().match(TOKEN) ?? []).map((token) => token.replace(/\s/g, ''));
    let unit: TimeUnit | undefined = this.finest;
    let isAgo = false;
    for (const token of tokens.reverse()) {
      if (token === 'ago') isAgo = true;
      else if (/^[a-z]/.test(token)) {
        unit = timeUnit(token);
        if (!unit || unit === 'quarter') throw this.malformed();
      } else if (token.includes(':')) {
        this.addClock(token);
        unit = 'day';
      } else if (/\d-/.test(token)) this.addYearsAndMonths(token);
      else {
        this.add(token, unit);
        if (unit === 'hour') unit = 'day';
      }
    }
    if (this.seen.size === 0) throw this.malformed();
    if (isAgo) [this.months, this.days, this.micros] = [-this.months, -this.days, -this.micros];
  }

  private addClock(token: string): void {
    const match = /^([-+]?)(\d+):(\d+)(?::(\d+))?(\.\d*)?$/.exec(token);
    if (!match) throw this.malformed();
    const [, sign, first, second, third, fraction = ''] = match;
    const startsAtMinutes = !third && (fraction || this.fields === (FIELD_BITS.minute | FIELD_BITS.second));
    const [hours, minutes, seconds = '0'] = startsAtMinutes ? ['0', first, second] : [first, second, third];
    if (Number(minutes) > 59 || Number(seconds) > 60) throw this.outOfRange();
    this.add(sign + hours, 'hour');
    this.add(sign + minutes, 'minute');
    this.add(sign + seconds + fraction, 'second');
  }

  private addYearsAndMonths(token: string): void {
    const [, sign, years, months] = /^([-+]?)(\d+)-(\d+)$/.exec(token) as RegExpExecArray;
    if (Number(months) > 11) throw this.outOfRange();
    this.add(sign + years, 'year');
    this.add(sign + months, 'month');
  }

  /** A fraction of a year becomes whole months; any other fraction spills into days and then time. */
  private add(number: string, unit: TimeUnit): void {
    const match = /^([-+]?)(?=\.?\d)(\d*)(\.\d*)?$/.exec(number);
    if (!match || this.seen.has(unit)) throw this.malformed();
    this.seen.add(unit);
    const whole = `${match[1]}0${match[2]}`;
    const fraction = Number(`${match[1]}0${match[3] ?? ''}`);
    const unitMicros = UNIT_MICROS[unit];
    const unitMonths = UNIT_MONTHS[unit];
    if (unitMicros) {
      this.micros += BigInt(whole) * BigInt(unitMicros) + BigInt(roundHalfEven(fraction * unitMicros));
    } else if (unit === 'month') {
      this.months += Number(whole);
      this.addDays(fraction * DAYS_PER_MONTH);
    } else if (unitMonths) {
      this.months += Number(whole) * unitMonths + roundHalfEven(fraction * unitMonths);
    } else {
      const unitDays = unit === 'week' ? 7 : 1;
      this.days += Number(whole) * unitDays;
      this.addDays(fraction * unitDays);
    }
  }

  private addDays(days: number): void {
    this.days += Math.trunc(days);
    this.micros += BigInt(roundHalfEven((days % 1) * 86_400e6));
  }

  private malformed(): SqlError {
    return invalidText('interval', this.text, '22007');
  }

  private outOfRange(): SqlError {
    return new SqlError('22015', `interval field value out of range: "${this.text}"`);
  }
}

/**
 * `modifiers` are the type's, as the parser gives them for `INTERVAL '3' MONTH`: a mask of fields, then perhaps the
 * decimals of the seconds. The finest field is the unit of a bare number, and anything finer is dropped.
 */
export function parseInterval(text: string, modifiers: readonly number[] = []): Interval {
  const [fields = ALL_FIELDS, decimals = 6] = modifiers;
  const finest = (Object.entries(FIELD_BITS).find(([, bit]) => fields & bit)?.[0] ?? 'second') as TimeUnit;
  const interval = new IntervalReader(text, fields, finest).read();
  if (finest !== 'second') return truncateInterval(interval, finest);
  const step = pow10(Math.max(0, 6 - decimals));
  return makeInterval(interval.months, interval.days, divideRounded(interval.micros, step) * step);
}
