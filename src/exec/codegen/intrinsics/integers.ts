import type { SqlType } from '../../../catalog/types/type.js';
import {
  add,
  and,
  type Code,
  constant,
  div,
  gtU,
  leadingZeros,
  lt,
  ltU,
  mul,
  or,
  rem,
  select,
  shl,
  shr,
  sub,
  toI32,
  toI64,
  xor,
} from '../wasm/code.js';
import { always, type Emitter, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

/** Takes an i64 to an integer type, deferring what does not fit. */
export function narrowInteger({ f, deferIf }: Emitter, value: Code, { kind }: SqlType): Code {
  if (kind === 'int8') return value;
  const half = kind === 'int2' ? 2 ** 15 : 2 ** 31;
  const held = f.let(value);
  deferIf(gtU(add(held, half), 2 * half - 1));
  return toI32(held);
}

export const additionOverflows = (a: Code, b: Code, sum: Code): Code => lt(and(xor(a, sum), xor(b, sum)), 0);

/** False only when the product of two i64 values is sure to fit one. */
export const productMayOverflow = (a: Code, b: Code): Code =>
  lt(add(leadingZeros(xor(a, shr(a, 63))), leadingZeros(xor(b, shr(b, 63)))), 66);

/** The small types compute in 64 bits and check the range; int8 has a test of its own. */
const checked =
  (operation: (a: Code, b: Code) => Code, overflows: (a: Code, b: Code, result: Code) => Code): Intrinsic =>
  (args, type) =>
  (emitter) => {
    const [a, b] = (args.length === 1 ? [constant('i64', 0), args[0].parts[0]] : args.map((arg) => arg.parts[0])).map(
      toI64,
    );
    const result = emitter.f.let(operation(a, b));
    if (type.kind === 'int8') emitter.deferIf(overflows(a, b, result));
    return [narrowInteger(emitter, result, type)];
  };

/** Divisors 0 and -1 are the two that can fail. */
const dividing =
  (operation: (a: Code, b: Code) => Code): Intrinsic =>
  ([a, b]) =>
  ({ deferIf }) => {
    deferIf(ltU(add(b.parts[0], 1), 2));
    return [operation(a.parts[0], b.parts[0])];
  };

const bitwise =
  (operation: (a: Code, b: Code) => Code): Intrinsic =>
  ([a, b]) =>
  () => [operation(a.parts[0], b.parts[0])];

const subtract = checked(sub, (a, b, result) => lt(and(xor(a, b), xor(a, result)), 0));
const absolute = checked(
  (zero, value) => select(lt(value, 0), sub(zero, value), value),
  (_zero, _value, result) => lt(result, 0),
);

/** The count wraps at the width, here as in the body. */
const shifting = (operation: (a: Code, b: Code) => Code): Intrinsic =>
  always((_, value, count) => operation(value, value.type === 'i64' ? toI64(count) : count));

const SHIFTS = {
  ...synonyms('<<', ['int4,int4', 'int8,int4'], shifting(shl)),
  ...synonyms('>>', ['int4,int4', 'int8,int4'], shifting(shr)),
};

const FOR_EACH_SIZE: Intrinsics = Object.fromEntries(
  ['int2', 'int4', 'int8'].flatMap((t) => [
    [`+(${t},${t})`, checked(add, additionOverflows)],
    [`-(${t},${t})`, subtract],
    [`*(${t},${t})`, checked(mul, productMayOverflow)],
    [`/(${t},${t})`, dividing(div)],
    [`%(${t},${t})`, dividing(rem)],
    [`mod(${t},${t})`, dividing(rem)],
    [`&(${t},${t})`, bitwise(and)],
    [`|(${t},${t})`, bitwise(or)],
    [`#(${t},${t})`, bitwise(xor)],
    [`-(${t})`, subtract],
    [`abs(${t})`, absolute],
  ]),
);

export const INTEGER_INTRINSICS: Intrinsics = { ...FOR_EACH_SIZE, ...SHIFTS };
