import {
  add,
  and,
  ceil,
  type Code,
  div,
  eq,
  floatAbs,
  floatNegate,
  floor,
  isZero,
  lt,
  mul,
  ne,
  nearest,
  roundToFloat4,
  squareRoot,
  sub,
  truncate,
} from '../wasm/code.js';
import type { Intrinsic, Intrinsics } from './intrinsic.js';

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

const exact =
  (operation: (a: Code) => Code): Intrinsic =>
  ([a]) =>
  () => [operation(a.parts[0])];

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
  'ceil(float8)': exact(ceil),
  'trunc(float8)': exact(truncate),
  'round(float8)': exact(nearest),
  'sqrt(float8)': checked(squareRoot, false),
};
