// Casts between text and numbers, dates and timestamps.
import { INTEGER_BITS } from '../../../catalog/types/numbers/integer.js';
import { keptDecimals } from '../../../catalog/types/time/time-precision.js';
import type { SqlType } from '../../../catalog/types/type.js';
import { loadScalar, ONE, type Scalar, ZERO } from '../expressions/scalar.js';
import { type Code, constant, div, isZero, load, rem, sub, toI32, toI64 } from '../wasm/code.js';
import { fromLocalTime, localTime, MICROS, ordinaryDate, ordinaryMoment } from './dates.js';
import { exceeds64Bits } from './decimal.js';
import { attempt, type Emitter, type FastPath } from './intrinsic.js';

/** Emits a value's text. */
export type Printer = (emitter: Emitter) => Code;

function printMoment(emitter: Emitter, moment: Scalar): Code {
  const { k, f, deferIf } = emitter;
  const local = ordinaryMoment(emitter, localTime(emitter, moment));
  const offset = f.let(sub(local, moment.parts[0]));
  deferIf(toI32(rem(div(offset, MICROS.second), 3600)));
  const showsOffset = moment.type.kind === 'timestamptz' ? ONE : ZERO;
  return f.let(f.call('formatTimestamp', 'i64', k.heap, local, showsOffset, toI32(div(offset, MICROS.hour))));
}

/** For the types whose text is the same in a cast and to a client. */
export function printer(arg: Scalar): Printer | undefined {
  const { type, parts } = arg;
  if (type.alias) return undefined;
  switch (type.kind) {
    case 'text':
    case 'varchar':
    case 'json':
    case 'jsonb':
      return () => parts[0];
    case 'int2':
    case 'int4':
    case 'int8':
    case 'numeric': {
      const { scale, flexible } = type.kind === 'numeric' ? type : { scale: 0, flexible: false };
      if (scale < 0) return undefined;
      return ({ k, f, deferIf }) => {
        if (parts.length > 1) deferIf(exceeds64Bits(parts));
        return f.let(
          f.call('formatNumber', 'i64', k.heap, toI64(parts[0]), constant('i32', scale), flexible ? ONE : ZERO),
        );
      };
    }
    case 'float4':
    case 'float8':
      return (emitter) =>
        attempt(emitter, 'formatFloat', emitter.k.heap, parts[0], type.kind === 'float4' ? ONE : ZERO);
    case 'date':
      return (emitter) =>
        emitter.f.let(emitter.f.call('formatDate', 'i64', emitter.k.heap, ordinaryDate(emitter, parts[0])));
    case 'timestamp':
    case 'timestamptz':
      return (emitter) => printMoment(emitter, arg);
    default:
      return undefined;
  }
}

const parseInstant =
  (text: Code, type: SqlType): FastPath =>
  (emitter) => {
    const { f, deferIf } = emitter;
    const instant = f.local('i64');
    const value = f.let(f.call('textToTimestamp', 'i32', text, ONE));
    f.if(
      value,
      () => f.set(instant, load('i64', value)),
      () => {
        f.set(value, f.call('textToTimestamp', 'i32', text, ZERO));
        deferIf(isZero(value));
        f.set(instant, fromLocalTime(emitter, f.let(load('i64', value)), type));
      },
    );
    return [instant];
  };

export function parser(text: Code, type: SqlType): FastPath | undefined {
  const by =
    (kernel: string, ...options: Code[]): FastPath =>
    ({ f, deferIf }) => {
      const value = f.let(f.call(kernel, 'i32', text, ...options));
      deferIf(isZero(value));
      return loadScalar(f, type, value).parts;
    };
  switch (type.kind) {
    case 'int2':
    case 'int4':
    case 'int8':
      return by('textToInteger', constant('i64', 2n ** BigInt(INTEGER_BITS[type.kind] - 1) - 1n));
    case 'numeric':
      return by('textToDecimal', constant('i32', type.precision), constant('i32', type.scale));
    case 'float4':
    case 'float8':
      return by('textToFloat', type.kind === 'float4' ? ONE : ZERO);
    case 'date':
      return by('textToDate');
    case 'timestamp':
    case 'timestamptz':
      if (keptDecimals(type) < keptDecimals({ kind: type.kind })) return undefined;
      return type.kind === 'timestamp' ? by('textToTimestamp', ZERO) : parseInstant(text, type);
    default:
      return undefined;
  }
}
