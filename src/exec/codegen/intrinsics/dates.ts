// Days and moments in generated code. The fast paths cover the years 1 to 9999, which leaves out eras, infinities and overflow.
import type { SqlType } from '../../../catalog/types/type.js';
import type { Scalar } from '../expressions/scalar.js';
import { add, and, type Code, div, gtU, mul, or, shl, shr, sub, toI32, toI64 } from '../wasm/code.js';
import type { Emitter } from './intrinsic.js';
import { zoneOffset } from './zone.js';

export const MICROS = { second: 1_000_000n, minute: 60_000_000n, hour: 3_600_000_000n, day: 86_400_000_000n };

export const FIRST_DAY = -719_162;
const DAY_COUNT = 3_652_059;
const FIRST_MICRO = BigInt(FIRST_DAY) * MICROS.day;

export function ordinaryDate({ f, deferIf }: Emitter, value: Code): Code {
  const days = f.let(value);
  deferIf(gtU(sub(days, FIRST_DAY), DAY_COUNT - 1));
  return days;
}

/** Microseconds since the year 1: never negative, so division rounds down. */
export function sinceYear1({ f, deferIf }: Emitter, timestamp: Code): Code {
  const micros = f.let(sub(timestamp, FIRST_MICRO));
  deferIf(gtU(micros, BigInt(DAY_COUNT) * MICROS.day - 1n));
  return micros;
}

const dateToTimestamp = (emitter: Emitter, date: Code): Code => mul(toI64(ordinaryDate(emitter, date)), MICROS.day);

const timestampToDate = (emitter: Emitter, timestamp: Code): Code =>
  add(toI32(div(sinceYear1(emitter, timestamp), MICROS.day)), FIRST_DAY);

export const ordinaryMoment = (emitter: Emitter, moment: Code): Code =>
  emitter.f.let(add(sinceYear1(emitter, moment), FIRST_MICRO));

/** What the session's clocks show at a date, a timestamp or a timestamptz. */
export function localTime(emitter: Emitter, { type, parts: [value] }: Scalar): Code {
  if (type.kind === 'date') return emitter.f.let(dateToTimestamp(emitter, value));
  return type.kind === 'timestamp'
    ? value
    : emitter.f.let(add(value, zoneOffset(emitter, ordinaryMoment(emitter, value))));
}

/** The reverse of `localTime`. */
export function fromLocalTime(emitter: Emitter, local: Code, { kind }: SqlType): Code {
  if (kind === 'date') return timestampToDate(emitter, local);
  const moment = ordinaryMoment(emitter, local);
  return kind === 'timestamp' ? moment : sub(moment, zoneOffset(emitter, moment));
}

export const daysOf = (emitter: Emitter, source: Scalar): Code =>
  source.type.kind === 'date'
    ? ordinaryDate(emitter, source.parts[0])
    : emitter.f.let(timestampToDate(emitter, localTime(emitter, source)));

// The parts of an interval.
export const daysIn = ([, daysAndMonths]: readonly Code[]): Code => toI32(daysAndMonths);
export const monthsIn = ([, daysAndMonths]: readonly Code[]): Code => toI32(shr(daysAndMonths, 32));
/** All three are 64-bit integers. */
export const intervalOf = (months: Code, days: Code, micros: Code): Code[] => [
  micros,
  or(shl(months, 32), and(days, 2n ** 32n - 1n)),
];
