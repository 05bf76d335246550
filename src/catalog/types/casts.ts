import { SqlError } from '../errors.js';
import type { Environment } from '../functions/definition.js';
import { dateToTimestamp, isFiniteTimestamp, microsOfDay, timestampToDate } from './time/calendar.js';
import { fitText } from './characters.js';
import { innerPairs, numericFor, widening } from './coercion.js';
import { decimalToNumber, fitNumeric, integerDigits, parseDecimal, rescale } from './numbers/decimal.js';
import { datetimeOverflow, invalidArgument } from './errors.js';
import { checkFloat, FLOAT_DIGITS, type FloatKind, roundHalfEven, roundToDigits } from './numbers/float.js';
import { type IntegerKind, toInteger } from './numbers/integer.js';
import { parseJson } from './json/json.js';
import { checkMapKeys } from './nested/map-keys.js';
import { bareTypeName } from './names.js';
import { inetAsText, isTotalSystemCast, systemCastContext, systemConversion } from './system/casts.js';
import { isVector } from './system/types.js';
import { parseText, textFormatter } from './text.js';
import { hasSeconds, keptDecimals, roundSeconds } from './time/time-precision.js';
import { sessionZone, toCheckedLocal, toInstant, toLocal } from './time/time-zone.js';
import {
  isFloat,
  isInteger,
  isJson,
  isNested,
  isNumber,
  isPlainArray,
  isText,
  isTimestamp,
  type NestedType,
  type NumericType,
  sameType,
  type SqlType,
  travelsAsJson,
} from './type.js';
import type { Interval, Present, Value } from './value.js';

export type CastContext = 'implicit' | 'assignment' | 'explicit';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each conversion names the values of its source type
type Conversion = (value: any) => Present;

const identity: Conversion = (value) => value;
const holdsText = (type: SqlType): boolean => isText(type) || type.kind === 'unknown';
const isBooleanWithInt4 = (a: SqlType, b: SqlType): boolean => [a.kind, b.kind].sort().join() === 'boolean,int4';

const TIME_CASTS: Partial<Record<string, CastContext>> = {
  'time interval': 'implicit',
  'interval time': 'assignment',
  'timestamp time': 'assignment',
  'timestamptz time': 'assignment',
};

/** That of the hardest part. No cast changes the dimensions of an array. */
function nestedContext(from: SqlType, to: SqlType): CastContext | undefined {
  const contexts = innerPairs(from, to)?.map(([a, b]) => {
    const changesDimensions = from.kind === 'array' && isPlainArray(a) !== isPlainArray(b);
    return changesDimensions && a.kind !== 'unknown' ? undefined : castContext(a, b);
  });
  if (!contexts || contexts.includes(undefined)) return undefined;
  return contexts.includes('explicit') ? 'explicit' : contexts.includes('assignment') ? 'assignment' : 'implicit';
}

/** A vector is cast to an array as any array is. */
const goesByAlias = (from: SqlType, to: SqlType): boolean =>
  isVector(from) && isPlainArray(to) ? false : (from.alias ?? to.alias) !== undefined;

/** The least that must be said for the cast to apply; undefined if there is no such cast. */
export function castContext(from: SqlType, to: SqlType): CastContext | undefined {
  if (goesByAlias(from, to)) return systemCastContext(from, to);
  if (isNested(from) && isNested(to)) return nestedContext(from, to);
  if (from.kind === to.kind || from.kind === 'unknown') return 'implicit';
  if (isText(to)) return isText(from) ? 'implicit' : 'assignment';
  if (isText(from) || isBooleanWithInt4(from, to)) return 'explicit';
  if ([from, to].every((type) => isJson(type) || travelsAsJson(type))) return 'assignment';
  if (from.kind === 'jsonb' && (isNumber(to) || to.kind === 'boolean')) return 'explicit';
  const steps = widening(from.kind, to.kind);
  return steps === undefined ? TIME_CASTS[`${from.kind} ${to.kind}`] : steps > 0 ? 'implicit' : 'assignment';
}

