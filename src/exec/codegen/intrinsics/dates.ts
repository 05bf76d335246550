import type { SqlType } from '../../../catalog/types/type.js';
import type { Interval } from '../../../catalog/types/value.js';
import type { Scalar } from '../scalar.js';
import {
  add,
  and,
  type Code,
  constant,
  div,
  gtU,
  mul,
  rem,
  shr,
  shrU,
  sub,
  toF64,
  toI32,
  toI64,
} from '../wasm/code.js';
import type { FunctionBuilder } from '../wasm/function-builder.js';
import { factOfDay } from './by-day.js';
import { fit } from './decimal.js';
import { zoneOffset } from './zone.js';
import type { Emitter, Intrinsic, Intrinsics } from './intrinsic.js';

const MICROS = { second: 1_000_000n, minute: 60_000_000n, hour: 3_600_000_000n, day: 86_400_000_000n };

// The fast paths cover the years 1 to 9999, which leaves out eras, infinities and overflow.
const FIRST_DAY = -719_162;
const DAY_COUNT = 3_652_059;
const FIRST_MICRO = BigInt(FIRST_DAY) * MICROS.day;

export function ordinaryDate({ f, deferIf }: Emitter, value: Code): Code {
  const days = f.let(value);
  deferIf(gtU(sub(days, FIRST_DAY), DAY_COUNT - 1));
  return days;
}

/** Microseconds since the year 1: never negative, so division rounds down. */
function sinceYear1({ f, deferIf }: Emitter, timestamp: Code): Code {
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

const daysOf = (emitter: Emitter, source: Scalar): Code =>
  source.type.kind === 'date'
    ? ordinaryDate(emitter, source.parts[0])
    : emitter.f.let(timestampToDate(emitter, localTime(emitter, source)));

type OfDays = (f: FunctionBuilder, days: Code) => Code;

const year: OfDays = (f, days) => shr(f.call('civilDate', 'i32', days), 9);
const month: OfDays = (f, days) => and(shrU(f.call('civilDate', 'i32', days), 5), 15);
const day: OfDays = (f, days) => and(f.call('civilDate', 'i32', days), 31);
const quarter: OfDays = (f, days) => div(add(month(f, days), 2), 3);
/** The year 1 began on a Monday. */
const sinceMonday = (days: Code): Code => rem(sub(days, FIRST_DAY), 7);
const yearStart: OfDays = (f, days) => f.call('monthStart', 'i32', year(f, days), constant('i32', 1));

const DATE_FIELDS = new Map<unknown, OfDays>([
  ['year', year],
  ['quarter', quarter],
  ['month', month],
  ['day', day],
  ['dow', (_, days) => rem(add(sinceMonday(days), 1), 7)],
  ['isodow', (_, days) => add(sinceMonday(days), 1)],
  ['doy', (f, days) => add(sub(days, yearStart(f, days)), 1)],
]);

const CLOCK_FIELDS = new Map<unknown, (micros: Code) => Code>([
  ['hour', (micros) => rem(div(micros, MICROS.hour), 24)],
  ['minute', (micros) => rem(div(micros, MICROS.minute), 60)],
]);

const PERIOD_STARTS = new Map<unknown, OfDays>([
  ['year', yearStart],
  ['quarter', (f, days) => f.call('monthStart', 'i32', year(f, days), sub(mul(quarter(f, days), 3), 2))],
  ['month', (f, days) => add(sub(days, day(f, days)), 1)],
  ['week', (_, days) => sub(days, sinceMonday(days))],
]);

const CLOCK_UNITS = new Map<unknown, bigint>(Object.entries(MICROS));

/** `what` names the function. */
const ofDays = (emitter: Emitter, what: string, compute: OfDays, source: Scalar): Code => {
  const days = daysOf(emitter, source);
  return factOfDay(emitter, what, days, () => compute(emitter.f, days));
};

const unitOf = ({ known }: Scalar): string | undefined => (typeof known === 'string' ? known.toLowerCase() : undefined);

const extract: Intrinsic = ([unit, source], type) => {
  const ofDate = DATE_FIELDS.get(unitOf(unit));
  const ofClock = source.type.kind !== 'date' ? CLOCK_FIELDS.get(unitOf(unit)) : undefined;
  const field = ofDate
    ? (emitter: Emitter) => ofDays(emitter, `field ${unitOf(unit)}`, ofDate, source)
    : ofClock && ((emitter: Emitter) => ofClock(sinceYear1(emitter, localTime(emitter, source))));
  if (!field) return undefined;
  return (emitter) => {
    const value = emitter.f.let(toI64(field(emitter)));
    return type.kind === 'numeric' ? fit(emitter, { parts: [value], digits: 4, scale: 0 }, type) : [toF64(value)];
  };
};

const truncateTo: Intrinsic = ([unit, source], type) => {
  const start = PERIOD_STARTS.get(unitOf(unit));
  if (start)
    return (emitter) => [
      fromLocalTime(emitter, mul(toI64(ofDays(emitter, `start ${unitOf(unit)}`, start, source)), MICROS.day), type),
    ];
  const step = CLOCK_UNITS.get(unitOf(unit));
  if (!step) return undefined;
  return (emitter) => [sub(source.parts[0], rem(sinceYear1(emitter, localTime(emitter, source)), step))];
};

const shiftDate =
  (operation: typeof add): Intrinsic =>
  ([date, days]) =>
  (emitter) => [ordinaryDate(emitter, operation(ordinaryDate(emitter, date.parts[0]), days.parts[0]))];

/** Only for a constant interval with no months, which is a fixed length. */
const shiftByInterval =
  (operation: typeof add): Intrinsic =>
  ([source, { known }]) => {
    const interval = known as Interval | undefined;
    if (!interval || interval.months !== 0 || Math.abs(interval.days) > 100_000) return undefined;
    const length = BigInt(interval.days) * MICROS.day + interval.micros;
    if (BigInt.asIntN(62, length) !== length) return undefined;
    return (emitter) => {
      const [value] = source.parts;
      const start =
        source.type.kind === 'date' ? dateToTimestamp(emitter, value) : add(sinceYear1(emitter, value), FIRST_MICRO);
      return [add(sinceYear1(emitter, operation(start, length)), FIRST_MICRO)];
    };
  };

export const DATE_INTRINSICS: Intrinsics = {
  'extract(text,date)': extract,
  'extract(text,timestamp)': extract,
  'date_part(text,date)': extract,
  'date_part(text,timestamp)': extract,
  'date_trunc(text,timestamp)': truncateTo,
  'extract(text,timestamptz)': extract,
  'date_part(text,timestamptz)': extract,
  'date_trunc(text,timestamptz)': truncateTo,
  '+(date,int4)': shiftDate(add),
  '-(date,int4)': shiftDate(sub),
  '-(date,date)':
    ([a, b]) =>
    (emitter) => [sub(ordinaryDate(emitter, a.parts[0]), ordinaryDate(emitter, b.parts[0]))],
  '+(date,interval)': shiftByInterval(add),
  '-(date,interval)': shiftByInterval(sub),
  '+(timestamp,interval)': shiftByInterval(add),
  '-(timestamp,interval)': shiftByInterval(sub),
};
