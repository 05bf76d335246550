import { changesByAlias } from '../../../catalog/types/system/casts.js';
import { isOid } from '../../../catalog/types/system/types.js';
import { hasSeconds, keptDecimals } from '../../../catalog/types/time/time-precision.js';
import { isFloat, isInteger, isJson, isText, type SqlType } from '../../../catalog/types/type.js';
import { type Scalar, sliceLength } from '../expressions/scalar.js';
import { floatAbs, gt, gtU, isZero, lt, nearest, roundToFloat4, toF64, toI64 } from '../wasm/code.js';
import { fromLocalTime, localTime } from './dates.js';
import { decimalOf, decimalToFloat, exceeds64Bits, fit, fromFloat, rescale } from './decimal.js';
import { narrowInteger } from './integers.js';
import type { FastPath, Intrinsic } from './intrinsic.js';
import { castToJson } from './json.js';
import { parser, printer } from './text-casts.js';

/** Up to here, a power of ten is exact as a double. */
const MAX_EXACT_SCALE = 22;
const MAX_OID = 2n ** 32n - 1n;

function toInteger(arg: Scalar, type: SqlType): FastPath | undefined {
  const [value] = arg.parts;
  if (isInteger(arg.type) || arg.type.kind === 'boolean')
    return (emitter) => [narrowInteger(emitter, toI64(value), type)];
  if (isFloat(arg.type)) {
    return (emitter) => {
      emitter.deferIf(isZero(lt(floatAbs(value), 2 ** 62)));
      return [narrowInteger(emitter, toI64(nearest(value)), type)];
    };
  }
  if (arg.type.kind !== 'numeric') return undefined;
  return (emitter) => {
    const { parts } = rescale(emitter, decimalOf(arg), 0);
    emitter.deferIf(exceeds64Bits(parts));
    return [narrowInteger(emitter, parts[0], type)];
  };
}

function toFloat8({ type: from, parts }: Scalar): FastPath | undefined {
  if (isInteger(from) || isFloat(from)) return () => [toF64(parts[0])];
  if (from.kind !== 'numeric' || from.scale > MAX_EXACT_SCALE || from.scale < 0) return undefined;
  return (emitter) => [decimalToFloat(emitter, { parts, digits: from.precision, scale: from.scale })];
}

function toText(arg: Scalar, length: number | undefined): FastPath | undefined {
  const print = isText(arg.type) ? () => arg.parts[0] : printer(arg);
  if (!print) return undefined;
  return (emitter) => {
    const text = print(emitter);
    if (length !== undefined) emitter.deferIf(gt(sliceLength(text), length));
    return [text];
  };
}

function aliasedCast({ type: from, parts }: Scalar, type: SqlType): FastPath | undefined {
  if (from.kind === type.kind && !changesByAlias(from, type)) return () => [parts[0]];
  if (!isOid(type) || !isInteger(from)) return undefined;
  return ({ deferIf }) => {
    deferIf(gtU(toI64(parts[0]), MAX_OID));
    return [toI64(parts[0])];
  };
}

export const castIntrinsic: Intrinsic = ([arg], type) => {
  const from = arg.type;
  if (from.alias ?? type.alias) return aliasedCast(arg, type);
  if (isJson(type) && (isText(from) || isJson(from))) return castToJson(arg.parts[0], type);
  if (isText(from) && !isText(type)) return parser(arg.parts[0], type);
  if (from.kind !== 'date' && keptDecimals(type) < keptDecimals(from)) return undefined;
  if (from.kind === type.kind && hasSeconds(type.kind)) return () => [arg.parts[0]];
  switch (type.kind) {
    case 'int2':
    case 'int4':
    case 'int8':
      return toInteger(arg, type);
    case 'float4':
      return isInteger(from) ? () => [roundToFloat4(arg.parts[0])] : undefined;
    case 'float8':
      return toFloat8(arg);
    case 'numeric':
      if (from.kind === 'float8') return (emitter) => fit(emitter, fromFloat(emitter, arg.parts[0], type.scale), type);
      return isInteger(from) || from.kind === 'numeric' ? (emitter) => fit(emitter, decimalOf(arg), type) : undefined;
    case 'text':
      return toText(arg, undefined);
    case 'varchar':
      return toText(arg, type.length);
    case 'date':
    case 'timestamp':
    case 'timestamptz':
      if (from.kind !== 'date' && from.kind !== 'timestamp' && from.kind !== 'timestamptz') return undefined;
      return (emitter) => [fromLocalTime(emitter, localTime(emitter, arg), type)];
    default:
      return undefined;
  }
};
