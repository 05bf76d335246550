// Dates and times as people write them.
import { isValidDate, MONTH_NAMES } from '../../../catalog/types/time/calendar.js';

export type DateOrder = 'DMY' | 'MDY';

export type MomentKind = 'date' | 'timestamp' | 'timestamptz';

interface SpelledMoment {
  readonly kind: MomentKind;
  /** As PostgreSQL reads it. */
  readonly iso: string;
  /** The order that was assumed, if the year is last and the month is a number. */
  readonly order?: DateOrder;
  /** It has decimals beyond the microsecond. */
  readonly isTooFine: boolean;
  readonly isMidnight: boolean;
}

const MONTHS = new Map(
  MONTH_NAMES.flatMap((name, i) => [name, name.slice(0, 3)].map((word) => [word.toLowerCase(), i + 1])),
).set('sept', 9);

const YEAR_LAST = /^(?<first>\d\d?)(?<separator>[-/.]) ?(?<second>\d\d?)\k<separator> ?(?<year>\d{4})/;
const OTHER_DATES = [
  /^(?<year>\d{4})(?<separator>[-/.]) ?(?<month>\d\d?)\k<separator> ?(?<day>\d\d?)\.?/,
  /^(?<year>\d{4})[년年] ?(?<month>\d\d?)[월月] ?(?<day>\d\d?)[일日]/,
  /^(?:[a-z]{3,9}, )?(?<day>\d\d?)(?:st|nd|rd|th|\.)?[- /](?<month>[a-z]{3,9})\.?,?[- /](?<year>\d{4})/i,
  /^(?:[a-z]{3,9}, )?(?<month>[a-z]{3,9})\.?[- ](?<day>\d\d?)(?:st|nd|rd|th)?,?[- ](?<year>\d{4})/i,
];
const TIME =
  /^(?:T|,? +)(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,12}))?)?(?:[ \u202f]?([ap])m)?(?: ?(Z|UTC|GMT|[-+](?:0\d|1[0-5])(?::?[0-5]\d){0,2}))?$/i;
/** Korean, Japanese and Chinese put the half of the day before the time. */
const LEADING_HALF = /^ +(?:(오전|午前|上午)|오후|午後|下午) ?([\d:.]+)$/;
const MAX_LENGTH = 80;

export const isTimeOfDay = (text: string): boolean => /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,6})?$/.test(text);

/** Nobody puts the month first in 03.04.2024. */
export const isDotted = (text: string): boolean => /^\d\d?\./.test(text);

/** Its day and month could be either way round, so it must not be left to a parser that assumes one. */
export const startsWithDayOrMonth = (text: string): boolean => /^\d\d?[-/. ]+\d/.test(text);

/** ISO 8601 has a year 0, and a sign before earlier ones. PostgreSQL counts those back from 1 BC. */
export const withEra = (text: string): string =>
  text.replace(/^(-\d{4,7}|0000)(-\d\d-\d\d.*)/, (_, year: string, rest: string) => {
    return `${String(1 - Number(year)).padStart(4, '0')}${rest} BC`;
  });

export const withSignedYear = (text: string): string =>
  text.replace(/^(\d+)(.*) BC$/, (_, year: string, rest: string) => {
    return `${Number(year) > 1 ? '-' : ''}${String(Number(year) - 1).padStart(4, '0')}${rest}`;
  });

function withTime(date: string, rest: string, order?: DateOrder): SpelledMoment | undefined {
  if (rest === '') return { kind: 'date', iso: date, order, isTooFine: false, isMidnight: true };
  const match = TIME.exec(
    rest.replace(LEADING_HALF, (_, morning, time: string) => ` ${time} ${morning ? 'am' : 'pm'}`),
  );
  if (!match) return undefined;
  const [, hours, minutes, seconds = '00', fraction = '0', half, zone = ''] = match;
  if (Number(hours) > (half ? 12 : 23)) return undefined;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  return {
    kind: zone ? 'timestamptz' : 'timestamp',
    iso: `${date} ${hour}:${minutes}:${seconds}.${fraction} ${zone}`,
    order,
    isTooFine: Number(fraction.slice(6)) > 0,
    isMidnight: hour + Number(minutes + seconds + fraction) === 0,
  };
}

/** Every way to read the text: none, one, or two that differ in their `order` and may yet be the same day. */
export function readMoments(text: string): SpelledMoment[] {
  if (text.length > MAX_LENGTH) return [];
  const reading = (match: RegExpExecArray, month: string, day: string, order?: DateOrder): SpelledMoment | [] => {
    const { year } = match.groups as Record<string, string>;
    const monthNumber = MONTHS.get(month.toLowerCase()) ?? Number(month);
    if (Number(year) === 0 || !isValidDate(Number(year), monthNumber, Number(day))) return [];
    return withTime(`${year}-${monthNumber}-${Number(day)}`, text.slice(match[0].length), order) ?? [];
  };
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast?.groups) {
    const { first, second } = yearLast.groups;
    return [reading(yearLast, second, first, 'DMY'), reading(yearLast, first, second, 'MDY')].flat();
  }
  for (const pattern of OTHER_DATES) {
    const match = pattern.exec(text);
    if (match?.groups) return [reading(match, match.groups.month, match.groups.day)].flat();
  }
  return [];
}
