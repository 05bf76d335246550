import { SqlError } from '../errors.js';
import type { Environment } from '../functions/definition.js';
import { dateToTimestamp, timestampToDate } from './calendar.js';
import { fitText } from './characters.js';
import { numericFor, widening } from './coercion.js';
import { decimalToNumber, fitNumeric, integerDigits, parseNumeric, rescale } from './decimal.js';
import { checkFloat, FLOAT_DIGITS, type FloatKind, roundHalfEven, toSignificantDigits } from './float.js';
import { type IntegerKind, toInteger } from './integer.js';
import { kindName } from './names.js';
import { parseText, textFormatter } from './text.js';
import { sessionZone, toCheckedLocal, toInstant, toLocal } from './time-zone.js';
import { isFloat, isInteger, isText, type NumericType, sameType, type SqlType } from './type.js';
import type { Present, Value } from './value.js';

export type CastContext = 'implicit' | 'assignment' | 'explicit';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each conversion names the values of its source type
type Conversion = (value: any) => Present;

const identity: Conversion = (value) => value;
const holdsText = (type: SqlType): boolean => isText(type) || type.kind === 'unknown';
const isBooleanWithInt4 = (a: SqlType, b: SqlType): boolean => [a.kind, b.kind].sort().join() === 'boolean,int4';

/** The least that must be said for the cast to apply; undefined if there is no such cast. */
export function castContext(from: SqlType, to: SqlType): CastContext | undefined {
  if (from.kind === to.kind || from.kind === 'unknown') return 'implicit';
  if (isText(to)) return isText(from) ? 'implicit' : 'assignment';
  if (isText(from) || isBooleanWithInt4(from, to)) return 'explicit';
  const steps = widening(from.kind, to.kind);
  return steps === undefined ? undefined : steps > 0 ? 'implicit' : 'assignment';
}

/** True when no value can make the cast fail, whatever its mode. */
export function castIsTotal(from: SqlType, to: SqlType): boolean {
  if (sameType(from, to) || to.kind === 'text' || isBooleanWithInt4(from, to)) return true;
  if (to.kind === 'varchar' || to.kind === 'bpchar') {
    return (to.length ?? Infinity) >= (('length' in from ? from.length : undefined) ?? Infinity);
  }
  if (to.kind === 'date') return from.kind === 'timestamp' || from.kind === 'timestamptz';
  if (isFloat(from)) return to.kind === 'float8';
  if (!isInteger(from) && from.kind !== 'numeric') return false;
  if (isFloat(to)) return true;
  const source = numericFor(from);
  if (isInteger(to)) return integerDigits(source) < numericFor(to).precision;
  // Rounding may carry into one more digit.
  return to.kind === 'numeric' && integerDigits(source) + Number(to.scale < source.scale) <= integerDigits(to);
}

function toText(from: SqlType, environment: Environment): (value: Present) => string {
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
    return (value: number) => parseNumeric(toSignificantDigits(value, digits), to);
  }
  const { scale } = numericFor(from);
  return (value: number | bigint) => fitNumeric(BigInt(value), scale, to);
}

/** Goes by way of the time on the session's clocks. */
function betweenMoments(from: SqlType, to: SqlType, environment: Environment): Conversion {
  const zone = sessionZone(environment);
  const local = (value: number | bigint): bigint =>
    typeof value === 'number' ? dateToTimestamp(value) : from.kind === 'timestamp' ? value : toLocal(value, zone);
  if (to.kind === 'date') return (value) => timestampToDate(local(value));
  if (to.kind === 'timestamptz') return (value) => toInstant(local(value), zone);
  return from.kind === 'date' ? dateToTimestamp : (instant) => toCheckedLocal(instant, zone);
}

function conversion(from: SqlType, to: SqlType, cutsText: boolean, environment: Environment): Conversion {
  if (sameType(from, to)) return identity;
  if (!castContext(from, to)) {
    throw new SqlError('42846', `cannot cast type ${kindName(from.kind)} to ${kindName(to.kind)}`);
  }
  if (to.kind === 'varchar' || to.kind === 'bpchar') {
    const format = toText(from, environment);
    return (value) => fitText(format(value), to, cutsText);
  }
  if (holdsText(from)) {
    // Only bytea would tell `char(n)` with its padding from one without.
    const shown = to.kind === 'bytea' ? textFormatter(from, environment) : String;
    return (text: string) => parseText(shown(text), to, environment);
  }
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
    case 'timestamp':
    case 'timestamptz':
      return betweenMoments(from, to, environment);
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
