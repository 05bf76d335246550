import type { Environment } from '../../functions/definition.js';
import {
  DATE_INFINITY,
  DATE_MINUS_INFINITY,
  dateToTimestamp,
  dayOf,
  isDateInRange,
  isTimestampInRange,
  microsOfDay,
  midnightOf,
} from './calendar.js';
import { readMoment, readTimeOfDay } from './datetime-fields.js';
import { datetimeOverflow } from '../errors.js';
import { offsetOfLocal, sessionZone, toLocal } from './time-zone.js';

const FIXED_DAYS = new Map([
  ['epoch', 0],
  ['infinity', DATE_INFINITY],
  ['-infinity', DATE_MINUS_INFINITY],
]);

const localNow = (environment: Environment): bigint => toLocal(environment.now, sessionZone(environment));

export function parseDate(text: string, environment: Environment): number {
  const word = text.trim().toLowerCase();
  const today = () => dayOf(localNow(environment));
  const fixed = word === 'now' ? today() : FIXED_DAYS.get(word);
  if (fixed !== undefined) return fixed;
  const { days } = readMoment(text, 'date', today);
  if (!isDateInRange(days)) throw datetimeOverflow(`date out of range: "${text}"`);
  return days;
}

/** A zone in the text counts for `timestamptz` alone. */
export function parseTimestamp(text: string, kind: 'timestamp' | 'timestamptz', environment: Environment): bigint {
  const word = text.trim().toLowerCase();
  if (word === 'now') return kind === 'timestamp' ? localNow(environment) : environment.now;
  const fixed = FIXED_DAYS.get(word);
  if (fixed !== undefined) return dateToTimestamp(fixed);
  const { days, micros, zone } = readMoment(text, kind, () => dayOf(localNow(environment)));
  const local = midnightOf(days) + BigInt(micros);
  const offset = kind === 'timestamp' ? 0 : offsetOfLocal(local, zone ?? sessionZone(environment));
  const timestamp = local - BigInt(offset * 1e6);
  if (!isTimestampInRange(timestamp)) throw datetimeOverflow(`timestamp out of range: "${text}"`);
  return timestamp;
}

/** A date or a zone in the text is checked, and then dropped. */
export function parseTime(text: string, environment: Environment): bigint {
  const word = text.trim().toLowerCase();
  if (word === 'allballs') return 0n;
  return BigInt(word === 'now' ? microsOfDay(localNow(environment)) : readTimeOfDay(text));
}
