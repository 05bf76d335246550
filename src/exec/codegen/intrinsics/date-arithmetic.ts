// Makes and moves dates and timestamps, and measures the time between them.
import { javaZone } from '../../../catalog/functions/spark/zones.js';
import { type TimeZone, zoneNamed } from '../../../catalog/types/time/time-zone.js';
import type { Interval } from '../../../catalog/types/value.js';
import { ONE, type Scalar } from '../expressions/scalar.js';
import {
  add,
  type Code,
  constant,
  div,
  floatAbs,
  ge,
  gtU,
  isZero,
  lt,
  mul,
  ne,
  nearest,
  or,
  rem,
  select,
  shr,
  sub,
  toF64,
  toI32,
  toI64,
  truncate,
} from '../wasm/code.js';
import { factOfDay, hasRoomForFacts } from './by-day.js';
import { withPattern } from './constant-arguments.js';
import {
  daysIn,
  daysOf,
  FIRST_DAY,
  fromLocalTime,
  intervalOf,
  localTime,
  MICROS,
  monthsIn,
  ordinaryDate,
  ordinaryMoment,
  sinceYear1,
} from './dates.js';
import { always, type Emitter, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';
import { zoneOffset } from './zone.js';

// Within these, nothing overflows on the way from an ordinary moment.
const MAX_MONTHS = 12_000;
const MAX_DAYS = 100_000;
const MAX_MICROS = 2n ** 61n;

type Direction = typeof add;

function within({ deferIf }: Emitter, value: Code, bound: number | bigint): Code {
  deferIf(gtU(add(value, bound), 2n * BigInt(bound)));
  return value;
}

const shiftDate = (direction: Direction): Intrinsic =>
  always((emitter, date, days) => ordinaryDate(emitter, direction(ordinaryDate(emitter, date), days)));

const daysBetween = always((emitter, a, b) => sub(ordinaryDate(emitter, a), ordinaryDate(emitter, b)));

/** `name` is given for a constant number of months, and says which. */
function monthsLater(emitter: Emitter, days: Code, months: Code, name?: string): Code {
  const compute = (): Code => emitter.f.call('addMonths', 'i32', days, months);
  return ordinaryDate(emitter, name && hasRoomForFacts(emitter) ? factOfDay(emitter, name, days, compute) : compute());
}

/** Months and days move the zone's calendar, one after the other; time is added as it elapses. */
const shiftByInterval =
  (direction: Direction): Intrinsic =>
  ([source, interval], type) =>
  (emitter) => {
    const { f } = emitter;
    const known = interval.known as Interval | undefined;
    const signed = (part: Code, bound: number): Code =>
      f.let(direction(constant('i32', 0), within(emitter, part, bound)));
    const moment = f.let(
      source.type.kind === 'date' ? localTime(emitter, source) : ordinaryMoment(emitter, source.parts[0]),
    );
    const current: Scalar = { type, parts: [moment] };
    const moveBy = (days: Code): void =>
      f.set(moment, fromLocalTime(emitter, add(localTime(emitter, current), mul(toI64(days), MICROS.day)), type));
    if (known?.months !== 0) {
      const months = signed(monthsIn(interval.parts), MAX_MONTHS);
      const name = known && `months ${direction === add ? known.months : -known.months}`;
      f.if(months, () => {
        const days = daysOf(emitter, current);
        moveBy(sub(monthsLater(emitter, days, months, name), days));
      });
    }
    if (known?.days !== 0) {
      const days = signed(daysIn(interval.parts), MAX_DAYS);
      if (type.kind === 'timestamp') moveBy(days);
      else f.if(days, () => moveBy(days));
    }
    return [ordinaryMoment(emitter, direction(moment, within(emitter, interval.parts[0], MAX_MICROS)))];
  };

const timeBetween: Intrinsic = (args) => (emitter) => {
  const [a, b] = args.map(({ parts }) => ordinaryMoment(emitter, parts[0]));
  const span = emitter.f.let(sub(a, b));
  return intervalOf(constant('i64', 0), div(span, MICROS.day), rem(span, MICROS.day));
};

/** Only by a whole number, which spills nothing from one part into the next. */
const scaleInterval: Intrinsic =
  ([interval, factor]) =>
  ({ f, deferIf }) => {
    const [by] = factor.parts;
    deferIf(ne(by, truncate(by)));
    const scaled = (part: Code, bound: number): Code => {
      const product = f.let(mul(toF64(part), by));
      deferIf(isZero(lt(floatAbs(product), bound)));
      return toI64(product);
    };
    const { parts } = interval;
    return intervalOf(scaled(monthsIn(parts), 2 ** 31), scaled(daysIn(parts), 2 ** 31), scaled(parts[0], 2 ** 53));
  };

const swapped =
  (intrinsic: Intrinsic): Intrinsic =>
  ([a, b], type) =>
    intrinsic([b, a], type);

const age: Intrinsic = (args) => (emitter) => {
  const { f } = emitter;
  const [a, b] = args.map((arg) => sinceYear1(emitter, localTime(emitter, arg)));
  const [later, earlier] = [f.let(select(lt(a, b), b, a)), f.let(select(lt(a, b), a, b))];
  const [to, from] = [later, earlier].map((moment) => add(toI32(div(moment, MICROS.day)), FIRST_DAY));
  const borrows = lt(rem(later, MICROS.day), rem(earlier, MICROS.day));
  const span = f.let(f.call('monthsAndDaysBetween', 'i64', from, to, borrows));
  const sign = f.let(select(lt(a, b), constant('i64', -1), 1));
  return intervalOf(mul(shr(span, 32), sign), mul(toI64(toI32(span)), sign), rem(sub(a, b), MICROS.day));
};

/** Moves a moment by the offset of a constant zone, which is the second argument. */
const byZone = (direction: Direction, zoneOf: (name: string) => TimeZone): Intrinsic =>
  withPattern((value, name) => {
    // One name may be two zones, as PostgreSQL and Java read it.
    const named = { key: `${zoneOf.name} ${name}`, zone: zoneOf(name) };
    return (emitter) => {
      const moment = ordinaryMoment(emitter, value);
      if (hasRoomForFacts(emitter)) return [direction(moment, zoneOffset(emitter, moment, named))];
      emitter.deferIf(ONE);
      return [moment];
    };
  });

const makeDate = always(({ f, deferIf }, year, month, day) => {
  deferIf(or(gtU(sub(year, 1), 9998), or(gtU(sub(month, 1), 11), gtU(sub(day, 1), 30))));
  const days = f.let(add(f.call('monthStart', 'i32', year, month), sub(day, 1)));
  deferIf(ge(days, f.call('monthStart', 'i32', year, add(month, 1))));
  return days;
});

const fromEpoch = always((emitter, seconds) => {
  emitter.deferIf(isZero(lt(floatAbs(seconds), 2 ** 40)));
  const whole = emitter.f.let(truncate(seconds));
  return ordinaryMoment(emitter, add(mul(toI64(whole), MICROS.second), toI64(nearest(mul(sub(seconds, whole), 1e6)))));
});

const MOVED = ['date', 'timestamp', 'timestamptz'];

export const DATE_ARITHMETIC_INTRINSICS: Intrinsics = {
  '+(date,int4)': shiftDate(add),
  '-(date,int4)': shiftDate(sub),
  '-(date,date)': daysBetween,
  ...synonyms(
    '+',
    MOVED.map((kind) => `${kind},interval`),
    shiftByInterval(add),
  ),
  ...synonyms(
    '-',
    MOVED.map((kind) => `${kind},interval`),
    shiftByInterval(sub),
  ),
  ...synonyms('-', ['timestamp,timestamp', 'timestamptz,timestamptz'], timeBetween),
  '*(interval,float8)': scaleInterval,
  '*(float8,interval)': swapped(scaleInterval),
  ...synonyms('age', ['timestamp,timestamp', 'timestamptz,timestamptz'], age),
  'timezone(text,timestamptz)': swapped(byZone(add, zoneNamed)),
  'timezone(text,timestamp)': swapped(byZone(sub, zoneNamed)),
  'from_utc_timestamp(any,text)': byZone(add, javaZone),
  'to_utc_timestamp(any,text)': byZone(sub, javaZone),
  'make_date(int4,int4,int4)': makeDate,
  'to_timestamp(float8)': fromEpoch,
  ...synonyms('date_add dateadd', ['any,any'], shiftDate(add)),
  'date_sub(any,any)': shiftDate(sub),
  ...synonyms('datediff date_diff', ['any,any'], daysBetween),
  'add_months(any,any)': always((emitter, date, months) =>
    monthsLater(emitter, ordinaryDate(emitter, date), within(emitter, months, MAX_MONTHS)),
  ),
};
