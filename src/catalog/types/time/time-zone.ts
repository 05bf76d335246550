import { checkTimestamp, isFiniteTimestamp, MICROS_PER_SECOND, SECONDS_PER_DAY } from './calendar.js';
import { divideFloored } from '../numbers/decimal.js';
import { invalidArgument } from '../errors.js';

export interface TimeZone {
  /** The spelling to show. */
  readonly name: string;
  /** Seconds east of Greenwich, at an instant given in seconds since 1970. */
  offsetAt(seconds: number): number;
}

/** In hours east of Greenwich. As in PostgreSQL, they name fixed offsets, and cannot be a session's zone. */
// prettier-ignore
export const ABBREVIATIONS = new Map(Object.entries({
  z: 0, zulu: 0, ut: 0, utc: 0, gmt: 0, wet: 0, bst: 1, cet: 1, met: 1, wat: 1, cest: 2, mest: 2, eet: 2, ist: 2,
  sast: 2, eest: 3, msk: 3, eat: 3, idt: 3, pkt: 5, ict: 7, hkt: 8, sgt: 8, pht: 8, awst: 8, jst: 9, kst: 9, acst: 9.5,
  aest: 10, acdt: 10.5, aedt: 11, nzst: 12, nzdt: 13, ndt: -2.5, adt: -3, brt: -3, nst: -3.5, ast: -4, edt: -4, est: -5,
  cdt: -5, cst: -6, mdt: -6, mst: -7, pdt: -7, pst: -8, akdt: -8, akst: -9, hst: -10,
}));

/** ICU knows further three-letter names, which the IANA database does not have. */
const IANA_THREE_LETTER_NAMES = /^(uct|est|mst|hst|cet|eet|met|wet|prc|roc|rok)$/i;
const POSIX_OFFSET = /^(?:[a-z]{3,}|<[-+:\w]+>)?([-+]?)(\d{1,3})(?::([0-5]?\d))?(?::([0-5]?\d))?$/i;
const MAX_OFFSET_HOURS = 167;

const MAX_CACHED_ZONES = 1000;
const MAX_CACHED_DAYS = 50_000;
/** No zone has a rule before 1800, and the calendar repeats every 400 years. */
const FIRST_RULE_SECONDS = -5_364_662_400;
const CYCLE_SECONDS = 146_097 * SECONDS_PER_DAY;

export const fixedZone = (name: string, offset: number): TimeZone => ({ name, offsetAt: () => offset });

export const offsetSeconds = (sign: string, hours = '0', minutes = '0', seconds = '0'): number =>
  ((sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))) | 0;

/** As in `+09` or `-03:30`. */
export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60];
  const shown = parts.slice(0, size % 60 ? 3 : size % 3600 ? 2 : 1);
  return (offset < 0 ? '-' : '+') + shown.map((part) => String(part).padStart(2, '0')).join(':');
}

/** A zone of the IANA database. Intl takes microseconds to answer, so each day's offsets are kept. */
class NamedZone implements TimeZone {
  private readonly days = new Map<number, { before: number; change: number; after: number }>();

  constructor(
    readonly name: string,
    private readonly format: Intl.DateTimeFormat,
  ) {}

  offsetAt(instant: number): number {
    const seconds =
      instant > 2 * CYCLE_SECONDS ? CYCLE_SECONDS + (instant % CYCLE_SECONDS) : Math.max(instant, FIRST_RULE_SECONDS);
    const day = Math.floor(seconds / SECONDS_PER_DAY);
    const { before, change, after } = this.days.get(day) ?? this.learnDay(day);
    return seconds < change ? before : after;
  }

  private learnDay(day: number) {
    let low = day * SECONDS_PER_DAY;
    let change = low + SECONDS_PER_DAY;
    const before = this.ask(low);
    const after = this.ask(change);
    while (before !== after && change - low > 1) {
      const middle = Math.floor((low + change) / 2);
      if (this.ask(middle) === before) low = middle;
      else change = middle;
    }
    if (this.days.size >= MAX_CACHED_DAYS) this.days.clear();
    const offsets = { before, change, after };
    this.days.set(day, offsets);
    return offsets;
  }

