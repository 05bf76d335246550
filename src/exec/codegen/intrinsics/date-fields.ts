// Reads the parts of dates, timestamps and intervals, and cuts dates and timestamps down to one.
import { fieldName, type FieldSource, fieldType } from '../../../catalog/functions/time/date-fields.js';
import { intervalSpan, type Interval } from '../../../catalog/types/value.js';
import type { Scalar } from '../expressions/scalar.js';
import { add, and, type Code, constant, div, gtU, mul, ne, rem, shr, shrU, sub, toI32, toI64 } from '../wasm/code.js';
import type { FunctionBuilder } from '../wasm/function-builder.js';
import { factOfDay } from './by-day.js';
import { decimalToFloat, fit } from './decimal.js';
import { daysOf, FIRST_DAY, fromLocalTime, localTime, MICROS, ordinaryMoment, sinceYear1 } from './dates.js';
import { type Emitter, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

type OfDays = (f: FunctionBuilder, days: Code) => Code;
export type DateField = (emitter: Emitter, source: Scalar) => Code;

const year: OfDays = (f, days) => shr(f.call('civilDate', 'i32', days), 9);
const month: OfDays = (f, days) => and(shrU(f.call('civilDate', 'i32', days), 5), 15);
const day: OfDays = (f, days) => and(f.call('civilDate', 'i32', days), 31);
const quarter: OfDays = (f, days) => div(add(month(f, days), 2), 3);
/** The year 1 began on a Monday. */
const sinceMonday = (days: Code): Code => rem(sub(days, FIRST_DAY), 7);
const yearStart: OfDays = (f, days) => f.call('monthStart', 'i32', year(f, days), constant('i32', 1));
const dayOfYear: OfDays = (f, days) => add(sub(days, yearStart(f, days)), 1);
/** An ISO week is of the year that has its Thursday. */
const thursday: OfDays = (f, days) => f.let(add(sub(days, sinceMonday(days)), 3));

const OF_DAYS = new Map<unknown, OfDays>([
  ['year', year],
  ['quarter', quarter],
  ['month', month],
  ['day', day],
  ['week', (f, days) => div(add(dayOfYear(f, thursday(f, days)), 6), 7)],
  ['isoyear', (f, days) => year(f, thursday(f, days))],
  ['doy', dayOfYear],
]);

/** These take less to compute than to look up. */
const OF_WEEK = new Map<unknown, (days: Code) => Code>([
  ['dow', (days) => sinceMonday(add(days, 1))],
  ['isodow', (days) => add(sinceMonday(days), 1)],
]);

const PERIOD_STARTS = new Map<unknown, OfDays>([
  ['year', yearStart],
  ['quarter', (f, days) => f.call('monthStart', 'i32', year(f, days), sub(mul(quarter(f, days), 3), 2))],
  ['month', (f, days) => add(sub(days, day(f, days)), 1)],
  ['week', (_, days) => sub(days, sinceMonday(days))],
]);

/** The three kinds of seconds have the same digits, and differ in scale. */
const OF_CLOCK = new Map<unknown, (micros: Code) => Code>([
  ['hour', (micros) => div(micros, MICROS.hour)],
  ['minute', (micros) => rem(div(micros, MICROS.minute), 60)],
  ...['second', 'millisecond', 'microsecond'].map(
    (name) => [name, (micros: Code) => rem(micros, MICROS.minute)] as const,
  ),
]);

const CLOCK_UNITS = new Map<unknown, bigint>(Object.entries(MICROS));

/** `what` names the function. */
function ofDays(emitter: Emitter, what: string, compute: OfDays, source: Scalar): Code {
  const days = daysOf(emitter, source);
  return factOfDay(emitter, what, days, () => compute(emitter.f, days));
}

/** Only with no months, and short enough for 64 bits. */
function lengthOf({ deferIf }: Emitter, [micros, daysAndMonths]: readonly Code[]): Code {
  const days = toI32(daysAndMonths);
  deferIf(ne(shrU(daysAndMonths, 32), 0));
  deferIf(gtU(add(days, 2 ** 23), 2 ** 24));
  deferIf(gtU(add(micros, 2n ** 61n), 2n ** 62n));
  return add(mul(toI64(days), MICROS.day), micros);
}

function intervalField(name: string): DateField | undefined {
  if (name === 'epoch') return (emitter, { parts }) => lengthOf(emitter, parts);
  if (name === 'day') return (_, { parts }) => toI32(parts[1]);
  const ofClock = OF_CLOCK.get(name);
  return ofClock && ((_, { parts }) => ofClock(parts[0]));
}

/** Gives the field unscaled. */
export function dateField(name: string, kind: string): DateField | undefined {
  if (kind === 'interval') return intervalField(name);
  const [ofWeek, ofDay, ofClock] = [OF_WEEK.get(name), OF_DAYS.get(name), OF_CLOCK.get(name)];
  if (kind !== 'date' && kind !== 'timestamp' && kind !== 'timestamptz') return undefined;
  if (ofWeek) return (emitter, source) => ofWeek(daysOf(emitter, source));
  if (ofDay) return (emitter, source) => ofDays(emitter, `field ${name}`, ofDay, source);
  if (kind === 'date')
    return name === 'epoch' ? (emitter, date) => mul(toI64(daysOf(emitter, date)), 86_400) : undefined;
  if (name === 'epoch') return (emitter, { parts }) => ordinaryMoment(emitter, parts[0]);
  if (!ofClock) return undefined;
  return (emitter, source) => {
    const micros = sinceYear1(emitter, localTime(emitter, source));
    return name === 'hour' ? rem(ofClock(micros), 24) : ofClock(micros);
  };
}

const unitOf = ({ known }: Scalar): string => (typeof known === 'string' ? fieldName(known) : '');

const extract: Intrinsic = ([unit, source], type) => {
  const field = dateField(unitOf(unit), source.type.kind);
  if (!field) return undefined;
  const { precision: digits, scale } = fieldType(unitOf(unit), source.type.kind as FieldSource);
  return (emitter) => {
    const value = { parts: [emitter.f.let(toI64(field(emitter, source)))], digits, scale };
    return type.kind === 'numeric' ? fit(emitter, value, type) : [decimalToFloat(emitter, value)];
  };
};

/** Spark's functions of one field, which give an integer. */
const fieldFunction =
  (name: string, adjust = (value: Code) => value): Intrinsic =>
  ([source]) => {
    const field = dateField(name, source.type.kind);
    return field && ((emitter) => [adjust(toI32(field(emitter, source)))]);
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

const bin: Intrinsic = ([{ known }, moment, origin]) => {
  const stride = known as Interval | undefined;
  const step = stride?.months === 0 ? intervalSpan(stride) : 0n;
  if (step <= 0n || step > 2n ** 60n) return undefined;
  return (emitter) => {
    const [value, start] = [moment, origin].map(({ parts }) => ordinaryMoment(emitter, parts[0]));
    const past = emitter.f.let(rem(sub(value, start), step));
    return [ordinaryMoment(emitter, sub(value, add(past, and(shr(past, 63), step))))];
  };
};

export const DATE_FIELD_INTRINSICS: Intrinsics = {
  ...synonyms('extract date_part', ['text,date', 'text,timestamp', 'text,timestamptz', 'text,interval'], extract),
  ...synonyms('date_trunc', ['text,timestamp', 'text,timestamptz'], truncateTo),
  ...synonyms('date_bin', ['interval,timestamp,timestamp', 'interval,timestamptz,timestamptz'], bin),
  ...synonyms('day dayofmonth', ['any'], fieldFunction('day')),
  'year(any)': fieldFunction('year'),
  'quarter(any)': fieldFunction('quarter'),
  'month(any)': fieldFunction('month'),
  'weekofyear(any)': fieldFunction('week'),
  'dayofyear(any)': fieldFunction('doy'),
  'dayofweek(any)': fieldFunction('dow', (value) => add(value, 1)),
  'weekday(any)': fieldFunction('isodow', (value) => sub(value, 1)),
  'hour(any)': fieldFunction('hour'),
  'minute(any)': fieldFunction('minute'),
  'second(any)': fieldFunction('second', (micros) => div(micros, MICROS.second)),
};
