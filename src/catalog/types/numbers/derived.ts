// Numeric types whose digits were worked out, where PostgreSQL has plain `numeric`, and what a table makes of them.
import { integerDigits } from './decimal.js';
import {
  FLEXIBLE_NUMERIC,
  innerTypes,
  isNested,
  MAX_NARROW_PRECISION,
  MAX_PRECISION,
  type NumericType,
  type SqlType,
  withInnerTypes,
} from '../type.js';

/** The scale of a constant, or of a cast to plain `numeric`, is `incidental`: it says nothing of later values. */
type Derivation = 'incidental' | 'computed';

/** Kept beside the types, since it makes no difference to a value, a plan or a stored column. */
const derivations = new WeakMap<NumericType, Derivation>();

export function derived(type: NumericType, derivation: Derivation): NumericType {
  derivations.set(type, derivation);
  return type;
}

export const derivationOf = (type: NumericType): Derivation | undefined => derivations.get(type);

export const isDeclared = (type: NumericType): boolean => !type.flexible && !type.undeclared && !derivations.has(type);

const fitsFlexible = (type: NumericType): boolean =>
  type.scale <= FLEXIBLE_NUMERIC.scale && integerDigits(type) <= integerDigits(FLEXIBLE_NUMERIC);

/** The type of a table's column that is made from values of this type. It holds them all, and has room for more. */
export function columnTypeFor(type: SqlType): SqlType {
  if (isNested(type)) return withInnerTypes(type, innerTypes(type).map(columnTypeFor));
  if (type.kind !== 'numeric' || !(type.undeclared ?? derivations.has(type))) return type;
  if ((type.flexible || derivations.get(type) === 'incidental') && fitsFlexible(type)) return FLEXIBLE_NUMERIC;
  const precision = type.precision <= MAX_NARROW_PRECISION ? MAX_NARROW_PRECISION : MAX_PRECISION;
  const { undeclared, ...stored } = type;
  return { ...stored, precision };
}

/** The type of a view's column, which says in its plain data that its digits were worked out. */
export function viewColumnTypeFor(type: SqlType): SqlType {
  if (isNested(type)) return withInnerTypes(type, innerTypes(type).map(viewColumnTypeFor));
  return type.kind === 'numeric' && derivations.has(type) ? { ...type, undeclared: true } : type;
}
