import { encodeNested } from '../../../catalog/types/nested/codec.js';
import { storageOf, widthOf } from '../../../catalog/types/storage.js';
import { isNested, isText, type SqlType } from '../../../catalog/types/type.js';
import { compareValues, type Interval, type Present, type Value } from '../../../catalog/types/value.js';
import { valueWriter, viewsOf } from '../../memory/values.js';
import { equal, hash, less } from './compare.js';
import { isAmongIntegers } from './integer-list.js';
import type { KernelBuilder } from '../kernel-builder.js';
import { loadScalar, partTypes, type Scalar, when } from './scalar.js';
import {
  add,
  and,
  type Code,
  constant,
  gt,
  isZero,
  load,
  mul,
  ne,
  or,
  select,
  shl,
  shrU,
  sub,
  toI32,
  toI64,
} from '../wasm/code.js';
import type { Label } from '../wasm/function-builder.js';

/** Up to here, testing each value beats a search. */
const SHORT_LIST = 8;

export const wideConstant = (value: bigint): Code[] => [constant('i64', value), constant('i64', value >> 64n)];

const sliceContent = (value: Present, type: SqlType): string | Uint8Array =>
  isNested(type) ? encodeNested(value, type) : (value as string | Uint8Array);

/** A slice that counts from the start of the constants. */
function relativeSlice(k: KernelBuilder, value: string | Uint8Array): bigint {
  const bytes = Buffer.from(value);
  return BigInt(k.addConstant(bytes)) | (BigInt(bytes.length) << 32n);
}

export const textConstant = (k: KernelBuilder, value: string | Uint8Array): Code =>
  k.f.hoist(add(toI64(k.constantsAddress), relativeSlice(k, value)));

function literalParts(k: KernelBuilder, value: Present, type: SqlType, number: typeof constant): Code[] {
  switch (storageOf(type)) {
    case 'slice':
      return [textConstant(k, sliceContent(value, type))];
    case 'i128':
      return [number('i64', value as bigint), number('i64', (value as bigint) >> 64n)];
    case 'interval': {
      const { months, days, micros } = value as Interval;
      return [number('i64', micros), number('i64', (BigInt(months) << 32n) | BigInt(days >>> 0))];
    }
    default:
      return [number(partTypes(type)[0], typeof value === 'boolean' ? Number(value) : (value as number | bigint))];
  }
}

/**
 * A number is loaded from the constants, so that queries that differ only in it share a module.
 * With `isInCode` it is written into the code instead, where V8 can simplify arithmetic on it.
 */
export function literalScalar(k: KernelBuilder, value: Value, type: SqlType, isInCode = false): Scalar {
  const number: typeof constant =
    isInCode || typeof value === 'boolean' ? constant : (part, each) => k.parameter(part, each);
  if (value !== null) return { type, parts: literalParts(k, value, type, number), known: value };
  return { type, parts: partTypes(type).map((part) => constant(part, 0)), valid: constant('i32', 0) };
}

/** Lays the values out among the constants, and returns code that reads one by its index. */
function constantTable(k: KernelBuilder, values: readonly Present[], type: SqlType): (index: Code) => Scalar {
  const width = widthOf(type);
  const isSlice = storageOf(type) === 'slice';
  const views = viewsOf(new ArrayBuffer(Math.ceil((values.length * width) / 8) * 8));
  const write = valueWriter(views, isSlice ? { kind: 'int8' } : type, () => 0);
  values.forEach((value, i) => write(i * width, isSlice ? relativeSlice(k, value as string | Uint8Array) : value));
  const offset = k.addConstant(views.bytes);
  return (index) => {
    const entry = loadScalar(k.f, type, add(k.constantsAddress, mul(index, width)), offset);
    return isSlice ? { type, parts: [k.f.let(add(entry.parts[0], toI64(k.constantsAddress)))] } : entry;
  };
}

/** Looks the value up in a hash table of the entries' numbers, which the first row fills. */
function isInTable(k: KernelBuilder, scalar: Scalar, entryAt: (index: Code) => Scalar, count: number): Code {
  const { f } = k;
  const bits = Math.ceil(Math.log2(4 * count));
  const table = k.scratch(8 + (4 << bits));
  const slot = f.local('i32');
  const entry = f.local('i32');
  const probe = (value: Scalar, onTaken: (end: Label) => void): void => {
    f.set(slot, toI32(shrU(hash(f, [{ ...value, valid: undefined }]), 64 - bits)));
    f.block((end) =>
      f.loop((again) => {
        f.set(entry, load('i32', add(table, shl(slot, 2)), 8));
        f.branchIf(isZero(entry), end);
        onTaken(end);
        f.set(slot, and(add(slot, 1), (1 << bits) - 1));
        f.branch(again);
      }),
    );
  };
  f.if(isZero(load('i32', table)), () => {
    f.repeat(constant('i32', count), (index) => {
      probe(entryAt(index), () => {});
      f.store('i32', add(table, shl(slot, 2)), 8, add(index, 1));
    });
    f.store('i32', table, 0, 1);
  });
  f.set(entry, 0);
  when(f, scalar.valid, () => probe(scalar, (end) => f.branchIf(equal(f, scalar, entryAt(sub(entry, 1))), end)));
  return ne(entry, 0);
}

export function isAmong(k: KernelBuilder, scalar: Scalar, values: readonly Present[]): Code {
  const { f } = k;
  if (values.length <= SHORT_LIST) {
    const tests = values.map((value) => equal(f, scalar, literalScalar(k, value, scalar.type)));
    return tests.reduce((any, test) => or(any, test), constant('i32', 0));
  }
  if (isText(scalar.type)) {
    const distinct = [...new Set(values)];
    return isInTable(k, scalar, constantTable(k, distinct, scalar.type), distinct.length);
  }
  const storage = storageOf(scalar.type);
  const search = (): Code => isInSortedList(k, scalar, values);
  if (storage !== 'i32' && storage !== 'i64') return search();
  return isAmongIntegers(
    k,
    toI64(scalar.parts[0]),
    values.map((value) => BigInt(value as number | bigint)),
    search,
  );
}

function isInSortedList(k: KernelBuilder, scalar: Scalar, values: readonly Present[]): Code {
  const { f } = k;
  const stored = isNested(scalar.type) ? values.map((value) => encodeNested(value, scalar.type)) : values;
  const entryAt = constantTable(k, stored.toSorted(compareValues), scalar.type);
  const first = f.let(constant('i32', 0));
  const count = f.let(constant('i32', values.length));
  f.loop((again) => {
    const half = f.let(shrU(count, 1));
    f.set(first, select(less(f, scalar, entryAt(add(first, half))), first, add(first, half)));
    f.set(count, sub(count, half));
    f.branchIf(gt(count, 1), again);
  });
  return equal(f, scalar, entryAt(first));
}
