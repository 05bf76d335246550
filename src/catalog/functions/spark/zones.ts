// Time zones as Java reads them.
import { isFiniteTimestamp, MICROS_PER_DAY, MICROS_PER_SECOND } from '../../types/time/calendar.js';
import { datetimeOverflow } from '../../types/errors.js';
import {
  fixedZone,
  isValidTimeZone,
  offsetOf,
  offsetSeconds,
  sessionZone,
  type TimeZone,
  toInstant,
  unknownZone,
  zoneNamed,
} from '../../types/time/time-zone.js';
import type { CallSite } from '../definition.js';
import { NO_ZONE } from '../time/moments.js';

const OFFSET = /^(?:UTC|GMT|UT)?([-+])(\d\d?)(?::?([0-5]\d))?(?::?([0-5]\d))?$/;
const MAX_OFFSET_HOURS = 18;
/** In Java these name a region, with its daylight saving, where PostgreSQL has a fixed offset or another place. */
const REGIONS = new Map(
  Object.entries({
    PST: 'America/Los_Angeles',
    CST: 'America/Chicago',
    AST: 'America/Anchorage',
    IST: 'Asia/Kolkata',
    BST: 'Asia/Dhaka',
    CTT: 'Asia/Shanghai',
    ECT: 'Europe/Paris',
    AET: 'Australia/Sydney',
    NST: 'Pacific/Auckland',
    Z: 'UTC',
  }),
);

/** An offset counts east of Greenwich. */
export function javaZone(name: string): TimeZone {
  const [, sign, hours, minutes, seconds] = OFFSET.exec(name) ?? [];
  if (sign && Number(hours) <= MAX_OFFSET_HOURS) return fixedZone(name, offsetSeconds(sign, hours, minutes, seconds));
  if (sign || !/^[a-z]/i.test(name)) throw unknownZone(name);
  const timeZone = REGIONS.get(name) ?? name;
  return isValidTimeZone(timeZone) ? sessionZone({ timeZone }) : zoneNamed(name);
}

/** Of a time that the clocks show twice, Java takes the first, and PostgreSQL the second. */
export function firstInstant(local: bigint, zone: TimeZone): bigint {
  const instant = toInstant(local, zone);
  if (!isFiniteTimestamp(instant)) return instant;
  const before = offsetOf(instant - MICROS_PER_DAY, zone);
  const earlier = local - BigInt(before) * MICROS_PER_SECOND;
  return offsetOf(earlier, zone) === before ? earlier : instant;
}

/** The zone on whose clocks an argument is read. */
export const zoneOfArgument = ({ argTypes, environment }: CallSite, index = 0): TimeZone =>
  argTypes[index].kind === 'timestamptz' ? sessionZone(environment) : NO_ZONE;

export function finite(timestamp: bigint): bigint {
  if (isFiniteTimestamp(timestamp)) return timestamp;
  throw datetimeOverflow("Spark's date and time functions take no infinity");
}
