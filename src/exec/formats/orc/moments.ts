// Dates and timestamps.
import { javaZone } from '../../../catalog/functions/spark/zones.js';
import {
  dayOf,
  daysFromCivil,
  JULIAN_EPOCH,
  MICROS_PER_SECOND,
  midnightOf,
  SECONDS_PER_DAY,
} from '../../../catalog/types/time/calendar.js';
import { checkedDate, checkedTimestamp } from '../binary/limits.js';
import { ensure } from '../errors.js';
import { Stream, type Stripe } from './stripe.js';
import type { TypeNode } from './types.js';

export const FIRST_GREGORIAN_DAY = daysFromCivil(1582, 10, 15);
const FIRST_GREGORIAN_SECOND = FIRST_GREGORIAN_DAY * SECONDS_PER_DAY;
/** Seconds are counted from here, on the writer's clock. */
const EPOCH = daysFromCivil(2015, 1, 1) * SECONDS_PER_DAY;
/** From the day number 0 back to 1 March 4801 BC, where a cycle of four Julian years begins. */
const CYCLE_START = { days: 32_082, year: -4800 };
const DAYS_PER_CYCLE = 1461;
const NANOS_PER_MILLI = 1e6;

/** The day that has the same year, month and day in our calendar as this one had in the writer's. */
function fromJulian(days: number): number {
  if (days >= FIRST_GREGORIAN_DAY) return days;
  const count = days + JULIAN_EPOCH + CYCLE_START.days;
  const years = Math.floor((4 * count + 3) / DAYS_PER_CYCLE);
  // From March on, the two calendars have the same months.
  return daysFromCivil(CYCLE_START.year + years, 3, 1) + count - Math.floor((DAYS_PER_CYCLE * years) / 4);
}

export function dates(stripe: Stripe, { id }: TypeNode): () => number {
  const days = stripe.integers(id, Stream.data, true);
  return stripe.file.isJulian
    ? () => checkedDate(fromJulian(checkedDate(days.number())))
    : () => checkedDate(days.number());
}

/** The lowest three bits count the zeros that were dropped, less one. */
function nanosOf(stored: number): number {
  const zeros = stored & 7;
  const nanos = Math.floor(stored / 8) * (zeros === 0 ? 1 : 10 ** (zeros + 1));
  ensure(Math.abs(nanos) < 1e9, 'a timestamp has over a second of nanoseconds');
  return nanos;
}

/** A `timestamp` is what the writer's clock showed. An `instant` was written in UTC. */
export function timestamps(stripe: Stripe, { id, kind }: TypeNode): () => bigint {
  const [allSeconds, allNanos] = [stripe.integers(id, Stream.data, true), stripe.integers(id, Stream.secondary, false)];
  const zone = javaZone((kind === 'timestamp' && stripe.timeZone) || 'UTC');
  const epoch = EPOCH - zone.offsetAt(EPOCH - zone.offsetAt(EPOCH));
  return () => {
    const nanos = nanosOf(allNanos.number());
    let instant = allSeconds.number() + epoch;
    checkedDate(Math.floor(instant / SECONDS_PER_DAY));
    // Java's writer divides milliseconds towards zero, and the others follow it.
    if (instant < 0 && nanos >= NANOS_PER_MILLI) instant--;
    const seconds = instant + zone.offsetAt(instant);
    const micros = BigInt(seconds) * MICROS_PER_SECOND + BigInt(Math.floor(nanos / 1000));
    if (seconds >= FIRST_GREGORIAN_SECOND || !stripe.file.isJulian) return checkedTimestamp(micros);
    return checkedTimestamp(micros + midnightOf(fromJulian(dayOf(micros)) - dayOf(micros)));
  };
}