/** True when no value can make the cast fail, whatever its mode. */
export function castIsTotal(from: SqlType, to: SqlType): boolean {
  if (goesByAlias(from, to)) return sameType(from, to) || isTotalSystemCast(from, to);
  if (sameType(from, to) || to.kind === 'text' || isBooleanWithInt4(from, to)) return true;
  if (isNested(to)) return to.kind !== 'map' && !!innerPairs(from, to)?.every((pair) => castIsTotal(...pair));
  if (to.kind === 'varchar' || to.kind === 'bpchar') {
    return (to.length ?? Infinity) >= (('length' in from ? from.length : undefined) ?? Infinity);
  }
  if (hasSeconds(to.kind)) return from.kind === to.kind && keptDecimals(to) >= keptDecimals(from);
  if (to.kind === 'date') return isTimestamp(from);
  if (isFloat(from)) return to.kind === 'float8';
  if (!isInteger(from) && from.kind !== 'numeric') return false;
  if (isFloat(to)) return true;
  const source = numericFor(from);
  if (isInteger(to)) return integerDigits(source) < numericFor(to).precision;
  // Rounding may carry into one more digit.
  return to.kind === 'numeric' && integerDigits(source) + Number(to.scale < source.scale) <= integerDigits(to);
}

function toText(from: SqlType, environment: Environment): (value: Present) => string {
  if (from.alias === 'inet') return inetAsText;
  return from.kind === 'boolean' || holdsText(from) ? String : textFormatter(from, environment);
}

function toIntegerKind(from: SqlType, kind: IntegerKind): Conversion {
  if (from.kind === 'boolean') return Number;
  if (from.kind === 'numeric') return (value: bigint) => toInteger(rescale(value, from.scale, 0), kind);
  if (isFloat(from)) return (value: number) => toInteger(roundHalfEven(value), kind);
  return (value: number | bigint) => toInteger(value, kind);
}

function toFloat(from: SqlType, kind: FloatKind): Conversion {
  const toDouble = from.kind === 'numeric' ? (value: bigint) => decimalToNumber(value, from.scale) : Number;
  if (kind === 'float8') return toDouble;
  return (value) => {
    const double = toDouble(value);
    return checkFloat(Math.fround(double), !Number.isFinite(double), double === 0);
  };
}

function toNumeric(from: SqlType, to: NumericType): Conversion {
  if (from.kind === 'float4' || from.kind === 'float8') {
    const digits = FLOAT_DIGITS[from.kind];
    return (value: number) => {
      const { unscaled, scale } = roundToDigits(value, digits);
      return fitNumeric(unscaled, scale, to);
    };
  }
  const { scale } = numericFor(from);
  return (value: number | bigint) => fitNumeric(BigInt(value), scale, to);
}

/** PostgreSQL gives NULL for an infinity, but plans rely on a cast never making one. */
function timeOf(timestamp: bigint): bigint {
  if (isFiniteTimestamp(timestamp)) return BigInt(microsOfDay(timestamp));
  throw datetimeOverflow('an infinite timestamp has no time of day');
}

/** Goes by way of the time on the session's clocks. */
function betweenMoments(from: SqlType, to: SqlType, environment: Environment): Conversion {
  const zone = sessionZone(environment);
  const local = (value: number | bigint): bigint =>
    typeof value === 'number' ? dateToTimestamp(value) : from.kind === 'timestamp' ? value : toLocal(value, zone);
  if (to.kind === 'date') return (value) => timestampToDate(local(value));
  if (to.kind === 'time') return (value) => timeOf(local(value));
  if (to.kind === 'timestamptz') return (value) => toInstant(local(value), zone);
  return from.kind === 'date' ? dateToTimestamp : (instant) => toCheckedLocal(instant, zone);
}

