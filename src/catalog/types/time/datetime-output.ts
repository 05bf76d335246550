import { civilFromDays, dayOf, isFiniteDate, isFiniteTimestamp, timeOfDay } from './calendar.js';
import { magnitude } from '../numbers/decimal.js';
import { formatOffset, offsetOf, type TimeZone } from './time-zone.js';
import type { Interval } from '../value.js';

const two = (value: number | bigint): string => (value < 10 ? `0${value}` : `${value}`);
const infinity = (value: number | bigint): string => (value > 0 ? 'infinity' : '-infinity');
const fraction = (micros: number): string =>
  micros === 0 ? '' : `.${String(micros).padStart(6, '0').replace(/0+$/, '')}`;

/** The era goes last, after the time and the offset. */
function withDate(days: number, rest: string): string {
  const { year, month, day } = civilFromDays(days);
  const shownYear = String(year > 0 ? year : 1 - year).padStart(4, '0');
  return `${shownYear}-${two(month)}-${two(day)}${rest}${year > 0 ? '' : ' BC'}`;
}

function withTime(timestamp: bigint, offset: string): string {
  const { hour, minute, second, micros } = timeOfDay(timestamp);
  return withDate(dayOf(timestamp), ` ${two(hour)}:${two(minute)}:${two(second)}${fraction(micros)}${offset}`);
}

export const formatDate = (days: number): string => (isFiniteDate(days) ? withDate(days, '') : infinity(days));

export const formatTimestamp = (timestamp: bigint): string =>
  isFiniteTimestamp(timestamp) ? withTime(timestamp, '') : infinity(timestamp);

export function formatTimestamptz(instant: bigint, zone: TimeZone): string {
  if (!isFiniteTimestamp(instant)) return infinity(instant);
  const offset = offsetOf(instant, zone);
  return withTime(instant + BigInt(offset * 1e6), formatOffset(offset));
}

export function formatInterval({ months, days, micros }: Interval): string {
  const parts: string[] = [];
  // A part that follows a negative one shows its sign either way.
  const plus = () => (parts.at(-1)?.startsWith('-') ? '+' : '');
  const counts = { year: Math.trunc(months / 12), mon: months % 12, day: days };
  for (const [unit, count] of Object.entries(counts)) {
    if (count !== 0) parts.push(`${count > 0 ? plus() : ''}${count} ${unit}${count === 1 ? '' : 's'}`);
  }
  if (micros !== 0n || parts.length === 0) {
    const seconds = magnitude(micros) / 1_000_000n;
    const clock = `${two(seconds / 3600n)}:${two((seconds / 60n) % 60n)}:${two(seconds % 60n)}`;
    parts.push(`${micros < 0n ? '-' : plus()}${clock}${fraction(Number(magnitude(micros) % 1_000_000n))}`);
  }
  return parts.join(' ');
}

export const formatTime = (micros: bigint): string => formatInterval({ months: 0, days: 0, micros });
