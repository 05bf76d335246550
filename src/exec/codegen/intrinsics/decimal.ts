// Unscaled decimals in generated code: one i64, or two halves.
import { isInteger, MAX_NARROW_PRECISION, MAX_PRECISION, type NumericType } from '../../../catalog/types/type.js';
import { HOST_CALL_AREA } from '../../memory/layout.js';
import { wideLess } from '../expressions/compare.js';
import { wideConstant } from '../expressions/literals.js';
import type { Scalar } from '../expressions/scalar.js';
import {
  add,
  and,
  type Code,
  constant,
  div,
  gtU,
  isZero,
  load,
  lt,
  ltU,
  mul,
  ne,
  or,
  select,
  shr,
  sub,
  toF64,
  toI64,
} from '../wasm/code.js';
import type { FunctionBuilder } from '../wasm/function-builder.js';
import { additionOverflows, productMayOverflow } from './integers.js';
import type { Emitter, Intrinsic } from './intrinsic.js';

export interface Decimal {
  readonly parts: readonly Code[];
  /** The magnitude is below 10 to this power. */
  readonly digits: number;
  readonly scale: number;
}

const INTEGER_DIGITS = { int2: 5, int4: 10, int8: 19 };

const MAX_NARROW_SCALE = 8;
const MAX_EXACT_INTEGER = 2n ** 53n;
const MAX_EXACT_DIGITS = 15;

export const powerOfTen = (exponent: number): bigint => 10n ** BigInt(exponent);

export function decimalOf({ type, parts }: Scalar): Decimal {
  if (type.kind === 'numeric') return { parts, digits: type.precision, scale: type.scale };
  if (!isInteger(type)) throw new Error(`${type.kind} is not exact`);
  return { parts: [toI64(parts[0])], digits: INTEGER_DIGITS[type.kind as keyof typeof INTEGER_DIGITS], scale: 0 };
}

export const halvesOf = (parts: readonly Code[]): readonly Code[] =>
  parts.length === 2 ? parts : [parts[0], shr(parts[0], 63)];

export const exceeds64Bits = (parts: readonly Code[]): Code =>
  parts.length === 2 ? ne(parts[1], shr(parts[0], 63)) : constant('i32', 0);

export function addWide(f: FunctionBuilder, a: readonly Code[], b: readonly Code[]): Code[] {
  const low = f.let(add(a[0], b[0]));
  return [low, f.let(add(add(halvesOf(a)[1], halvesOf(b)[1]), toI64(ltU(low, a[0]))))];
}

export function negate(f: FunctionBuilder, value: Decimal): Decimal {
  const zero = constant('i64', 0);
  if (value.digits <= MAX_NARROW_PRECISION) return { ...value, parts: [f.let(sub(zero, value.parts[0]))] };
  const [low, high] = halvesOf(value.parts);
  return { ...value, parts: [f.let(sub(zero, low)), f.let(sub(sub(zero, high), toI64(ne(low, 0))))] };
}

/** Calls a kernel that leaves a 128-bit result, or fails. */
export function wideKernel({ f, deferIf }: Emitter, name: string, ...args: Code[]): Code[] {
  deferIf(isZero(f.call(name, 'i32', ...args, constant('i32', HOST_CALL_AREA))));
  return [f.let(load('i64', HOST_CALL_AREA)), f.let(load('i64', HOST_CALL_AREA, 8))];
}

export const fromFloat = (emitter: Emitter, value: Code, scale: number): Decimal => ({
  parts: wideKernel(emitter, 'floatToDecimal', value, constant('i32', scale)),
  digits: MAX_PRECISION,
  scale,
});

/** The quotient of two exact doubles is rounded correctly, so the scale must be at most 22. */
export function decimalToFloat({ deferIf }: Emitter, { parts, digits, scale }: Decimal): Code {
  if (digits > MAX_EXACT_DIGITS)
    deferIf(or(exceeds64Bits(parts), gtU(add(parts[0], MAX_EXACT_INTEGER), 2n * MAX_EXACT_INTEGER)));
  return scale === 0 ? toF64(parts[0]) : div(toF64(parts[0]), powerOfTen(scale));
}

export function deferBeyond({ deferIf }: Emitter, parts: readonly Code[], digits: number): void {
  const bound = powerOfTen(digits);
  if (parts.length === 2)
    deferIf(isZero(and(wideLess(parts, wideConstant(bound)), wideLess(wideConstant(-bound), parts))));
  else if (digits <= MAX_NARROW_PRECISION) deferIf(gtU(add(parts[0], bound - 1n), 2n * (bound - 1n)));
}

