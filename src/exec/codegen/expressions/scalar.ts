import { type Storage, storageOf } from '../../../catalog/types/storage.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';
import {
  add,
  and,
  type Code,
  constant,
  load,
  type MemoryType,
  type Operand,
  or,
  select,
  shl,
  shrU,
  sub,
  toI32,
  toI64,
  type ValueType,
} from '../wasm/code.js';
import type { FunctionBuilder, Local } from '../wasm/function-builder.js';

/** One SQL value in generated code. Its parts are locals or constants, so they are cheap to use twice. */
export interface Scalar<Part extends Code = Code> {
  readonly type: SqlType;
  /** One part, or the low and the high half of a 16-byte value. */
  readonly parts: readonly Part[];
  /** 1 or 0. Absent when the value cannot be NULL. */
  readonly valid?: Part;
  /** The value, when it is a literal. */
  readonly known?: Present;
}

const PARTS: Record<Storage, readonly MemoryType[]> = {
  i8: ['u8'],
  i32: ['i32'],
  i64: ['i64'],
  f64: ['f64'],
  slice: ['i64'],
  i128: ['i64', 'i64'],
  interval: ['i64', 'i64'],
};

export const ZERO = constant('i32', 0);
export const ONE = constant('i32', 1);

export const partTypes = (type: SqlType): ValueType[] =>
  PARTS[storageOf(type)].map((part) => (part === 'u8' ? 'i32' : part));

export const sliceStart = (slice: Code): Code => toI32(slice);
export const sliceLength = (slice: Code): Code => toI32(shrU(slice, 32));
export const sliceEnd = (slice: Code): Code => add(sliceStart(slice), sliceLength(slice));
/** Computes `start` twice. */
export const sliceBetween = (start: Code, end: Code): Code => or(toI64(start), shl(toI64(sub(end, start)), 32));

export function loadScalar(f: FunctionBuilder, type: SqlType, address: Operand, offset = 0): Scalar {
  return { type, parts: PARTS[storageOf(type)].map((part, i) => f.let(load(part, address, offset + 8 * i))) };
}

export function storeScalar(f: FunctionBuilder, { type, parts }: Scalar, address: Operand, offset = 0): void {
  PARTS[storageOf(type)].forEach((part, i) => f.store(part, address, offset + 8 * i, parts[i]));
}

export function variable(f: FunctionBuilder, type: SqlType, nullable: boolean): Scalar<Local> {
  return { type, parts: partTypes(type).map((part) => f.local(part)), valid: nullable ? f.local('i32') : undefined };
}

export function assign(f: FunctionBuilder, target: Scalar<Local>, source: Scalar): void {
  target.parts.forEach((part, i) => f.set(part, source.parts[i]));
  if (target.valid) f.set(target.valid, source.valid ?? ONE);
}

/** With no branch. */
export function assignIf(f: FunctionBuilder, condition: Code, target: Scalar<Local>, source: Scalar): void {
  target.parts.forEach((part, i) => f.set(part, select(condition, source.parts[i], part)));
  if (target.valid) f.set(target.valid, select(condition, source.valid ?? ONE, target.valid));
}

/** Undefined when none can be NULL. */
export function allValid(scalars: readonly Scalar[]): Code | undefined {
  const flags = scalars.flatMap((scalar) => scalar.valid ?? []);
  return flags.length > 0 ? flags.reduce((all, flag) => and(all, flag)) : undefined;
}

export function when(f: FunctionBuilder, condition: Code | undefined, body: () => void): void {
  if (condition) f.if(condition, body);
  else body();
}
