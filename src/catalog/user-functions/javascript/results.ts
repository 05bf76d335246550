// What a body gives, as SQL values. Nothing is cut, wrapped or guessed: a value that does not fit is an error.
import { inspect, types } from 'node:util';
import { SqlError } from '../../errors.js';
import { bounded, checkCount } from '../../functions/collections/limits.js';
import type { Environment } from '../../functions/definition.js';
import { checkDate, checkTimestamp, SECONDS_PER_DAY } from '../../types/time/calendar.js';
import { caster } from '../../types/casts.js';
import { INTEGER_BITS } from '../../types/numbers/integer.js';
import { checkMapKeys } from '../../types/nested/map-keys.js';
import { typeName } from '../../types/names.js';
import { isText, type MapType, type SqlType, TEXT } from '../../types/type.js';
import type { Interval, Value } from '../../types/value.js';
import type { ResultField } from '../definition.js';

/** Undefined for a value that the type does not take. */
type Attempt = (given: unknown) => Value | undefined;
export type Checker<Checked = Value> = (given: unknown) => Checked;

const SHOWN_CHARACTERS = 80;
/** The types that also take their text, as a cast reads it. */
const READ_FROM_TEXT = new Set(['int8', 'numeric', 'date', 'time', 'timestamp', 'timestamptz', 'interval', 'uuid']);

export function misfit(given: unknown, wanted: string): SqlError {
  const shown = inspect(given, {
    depth: 1,
    breakLength: Infinity,
    maxArrayLength: 5,
    maxStringLength: SHOWN_CHARACTERS,
    customInspect: false,
  });
  return new SqlError('22000', `${shown.slice(0, SHOWN_CHARACTERS)} is not ${wanted}`);
}

const isRecord = (given: unknown): given is Record<string, unknown> =>
  Object.prototype.toString.call(given) === '[object Object]';
export const isCollection = (given: unknown): given is Iterable<unknown> =>
  typeof given === 'object' && given !== null && Symbol.iterator in given;

/** A number past 2^53 has already lost digits. */
function integerOf(given: unknown, bits: number): bigint | undefined {
  const value = Number.isSafeInteger(given) ? BigInt(given as number) : given;
  return typeof value === 'bigint' && BigInt.asIntN(bits, value) === value ? value : undefined;
}

function smallInteger(bits: number): Attempt {
  const limit = 2 ** (bits - 1);
  return (given) => {
    const value = typeof given === 'bigint' ? Number(given) : (given as number);
    return Number.isInteger(value) && value >= -limit && value < limit ? value | 0 : undefined;
  };
}

function float(given: unknown, round: (value: number) => number): number | undefined {
  if (typeof given !== 'number' && typeof given !== 'bigint') return undefined;
  const value = round(Number(given));
  return Number.isFinite(value) || Object.is(value, given) ? value : undefined;
}

function interval(given: unknown): Interval | undefined {
  if (!isRecord(given)) return undefined;
  const { months = 0, days = 0, micros = 0, ...others } = given;
  const parts = [integerOf(months, 32), integerOf(days, 32), integerOf(micros, 64)];
  if (parts.includes(undefined) || Object.keys(others).length > 0) return undefined;
  return { months: Number(parts[0]), days: Number(parts[1]), micros: parts[2] as bigint };
}

const ofDate =
  (convert: (milliseconds: number) => Value): Attempt =>
  (given) =>
    types.isDate(given) && !Number.isNaN(given.getTime()) ? convert(given.getTime()) : undefined;

function listOf<Checked>(items: Iterable<unknown>, check: Checker<Checked>): Checked[] {
  const list: Checked[] = [];
  for (const item of items) checkCount(list.push(check(item)));
  return list;
}

/** An array by position, or an object by name. A key that names no field is most likely a misspelling. */
export function rowChecker(fields: readonly ResultField[], environment: Environment): Checker<Value[]> {
  const checks = fields.map(({ type }) => resultChecker(type, environment));
  const names = fields.map(({ name }) => name);
  const placeOf = (key: string): number =>
    names.includes(key) ? names.indexOf(key) : names.indexOf(key.toLowerCase());
  return (given) => {
    if (Array.isArray(given) && given.length === fields.length) return checks.map((check, i) => check(given[i]));
    if (!isRecord(given) || Object.keys(given).some((key) => placeOf(key) < 0))
      throw misfit(given, `a row of (${names.join(', ')})`);
    const row: Value[] = names.map(() => null);
    for (const [key, value] of Object.entries(given)) row[placeOf(key)] = checks[placeOf(key)](value);
    return row;
  };
}

function map({ key, value }: MapType, environment: Environment): Attempt {
  const entry = rowChecker(
    [
      { name: 'key', type: key },
      { name: 'value', type: value },
    ],
    environment,
  );
  return (given) => {
    const entries = types.isMap(given) ? given : isRecord(given) ? Object.entries(given) : undefined;
    return entries && bounded(checkMapKeys(listOf(entries, entry)));
  };
}

function attemptFor(type: SqlType, fromText: (text: string) => Value, environment: Environment): Attempt {
  switch (type.kind) {
    case 'boolean':
      return (given) => (typeof given === 'boolean' ? given : undefined);
    case 'int2':
    case 'int4':
      return smallInteger(INTEGER_BITS[type.kind]);
    case 'int8':
      return (given) => integerOf(given, INTEGER_BITS.int8);
    case 'float4':
      return (given) => float(given, Math.fround);
    case 'float8':
      return (given) => float(given, Number);
    case 'numeric':
      return (given) => (typeof given === 'bigint' || Number.isFinite(given) ? fromText(String(given)) : undefined);
    case 'date':
      return ofDate((milliseconds) => checkDate(Math.floor(milliseconds / 1000 / SECONDS_PER_DAY)));
    case 'timestamp':
    case 'timestamptz':
      return ofDate((milliseconds) => checkTimestamp(BigInt(milliseconds) * 1000n));
    case 'interval':
      return interval;
    case 'bytea':
      return (given) => (types.isUint8Array(given) ? new Uint8Array(given) : undefined);
    case 'json':
    case 'jsonb':
      return (given) =>
        typeof given === 'function' || typeof given === 'symbol' || types.isPromise(given)
          ? undefined
          : fromText(JSON.stringify(given));
    case 'array': {
      const element = resultChecker(type.element, environment);
      return (given) => (isCollection(given) ? bounded(listOf(given, element)) : undefined);
    }
    case 'struct':
      return rowChecker(
        type.fields.map(({ field, type }) => ({ name: field, type })),
        environment,
      );
    case 'map':
      return map(type, environment);
    default:
      return () => undefined;
  }
}

export function resultChecker(type: SqlType, environment: Environment): Checker {
  let cast: ((text: string) => Value) | undefined;
  const fromText = (text: string): Value => {
    if (/[\0\p{Surrogate}]/u.test(text))
      throw new SqlError('22021', 'a string holds a zero character or half of a surrogate pair');
    return type.kind === 'text' && !type.alias ? text : (cast ??= caster(TEXT, type, 'assignment', environment))(text);
  };
  const takesText = !!type.alias || isText(type) || READ_FROM_TEXT.has(type.kind);
  const attempt = type.alias ? () => undefined : attemptFor(type, fromText, environment);
  return (given) => {
    if (given === null || given === undefined) return null;
    const value = takesText && typeof given === 'string' ? fromText(given) : attempt(given);
    if (value === undefined) throw misfit(given, `a value of type ${typeName(type)}`);
    return value;
  };
}