/** Whether to count on a wide value's fitting 64 bits. With many decimals, as a quotient has, ordinary numbers do not. */
export const expectsNarrow = ({ isOptimistic }: Emitter, scale: number): boolean =>
  isOptimistic && scale <= MAX_NARROW_SCALE;

/** Wide types mostly hold small values, so 64 bits are tried first. */
export function multiply(emitter: Emitter, a: Decimal, b: Decimal): Decimal {
  const { f } = emitter;
  const digits = a.digits + b.digits;
  const scale = a.scale + b.scale;
  const low = f.let(mul(a.parts[0], b.parts[0]));
  if (digits <= MAX_NARROW_PRECISION) return { parts: [low], digits, scale };
  const needsMore = [productMayOverflow(a.parts[0], b.parts[0]), exceeds64Bits(a.parts), exceeds64Bits(b.parts)];
  if (expectsNarrow(emitter, scale)) {
    needsMore.forEach(emitter.deferIf);
    return { parts: [low], digits: Math.min(digits, MAX_PRECISION), scale };
  }
  const high = f.let(shr(low, 63));
  f.if(
    needsMore.reduce((any, each) => or(any, each)),
    () => {
      const product = wideKernel(emitter, 'multiplyWide', ...halvesOf(a.parts), ...halvesOf(b.parts));
      if (digits > MAX_PRECISION) deferBeyond(emitter, product, MAX_PRECISION);
      f.set(low, product[0]);
      f.set(high, product[1]);
    },
  );
  return { parts: [low, high], digits: Math.min(digits, MAX_PRECISION), scale };
}

/** The low half, deferring a value that needs more. */
export function narrowed({ deferIf }: Emitter, { parts }: Decimal): Code {
  deferIf(exceeds64Bits(parts));
  return parts[0];
}

/** Rounds half away from zero. */
export function divide(emitter: Emitter, a: Decimal, b: Decimal): Decimal {
  return {
    parts: wideKernel(emitter, 'divideWide', ...halvesOf(a.parts), ...halvesOf(b.parts)),
    digits: a.digits,
    scale: a.scale - b.scale,
  };
}

export function rescale(emitter: Emitter, value: Decimal, scale: number): Decimal {
  const shift = Math.abs(scale - value.scale);
  if (shift === 0) return value;
  if (shift > MAX_PRECISION) emitter.deferIf(constant('i32', 1));
  const power = powerOfTen(shift);
  const factor = {
    parts: wideConstant(power).slice(0, shift > MAX_NARROW_PRECISION ? 2 : 1),
    digits: shift,
    scale: shift,
  };
  if (scale > value.scale) return multiply(emitter, value, factor);
  const digits = Math.max(value.digits - shift, 0) + 1;
  const isWide = value.digits > MAX_NARROW_PRECISION;
  if ((isWide && !expectsNarrow(emitter, value.scale)) || shift > MAX_NARROW_PRECISION)
    return { ...divide(emitter, value, factor), digits };
  if (isWide) deferBeyond(emitter, [narrowed(emitter, value)], MAX_NARROW_PRECISION);
  const [unscaled] = value.parts;
  const half = select(lt(unscaled, 0), constant('i64', -power / 2n), power / 2n);
  return { parts: [emitter.f.let(div(add(unscaled, half), power))], digits, scale };
}

/** A sum that wraps 128 bits still has more than 38 digits, so `fit` catches it. */
export function sum(emitter: Emitter, terms: Decimal[]): Decimal {
  const { f } = emitter;
  const scale = Math.max(...terms.map((term) => term.scale));
  const [a, b] = terms.map((term) => rescale(emitter, term, scale));
  const digits = Math.max(a.digits, b.digits) + 1;
  const isWide = digits > MAX_NARROW_PRECISION;
  if (isWide && !expectsNarrow(emitter, scale)) return { parts: addWide(f, a.parts, b.parts), digits, scale };
  const total = f.let(add(a.parts[0], b.parts[0]));
  if (isWide) emitter.deferIf(additionOverflows(narrowed(emitter, a), narrowed(emitter, b), total));
  return { parts: [total], digits, scale };
}

/** Gives the value the type's scale and storage, deferring what has too many digits. */
export function fit(emitter: Emitter, value: Decimal, type: NumericType): readonly Code[] {
  const { parts, digits } = rescale(emitter, value, type.scale);
  if (digits > type.precision) deferBeyond(emitter, parts, type.precision);
  return type.precision <= MAX_NARROW_PRECISION ? [parts[0]] : halvesOf(parts);
}

export const computing =
  (operation: (emitter: Emitter, args: Decimal[], type: NumericType) => Decimal): Intrinsic =>
  (args, type) =>
  (emitter) =>
    fit(emitter, operation(emitter, args.map(decimalOf), type as NumericType), type as NumericType);
