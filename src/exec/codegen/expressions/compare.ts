// Equality, order and hashing of values that are not NULL. The three must agree with each other and with core/order/order.ts.
import { storageOf } from '../../../catalog/types/storage.js';
import { ONE, type Scalar, sliceLength, sliceStart } from './scalar.js';
import {
  add,
  and,
  type Code,
  constant,
  eq,
  floatBits,
  gtU,
  isZero,
  load,
  lt,
  ltU,
  mul,
  ne,
  or,
  select,
  shl,
  shrU,
  sub,
  toI64,
  xor,
} from '../wasm/code.js';
import type { FunctionBuilder } from '../wasm/function-builder.js';

const isNaN = (value: Code): Code => ne(value, value);

/** A text of at most 8 bytes, as a number. Two shifts, because one of 64 would shift nothing. */
function shortText(start: Code, length: Code): Code {
  const half = toI64(shl(length, 2));
  return and(load('i64', start), sub(shl(shl(constant('i64', 1), half), half), 1));
}

/** An interval becomes two halves that order like a 128-bit integer. */
function comparable(f: FunctionBuilder, { type, parts }: Scalar): readonly Code[] {
  if (type.kind !== 'interval') return parts;
  return [f.let(f.call('intervalRest', 'i64', parts[0])), f.let(f.call('intervalDays', 'i64', ...parts))];
}

export const wideLess = ([aLow, aHigh]: readonly Code[], [bLow, bHigh]: readonly Code[]): Code =>
  or(lt(aHigh, bHigh), and(eq(aHigh, bHigh), ltU(aLow, bLow)));

function equalText(f: FunctionBuilder, a: Code, b: Code): Code {
  const result = f.let(eq(a, b));
  const length = f.let(sliceLength(a));
  f.if(and(isZero(result), eq(length, sliceLength(b))), () =>
    f.if(
      gtU(length, 8),
      () => f.set(result, f.call('equalBytes', 'i32', sliceStart(a), sliceStart(b), length)),
      () => f.set(result, eq(shortText(sliceStart(a), length), shortText(sliceStart(b), length))),
    ),
  );
  return result;
}

export function equal(f: FunctionBuilder, a: Scalar, b: Scalar): Code {
  if (a.known !== undefined && b.known === undefined) return equal(f, b, a);
  const [x, y] = [comparable(f, a), comparable(f, b)];
  switch (storageOf(a.type)) {
    case 'slice': {
      const length = typeof b.known === 'string' ? Buffer.byteLength(b.known) : Infinity;
      if (length > 8) return equalText(f, x[0], y[0]);
      const mask = (1n << BigInt(8 * length)) - 1n;
      const expected = f.hoist(and(load('i64', sliceStart(y[0])), mask));
      return and(eq(sliceLength(x[0]), length), eq(and(load('i64', sliceStart(x[0])), mask), expected));
    }
    case 'f64':
      return or(eq(x[0], y[0]), and(isNaN(x[0]), isNaN(y[0])));
    default:
      return x.map((part, i) => eq(part, y[i])).reduce((all, same) => and(all, same));
  }
}

export function less(f: FunctionBuilder, a: Scalar, b: Scalar): Code {
  const [x, y] = [comparable(f, a), comparable(f, b)];
  switch (storageOf(a.type)) {
    case 'slice':
      return lt(f.call('compareText', 'i32', x[0], y[0]), 0);
    case 'f64':
      return or(lt(x[0], y[0]), and(isNaN(y[0]), eq(x[0], x[0])));
    default:
      return x.length === 2 ? wideLess(x, y) : lt(x[0], y[0]);
  }
}

/** IS NOT DISTINCT FROM. */
export function same(f: FunctionBuilder, a: Scalar, b: Scalar): Code {
  const equalValues = equal(f, a, b);
  if (!a.valid && !b.valid) return equalValues;
  return and(eq(a.valid ?? ONE, b.valid ?? ONE), or(equalValues, isZero(a.valid ?? ONE)));
}

function wordsToHash(f: FunctionBuilder, scalar: Scalar): readonly Code[] {
  const [value] = scalar.parts;
  switch (storageOf(scalar.type)) {
    case 'slice': {
      const word = f.local('i64');
      const length = f.let(sliceLength(value));
      f.if(
        gtU(length, 8),
        () => f.set(word, f.call('hashLongText', 'i64', sliceStart(value), length)),
        () => f.set(word, shortText(sliceStart(value), length)),
      );
      return [word];
    }
    case 'f64':
      return [select(eq(value, value), floatBits(add(value, 0)), 1)];
    default:
      return comparable(f, scalar).map(toI64);
  }
}

/** A 64-bit hash whose high half is well mixed. Here values may be NULL. */
export function hash(f: FunctionBuilder, scalars: readonly Scalar[]): Code {
  const state = f.let(constant('i64', 0));
  for (const scalar of scalars) {
    for (const word of wordsToHash(f, scalar)) {
      f.set(state, mul(xor(state, scalar.valid ? select(scalar.valid, word, 0x5bd1e995) : word), 0x9e3779b97f4a7c15n));
      f.set(state, xor(state, shrU(state, 32)));
    }
  }
  return mul(state, 0xd6e8feb86659fd93n);
}