function toMicroseconds(from: SqlType, to: SqlType, environment: Environment): Conversion {
  if (from.kind === to.kind) return identity;
  if (from.kind === 'interval') return ({ micros }: Interval) => BigInt(microsOfDay(micros));
  return betweenMoments(from, to, environment);
}

function fromJsonb(to: SqlType, environment: Environment): Conversion {
  return (jsonb: string) => {
    const { kind, text } = parseJson(jsonb);
    if (kind !== (to.kind === 'boolean' ? 'boolean' : 'number')) {
      throw invalidArgument(`cannot cast jsonb ${kind === 'number' ? 'numeric' : kind} to type ${bareTypeName(to)}`);
    }
    if (!isInteger(to)) return parseText(text, to, environment);
    const { unscaled, scale } = parseDecimal(text);
    return toInteger(rescale(unscaled, scale, 0), to.kind as IntegerKind);
  };
}

/** `inner` has a conversion for each of the type's inner types. */
function itemByItem({ kind }: NestedType, inner: readonly Conversion[]): Conversion {
  const convert = (item: Value, place: number): Value => (item === null ? null : inner[place](item));
  if (kind === 'array') return (items: readonly Value[]) => items.map((item) => convert(item, 0));
  if (kind === 'struct') return (fields: readonly Value[]) => fields.map(convert);
  return (entries: readonly (readonly Value[])[]) => checkMapKeys(entries.map((entry) => entry.map(convert)));
}

function conversion(from: SqlType, to: SqlType, cutsText: boolean, environment: Environment): Conversion {
  if (sameType(from, to)) return identity;
  if (!castContext(from, to)) {
    throw new SqlError('42846', `cannot cast type ${bareTypeName(from)} to ${bareTypeName(to)}`);
  }
  if (to.kind === 'varchar' || to.kind === 'bpchar') {
    const format = toText(from, environment);
    return (value) => fitText(format(value), to, cutsText);
  }
  if (goesByAlias(from, to)) {
    const format = to.alias && from.kind !== 'bpchar' ? textFormatter(from, environment) : toText(from, environment);
    return (
      (systemConversion(from, to) as Conversion | undefined) ?? ((value) => parseText(format(value), to, environment))
    );
  }
  if (holdsText(from)) {
    // Only bytea would tell `char(n)` with its padding from one without.
    const shown = to.kind === 'bytea' ? textFormatter(from, environment) : String;
    return (text: string) => parseText(shown(text), to, environment);
  }
  const pairs = innerPairs(from, to);
  if (isNested(to) && pairs)
    return itemByItem(
      to,
      pairs.map(([a, b]) => conversion(a, b, cutsText, environment)),
    );
  if (isJson(to) || isNested(to)) {
    const format = textFormatter(from, environment);
    return (value) => parseText(format(value), to, environment);
  }
  if (from.kind === 'jsonb' && to.kind !== 'text') return fromJsonb(to, environment);
  switch (to.kind) {
    case 'boolean':
      return Boolean;
    case 'int2':
    case 'int4':
    case 'int8':
      return toIntegerKind(from, to.kind);
    case 'float4':
    case 'float8':
      return toFloat(from, to.kind);
    case 'numeric':
      return toNumeric(from, to);
    case 'date':
      return betweenMoments(from, to, environment);
    case 'timestamp':
    case 'timestamptz':
    case 'time': {
      const exact = toMicroseconds(from, to, environment);
      return (value) => roundSeconds(exact(value) as bigint, to);
    }
    case 'interval':
      return (micros: bigint) => ({ months: 0, days: 0, micros });
    default:
      return toText(from, environment);
  }
}

export function caster(
  from: SqlType,
  to: SqlType,
  mode: 'explicit' | 'assignment' | 'try',
  environment: Environment,
): (value: Present) => Value {
  const convert = conversion(from, to, mode !== 'assignment', environment);
  if (mode !== 'try') return convert;
  return (value) => {
    try {
      return convert(value);
    } catch (error) {
      if (error instanceof SqlError) return null;
      throw error;
    }
  };
}
