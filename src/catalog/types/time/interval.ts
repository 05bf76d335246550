import { datetimeOverflow } from '../errors.js';
import { type TimeUnit, UNIT_MICROS, UNIT_MONTHS } from './time-units.js';
import type { Interval } from '../value.js';

export const DAYS_PER_MONTH = 30;

export const isIntervalInRange = ({ months, days, micros }: Interval): boolean =>
  (months | 0) === months && (days | 0) === days && BigInt.asIntN(64, micros) === micros;

export function makeInterval(months: number, days: number, micros: bigint): Interval {
  // Adding zero turns a negative zero into zero.
  const interval = { months: months + 0, days: days + 0, micros };
  if (isIntervalInRange(interval)) return interval;
  throw datetimeOverflow('interval out of range');
}

/** Drops what is finer than the unit. */
export function truncateInterval({ months, days, micros }: Interval, unit: TimeUnit): Interval {
  const unitMonths = UNIT_MONTHS[unit];
  if (unitMonths) return makeInterval(months - (months % unitMonths), 0, 0n);
  const unitMicros = UNIT_MICROS[unit];
  return makeInterval(months, days, unitMicros ? micros - (micros % BigInt(unitMicros)) : 0n);
}
