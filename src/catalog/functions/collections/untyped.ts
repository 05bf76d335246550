// `array()` and `map()` hold nothing to take a type from. They hold text unless they meet another of their kind.
import { commonType } from '../../types/coercion.js';
import { arrayOf, mapOf, type SqlType, TEXT, UNKNOWN } from '../../types/type.js';

/** Told from other collections of text by identity, so that no special type outlives binding. */
export const UNTYPED_ARRAY = arrayOf(TEXT);
export const UNTYPED_MAP = mapOf(TEXT, TEXT);

export const isUntyped = (type: SqlType): boolean => type === UNTYPED_ARRAY || type === UNTYPED_MAP;

/** `unknown` where any type will do. */
export const elementTypeOf = (type: SqlType): SqlType =>
  type.kind === 'array' && !isUntyped(type) ? type.element : UNKNOWN;

export function matchTypes(a: SqlType, b: SqlType): SqlType | undefined {
  if (a.kind === b.kind && isUntyped(a)) return b;
  return a.kind === b.kind && isUntyped(b) ? a : commonType(a, b);
}