  private ask(seconds: number): number {
    const match = /GMT([-+])(\d+):(\d+)(?::(\d+))?/.exec(this.format.format(seconds * 1000));
    return match ? offsetSeconds(match[1], match[2], match[3], match[4]) : 0;
  }
}

function createZone(name: string): TimeZone | undefined {
  if (/^(utc|gmt)$/i.test(name)) return fixedZone(name.toUpperCase(), 0);
  if (/^etc\/utc$/i.test(name)) return fixedZone('Etc/UTC', 0);
  const posix = POSIX_OFFSET.exec(name);
  if (posix) {
    // POSIX counts hours west of Greenwich.
    const west = offsetSeconds(posix[1], posix[2], posix[3], posix[4]);
    return Number(posix[2]) > MAX_OFFSET_HOURS ? undefined : fixedZone(name.toUpperCase(), 0 - west);
  }
  if (name.length === 3 && !IANA_THREE_LETTER_NAMES.test(name)) return undefined;
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset', hour: 'numeric' });
    // ICU may answer with an older name of the zone (Asia/Calcutta for Asia/Kolkata), which is not what was asked for.
    const resolved = format.resolvedOptions().timeZone;
    return new NamedZone(resolved.toLowerCase() === name.toLowerCase() ? resolved : name, format);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const zones = new Map<string, TimeZone | undefined>();

function findZone(name: string): TimeZone | undefined {
  if (!zones.has(name)) {
    if (zones.size >= MAX_CACHED_ZONES) zones.clear();
    zones.set(name, createZone(name));
  }
  return zones.get(name);
}

/** Takes an abbreviation, an IANA name or a POSIX offset. */
export function findZoneOrAbbreviation(name: string): TimeZone | undefined {
  const hours = ABBREVIATIONS.get(name.toLowerCase());
  return hours === undefined ? findZone(name) : fixedZone(name.toUpperCase(), hours * 3600);
}

export const unknownZone = (name: string): Error => invalidArgument(`time zone "${name}" not recognized`);

/** What `SET TIME ZONE` keeps and shows for a value, if it is valid. A plain number is hours east of Greenwich. */
export function canonicalTimeZone(value: string): string | undefined {
  if (!/^[-+]?\d+(\.\d+)?$/.test(value)) return findZone(value)?.name;
  const offset = Math.round(Number(value) * 3600);
  return findZone(`<${formatOffset(offset)}>${offset > 0 ? '-' : '+'}${formatOffset(offset).slice(1)}`)?.name;
}

export const isValidTimeZone = (value: string): boolean => canonicalTimeZone(value) !== undefined;

export function sessionZone({ timeZone }: { readonly timeZone: string }): TimeZone {
  const zone = findZone(timeZone);
  if (!zone) throw unknownZone(timeZone);
  return zone;
}

const secondsOf = (timestamp: bigint): number => Number(divideFloored(timestamp, MICROS_PER_SECOND));

export const offsetOf = (instant: bigint, zone: TimeZone): number => zone.offsetAt(secondsOf(instant));

/** What the zone's clocks show at an instant. */
export const toLocal = (instant: bigint, zone: TimeZone): bigint =>
  isFiniteTimestamp(instant) ? instant + BigInt(offsetOf(instant, zone) * 1e6) : instant;

/** The same, for a result that is kept as a timestamp. */
export const toCheckedLocal = (instant: bigint, zone: TimeZone): bigint =>
  isFiniteTimestamp(instant) ? checkTimestamp(toLocal(instant, zone)) : instant;

/** The offset in force when the zone's clocks show a time. A skipped time takes the old one, a repeated time the new. */
export function offsetOfLocal(local: bigint, zone: TimeZone): number {
  const seconds = secondsOf(local);
  const after = zone.offsetAt(seconds + SECONDS_PER_DAY);
  return zone.offsetAt(seconds - after) === after ? after : zone.offsetAt(seconds - SECONDS_PER_DAY);
}

export const toInstant = (local: bigint, zone: TimeZone): bigint =>
  isFiniteTimestamp(local) ? checkTimestamp(local - BigInt(offsetOfLocal(local, zone) * 1e6)) : local;

export function zoneNamed(name: string): TimeZone {
  const zone = findZoneOrAbbreviation(name);
  if (!zone) throw unknownZone(name);
  return zone;
}
