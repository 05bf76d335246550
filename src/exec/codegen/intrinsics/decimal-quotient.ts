import { MAX_PRECISION } from '../../../catalog/types/type.js';
import { add, and, type Code, div, gtU, isZero, mul, or, shl, shr, sub, xor } from '../wasm/code.js';
import type { FunctionBuilder } from '../wasm/function-builder.js';
import { addWide, type Decimal, divide, exceeds64Bits, halvesOf, powerOfTen, rescale } from './decimal.js';
import { estimatedQuotient } from './estimates.js';
import type { Emitter } from './intrinsic.js';

/** Half of these decimals make a factor below 2^31. */
const MAX_SHIFT = 18;

const exceeds = ({ parts }: Decimal, bound: bigint): Code =>
  or(exceeds64Bits(parts), gtU(add(parts[0], bound), 2n * bound));

const withSignOf = (value: Code, signed: Code): Code => sub(xor(value, shr(signed, 63)), shr(signed, 63));

/** `a * first * second / b` as a long division in two steps, each within 64 bits. Rounds half away from zero. */
function inTwoSteps(f: FunctionBuilder, a: Code, b: Code, first: bigint, second: bigint): Code[] {
  const leading = f.let(div(mul(a, first), b));
  const rest = f.let(mul(sub(mul(a, first), mul(leading, b)), second));
  const trailing = div(add(rest, withSignOf(shr(withSignOf(b, b), 1), a)), b);
  const upper = f.let(mul(shr(leading, 32), second));
  const lower = f.let(add(mul(and(leading, 2n ** 32n - 1n), second), trailing));
  return addWide(f, [f.let(shl(upper, 32)), shr(upper, 32)], [lower]);
}

/** For a `scale` that asks for more decimals than the two give. Small operands need no 128-bit division. */
export function scaledQuotient(emitter: Emitter, a: Decimal, b: Decimal, scale: number): Decimal {
  const { f } = emitter;
  const shift = scale + b.scale - a.scale;
  const parts = [f.local('i64'), f.local('i64')];
  const keep = (result: readonly Code[]): void => parts.forEach((part, i) => f.set(part, result[i]));
  const inGeneral = (): void =>
    f.if(
      exceeds64Bits(b.parts),
      () => keep(estimatedQuotient(emitter, a, b, scale).parts),
      () => keep(halvesOf(divide(emitter, rescale(emitter, a, scale + b.scale), b).parts)),
    );
  if (shift > MAX_SHIFT) inGeneral();
  else {
    const [first, second] = [powerOfTen(shift >> 1), powerOfTen(shift - (shift >> 1))];
    f.if(or(isZero(b.parts[0]), or(exceeds(a, 2n ** 62n / first), exceeds(b, 2n ** 62n / second))), inGeneral, () =>
      keep(inTwoSteps(f, a.parts[0], b.parts[0], first, second)),
    );
  }
  return { parts, digits: Math.min(a.digits + shift, MAX_PRECISION), scale };
}
