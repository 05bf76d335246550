import { commonNumeric } from '../../types/coercion.js';
import { divideRounded, fitNumeric, magnitude, pow10, rescale } from '../../types/numbers/decimal.js';
import { divisionByZero } from '../../types/errors.js';
import { checkFloat, FLOAT_KINDS } from '../../types/numbers/float.js';
import { checkInt2, checkInt4, checkInt8, INTEGER_KINDS } from '../../types/numbers/integer.js';
import { INT2, INT4, INT8, type NumericType } from '../../types/type.js';
import { define, family, firstArgumentType, type Overload, plain, TOTAL } from '../define.js';
import { additionType, onNumerics, productType, quotientType, remainderType } from './numeric-types.js';

type Operation<T> = (a: T, b: T) => T;

export function nonZero<T extends number | bigint>(divisor: T): T {
  if (divisor === 0 || divisor === 0n) throw divisionByZero();
  return divisor;
}

const onIntegers = (small: Operation<number>, big: Operation<bigint>): Overload[] => [
  plain(['int2', 'int2'], INT2, (a, b) => checkInt2(small(a, b))),
  plain(['int4', 'int4'], INT4, (a, b) => checkInt4(small(a, b))),
  plain(['int8', 'int8'], INT8, (a, b) => checkInt8(big(a, b))),
];

const onFloats = (operate: Operation<number>, mayBeZero: (a: number, b: number) => boolean = () => true): Overload[] =>
  FLOAT_KINDS.map((kind) =>
    plain([kind, kind], { kind }, (a: number, b: number) => {
      const result = kind === 'float4' ? Math.fround(operate(a, b)) : operate(a, b);
      return checkFloat(result, !Number.isFinite(a) || !Number.isFinite(b), mayBeZero(a, b));
    }),
  );

/** Brings both sides to one scale first. */
const onAligned = (rule: Operation<NumericType>, operate: Operation<bigint>): Overload =>
  onNumerics(2, rule, (type, left, right) => {
    const scale = Math.max(left, right);
    return (a, b) => fitNumeric(operate(rescale(a, left, scale), rescale(b, right, scale)), scale, type);
  });

const numericQuotient = onNumerics(2, quotientType, (type, left, right) => {
  const shift = type.scale + right - left;
  const [up, down] = [pow10(Math.max(shift, 0)), pow10(Math.max(-shift, 0))];
  return (a: bigint, b: bigint) => fitNumeric(divideRounded(a * up, nonZero(b) * down), type.scale, type);
});

const bigRemainder: Operation<bigint> = (a, b) => a % nonZero(b);
const bigPositiveRemainder: Operation<bigint> = (a, b) => (bigRemainder(a, b) < 0n ? ((a % b) + b) % b : a % b);

/** Operations on the sign, which can overflow for integers alone. */
const onSign = (small: (value: number) => number, big: (value: bigint) => bigint): Overload[] => [
  plain(['int2'], INT2, (value) => checkInt2(small(value))),
  plain(['int4'], INT4, (value) => checkInt4(small(value))),
  plain(['int8'], INT8, (value) => checkInt8(big(value))),
  plain(['numeric'], firstArgumentType, big, TOTAL),
  ...FLOAT_KINDS.map((kind) => plain([kind], { kind }, small, TOTAL)),
];

const bitwise = (operate: Operation<number>): Overload[] =>
  // JavaScript's bit operators take two bigints as well as two numbers.
  INTEGER_KINDS.map((kind) => plain([kind, kind], { kind }, operate, TOTAL));

const shifts = (small: Operation<number>, big: Operation<bigint>): Overload[] => [
  plain(['int2', 'int4'], INT2, (value, count) => (small(value, count) << 16) >> 16, TOTAL),
  plain(['int4', 'int4'], INT4, small, TOTAL),
  plain(['int8', 'int4'], INT8, (value, count) => BigInt.asIntN(64, big(value, BigInt(count & 63))), TOTAL),
];

// prettier-ignore
export const ARITHMETIC = family(
  'Arithmetic',
  define('+', 'Adds.', { '2 + 3': '5', '1.50 + 2.5': '4.00' },
    ...onIntegers((a, b) => a + b, (a, b) => a + b),
    onAligned(additionType, (a, b) => a + b),
    ...onFloats((a, b) => a + b)),
  define('-', 'Subtracts.', { '2 - 3': '-1' },
    ...onIntegers((a, b) => a - b, (a, b) => a - b),
    onAligned(additionType, (a, b) => a - b),
    ...onFloats((a, b) => a - b)),
  define('*', 'Multiplies.', { '2 * 3': '6', '1.5 * 1.5': '2.25' },
    ...onIntegers((a, b) => a * b, (a, b) => a * b),
    onNumerics(2, productType, (type, left, right) => (a: bigint, b: bigint) => fitNumeric(a * b, left + right, type)),
    ...onFloats((a, b) => a * b, (a, b) => a === 0 || b === 0)),
  define('/', 'Divides. Integers give an integer, cut toward zero.', { '7 / 2': '3', '7.0 / 2': '3.5000000000000000' },
    ...onIntegers((a, b) => Math.trunc(a / nonZero(b)), (a, b) => a / nonZero(b)),
    numericQuotient,
    ...onFloats((a, b) => (Number.isNaN(a) ? a : a / nonZero(b)), (a, b) => a === 0 || !Number.isFinite(b))),
  define('% mod', 'The remainder, with the sign of the dividend.', { '-7 % 3': '-1', 'mod(7.5, 2)': '1.5' },
    ...onIntegers((a, b) => a % nonZero(b), bigRemainder),
    onAligned(remainderType, bigRemainder)),
  define('pmod', "Spark's remainder, which is not negative for a positive divisor.", { 'pmod(-7, 3)': '2' },
    ...onIntegers((a, b) => (a % nonZero(b) < 0 ? ((a % b) + b) % b : a % b), bigPositiveRemainder),
    onAligned(commonNumeric, bigPositiveRemainder)),
  define('-', 'Negates.', { '-(2 + 3)': '-5' },
    ...onSign((value) => -value, (value) => -value)),
  define('+', 'The value itself.', { '+(2 - 3)': '-1' },
    ...[...INTEGER_KINDS, 'numeric' as const, ...FLOAT_KINDS].map((kind) =>
      plain([kind], firstArgumentType, (value) => value, TOTAL))),
  define('abs @', 'The absolute value.', { 'abs(-17.4)': '17.4' },
    ...onSign(Math.abs, magnitude)),
  define('&', 'Bitwise AND.', { '91 & 15': '11' }, ...bitwise((a, b) => a & b)),
  define('|', 'Bitwise OR.', { '32 | 3': '35' }, ...bitwise((a, b) => a | b)),
  define('#', 'Bitwise exclusive OR.', { '17 # 5': '20' }, ...bitwise((a, b) => a ^ b)),
  define('~', 'Bitwise NOT.', { '~1': '-2' },
    ...INTEGER_KINDS.map((kind) => plain([kind], { kind }, (value) => ~value, TOTAL))),
  define('<<', 'Shifts bits left.', { '1 << 4': '16' }, ...shifts((a, b) => a << b, (a, b) => a << b)),
  define('>>', 'Shifts bits right, keeping the sign.', { '-8 >> 2': '-2' }, ...shifts((a, b) => a >> b, (a, b) => a >> b)),
);
