// What the families share: the parts of nested types, and equality and order among elements.
import { SqlError } from '../../errors.js';
import { type ArrayType, arrayOf, isPlainArray, type MapType, type SqlType } from '../../types/type.js';
import { compareValues, type Interval, intervalSpan, type Value } from '../../types/value.js';
import type { Argument } from '../definition.js';

export type List = readonly Value[];
export type Entry = readonly [key: Value, value: Value];

export const elementOf = (type: SqlType): SqlType => (type as ArrayType).element;
export const firstElementType = ([first]: readonly Argument[]): SqlType => elementOf(first.type);
export const arrayOfFirst = ([first]: readonly Argument[]): SqlType => arrayOf(first.type);
export const lastArgumentType = (args: readonly Argument[]): SqlType => args[args.length - 1].type;

export const undeterminedType = (): SqlError =>
  new SqlError('42804', 'could not determine polymorphic type because input has type unknown');

export function mapTypeOf(type: SqlType): MapType {
  if (type.kind !== 'map') throw undeterminedType();
  return type;
}

/** The elements of all dimensions, as PostgreSQL sees an array. */
export const leavesOf = (array: List, type: SqlType): List =>
  isPlainArray(elementOf(type)) ? array.flatMap((inner) => leavesOf((inner ?? []) as List, elementOf(type))) : array;

/** Equal, for a Set or a Map, exactly when two values of one type are not distinct. */
export function identityOf(value: Value): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString('latin1');
  if (!Array.isArray(value)) return intervalSpan(value as Interval);
  const parts = value.map((item: Value) => (item === null ? null : String(identityOf(item))));
  return parts.map((part) => (part === null ? '-' : `${part.length}:${part}`)).join('');
}

export const identitiesOf = (values: List): Set<unknown> => new Set(values.map(identityOf));

export function distinct(values: List): List {
  const seen = new Set<unknown>();
  return values.filter((value) => seen.size < seen.add(identityOf(value)).size);
}

export const nullsLast = (a: Value, b: Value): number =>
  a === null || b === null ? Number(a === null) - Number(b === null) : compareValues(a, b);

export const isSame = (a: Value, b: Value): boolean => a === b || nullsLast(a, b) === 0;
