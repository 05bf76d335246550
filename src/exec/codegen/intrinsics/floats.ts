import {
  add,
  and,
  ceil,
  type Code,
  constant,
  div,
  eq,
  floatAbs,
  floatNegate,
  floor,
  gt,
  isZero,
  lt,
  mul,
  ne,
  nearest,
  roundToFloat4,
  squareRoot,
  sub,
  toF64,
  truncate,
} from '../wasm/code.js';
import type { MATH_IMPORTS } from '../wasm/math-imports.js';
import { type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

export const isNotFinite = (value: Code): Code => isZero(lt(floatAbs(value), Infinity));

/** A result that is not finite may be an overflow, and a zero from operands that are not may be an underflow. */
const checked =
  (operation: (a: Code, b: Code) => Code, canUnderflow: boolean): Intrinsic =>
  (args, type) =>
  ({ f, deferIf }) => {
    const [a, b] = args.map((arg) => arg.parts[0]);
    const result = f.let(type.kind === 'float4' ? roundToFloat4(operation(a, b)) : operation(a, b));
    deferIf(isNotFinite(result));
    if (canUnderflow) deferIf(and(eq(result, 0), and(ne(a, 0), ne(b, 0))));
    return [result];
  };

const byDegree =
  (operation: typeof mul): Intrinsic =>
  ([angle], type) =>
    checked(operation, true)([angle, { type, parts: [constant('f64', Math.PI / 180)] }], type);

const exact =
  (operation: (a: Code) => Code): Intrinsic =>
  ([a]) =>
  () => [operation(a.parts[0])];

/** Calls JavaScript's own function, as the body does, so that the last bit is the same. Every error gives 0 or no finite number. */
const viaMath =
  (name: keyof typeof MATH_IMPORTS): Intrinsic =>
  (args) =>
  ({ f, deferIf }) => {
    const [base, ...rest] = args.map((arg) => arg.parts[0]);
    // The body has a more exact way for powers of ten.
    if (name === 'pow') deferIf(eq(base, 10));
    const result = f.let(f.call(name, 'f64', base, ...rest));
    deferIf(isNotFinite(result));
    if (name === 'pow' || name === 'exp') deferIf(and(eq(result, 0), ne(base, 0)));
    return [result];
  };

export const FLOAT_INTRINSICS: Intrinsics = {
  ...Object.fromEntries(
    ['float4', 'float8'].flatMap((t) => [
      [`+(${t},${t})`, checked(add, false)],
      [`-(${t},${t})`, checked(sub, false)],
      [`*(${t},${t})`, checked(mul, true)],
      [`/(${t},${t})`, checked(div, true)],
      [`-(${t})`, exact(floatNegate)],
      [`abs(${t})`, exact(floatAbs)],
    ]),
  ),
  'floor(float8)': exact(floor),
  ...synonyms('ceil ceiling', ['float8'], exact(ceil)),
  'trunc(float8)': exact(truncate),
  'round(float8)': exact(nearest),
  'sqrt(float8)': checked(squareRoot, false),
  'sign(float8)': exact((value) => toF64(sub(gt(value, 0), lt(value, 0)))),
  'isnan(float8)': exact((value) => ne(value, value)),
  'ln(float8)': viaMath('log'),
  'exp(float8)': viaMath('exp'),
  ...Object.fromEntries(
    (['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'cbrt'] as const).map((name) => [`${name}(float8)`, viaMath(name)]),
  ),
  'atan2(float8,float8)': viaMath('atan2'),
  'radians(float8)': byDegree(mul),
  'degrees(float8)': byDegree(div),
  ...synonyms('log log10', ['float8'], viaMath('log10')),
  ...synonyms('power pow ^', ['float8,float8'], viaMath('pow')),
};
