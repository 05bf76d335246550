// The precision and scale of results, and the shorthand for overloads on numerics.
import { numericFor, numericWith } from '../../types/coercion.js';
import { integerDigits } from '../../types/numbers/decimal.js';
import { FLEXIBLE_NUMERIC, MAX_PRECISION, type NumericType } from '../../types/type.js';
import { type Overload, sited } from '../define.js';
import type { Argument, Body } from '../definition.js';

const USUAL_SCALE = 16;
const LEAST_QUOTIENT_SCALE = 6;
const MAX_EXACT_PRODUCT_SCALE = 18;

export const additionType = (a: NumericType, b: NumericType): NumericType =>
  numericWith(Math.max(integerDigits(a), integerDigits(b)) + 1, Math.max(a.scale, b.scale), a.flexible ?? b.flexible);

export function productType(a: NumericType, b: NumericType): NumericType {
  const digits = integerDigits(a) + integerDigits(b);
  const exact = a.scale + b.scale;
  const flexible = a.flexible ?? b.flexible;
  const room = flexible || exact > MAX_EXACT_PRODUCT_SCALE ? Math.max(MAX_PRECISION - digits, USUAL_SCALE) : exact;
  return numericWith(digits, Math.min(exact, room), flexible);
}

/** For a result that has no exact scale: 16 decimals where its digits allow, and those of its source if they fit. */
export function inexactType(digits: number, source: NumericType): NumericType {
  if (source.flexible) return FLEXIBLE_NUMERIC;
  const room = MAX_PRECISION - digits;
  const scale = Math.max(LEAST_QUOTIENT_SCALE, Math.min(room, USUAL_SCALE));
  return numericWith(digits, source.scale <= room ? Math.max(scale, source.scale) : scale);
}

/** A divisor with many decimals is nearly always a quotient itself and far from tiny, so not all of them cost room. */
export function quotientType(a: NumericType, b: NumericType): NumericType {
  if (a.flexible ?? b.flexible) return FLEXIBLE_NUMERIC;
  const { scale } = inexactType(integerDigits(a) + Math.min(b.scale, LEAST_QUOTIENT_SCALE), a);
  return numericWith(integerDigits(a) + b.scale, scale);
}

export const remainderType = (a: NumericType, b: NumericType): NumericType =>
  numericWith(Math.min(integerDigits(a), integerDigits(b)), Math.max(a.scale, b.scale), a.flexible ?? b.flexible);

export const fromNumerics =
  (rule: (...types: NumericType[]) => NumericType) =>
  (args: readonly Argument[]): NumericType =>
    rule(...args.map(({ type }) => numericFor(type)));

/** An overload from numerics to a numeric. Its body is given the result's type and the arguments' scales. */
export const onNumerics = (
  count: number,
  rule: (...types: NumericType[]) => NumericType,
  body: (result: NumericType, ...scales: number[]) => Body,
  traits?: Parameters<typeof sited>[3],
): Overload =>
  sited(
    Array<'numeric'>(count).fill('numeric'),
    fromNumerics(rule),
    ({ type, argTypes }) => body(numericFor(type), ...argTypes.map((argType) => numericFor(argType).scale)),
    traits,
  );
