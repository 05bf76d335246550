import { matchTypes } from '../../../catalog/functions/collections/untyped.js';
import { caster } from '../../../catalog/types/casts.js';
import { commonType } from '../../../catalog/types/coercion.js';
import { storageOf } from '../../../catalog/types/storage.js';
import { readsAsText } from '../../../catalog/types/system/casts.js';
import { isOid, isOrdered, isReference, OID } from '../../../catalog/types/system/types.js';
import {
  containsKind,
  FLOAT8,
  INTERVAL,
  isComparable,
  isFloat,
  isInteger,
  sameType,
  type SqlType,
  TEXT,
} from '../../../catalog/types/type.js';
import { compareValues } from '../../../catalog/types/value.js';
import { type Expr, literal } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import { adopt, asNumeric, attempt, convert, isConstant, isUnknown, typeNameOf, valueOf } from './coerce.js';
import { hasSeconds } from '../../../catalog/types/time/time-precision.js';

/** Maps with the same entries may hold them in another order. */
const canBeCompared = (type: SqlType): boolean => isComparable(type) && !containsKind(type, 'map');

/** For the keys of grouping and sorting. */
export function checkComparable(binding: Binding, key: Expr, need: 'equality' | 'ordering'): void {
  if (need === 'ordering' && !isOrdered(key.type)) throw binding.refusal(`ordering by type ${typeNameOf(key)}`, key);
  if (canBeCompared(key.type)) return;
  throw binding.error('42883', `could not identify an ${need} operator for type ${typeNameOf(key)}`, key);
}

const isTimeAndInterval = (...sides: Expr[]): boolean =>
  ['time', 'interval'].every((kind) => sides.some(({ type }) => type.kind === kind));

const isExactNumber = (type: SqlType): boolean => (isInteger(type) && !type.alias) || type.kind === 'numeric';

/** Whether the cast to the wider type keeps different values different, and in their order. */
const widensExactly = (narrow: SqlType, wide: SqlType): boolean =>
  isExactNumber(narrow) ? isExactNumber(wide) : narrow.kind === 'date' || narrow.kind === 'float4';

/** The constant in the other side's type, if it fits exactly. A column that is not cast can prune files. */
function fitted(binding: Binding, constant: Expr, type: SqlType, common: SqlType): Expr | undefined {
  if (!widensExactly(type, common) || !isConstant(constant)) return undefined;
  const { environment } = binding;
  return attempt(() => {
    const value = valueOf(binding, convert(binding, constant, common));
    const narrowed = value === null ? null : caster(common, type, 'explicit', environment)(value);
    if (value === null || narrowed === null) return literal(null, type);
    const restored = caster(type, common, 'explicit', environment)(narrowed);
    return restored !== null && compareValues(restored, value) === 0 ? literal(narrowed, type) : undefined;
  });
}

/** The text types share a storage. Only `bpchar` against `varchar` needs a cast, to drop trailing spaces. */
function alignText(binding: Binding, expr: Expr, other: Expr): Expr {
  const dropsSpaces = expr.type.kind === 'varchar' && other.type.kind === 'bpchar';
  return dropsSpaces ? convert(binding, expr, { kind: 'bpchar' }) : expr;
}

function alignNumerics(binding: Binding, sides: readonly Expr[]): [Expr, Expr] {
  const [left, right] = sides.map((side) => asNumeric(binding, side));
  const common = commonType(left.type, right.type) as SqlType;
  const isAligned = ({ type }: Expr): boolean =>
    type.kind === 'numeric' &&
    common.kind === 'numeric' &&
    type.scale === common.scale &&
    storageOf(type) === storageOf(common);
  const aligned = (side: Expr, original: Expr): Expr => (isAligned(side) ? side : convert(binding, original, common));
  return [aligned(left, sides[0]), aligned(right, sides[1])];
}

/** PostgreSQL compares `reg*` values as OIDs, so that is what a parameter beside one is. A literal may be a name. */
const adoptBeside = (binding: Binding, expr: Expr, other: SqlType): Expr =>
  adopt(binding, expr, isReference(other) && binding.parameters.isUndecided(expr) ? OID : other);

/** An `xid` equals an integer, though no cast leads from one to the other. */
const isXidAndInteger = (a: Expr, b: Expr): boolean => a.type.alias === 'xid' && b.type.kind === 'int4';

/** Casts two operands so that they can be compared. Undefined when their types cannot be. */
export function alignOperands(binding: Binding, first: Expr, second: Expr): [Expr, Expr] | undefined {
  const left = adoptBeside(binding, first, isUnknown(second) ? TEXT : second.type);
  const right = adoptBeside(binding, second, left.type);
  if (!canBeCompared(left.type) || !canBeCompared(right.type)) return undefined;
  if (sameType(left.type, right.type) || (isOid(left.type) && isOid(right.type))) return [left, right];
  // A cast that only drops a precision would hide a column from its files' bounds.
  if (left.type.kind === right.type.kind && hasSeconds(left.type.kind)) return [left, right];
  if (isXidAndInteger(left, right)) return [left, convert(binding, right, OID)];
  if (readsAsText(left.type) && readsAsText(right.type)) {
    return [alignText(binding, left, right), alignText(binding, right, left)];
  }
  const wider = matchTypes(left.type, right.type) ?? (isTimeAndInterval(left, right) ? INTERVAL : undefined);
  if (!wider) return undefined;
  // PostgreSQL has no operators between real and the exact types, so both sides become double precision.
  const common = isFloat(wider) ? FLOAT8 : wider;

  const fittedRight = fitted(binding, right, left.type, common);
  if (fittedRight) return [left, fittedRight];
  const fittedLeft = fitted(binding, left, right.type, common);
  if (fittedLeft) return [fittedLeft, right];
  if (common.kind === 'numeric') return alignNumerics(binding, [left, right]);
  return [convert(binding, left, common), convert(binding, right, common)];
}
