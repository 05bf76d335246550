import { SqlError } from '../../../catalog/errors.js';
import { type CastContext, castContext, caster } from '../../../catalog/types/casts.js';
import { numericFor, parseNumericLiteral } from '../../../catalog/types/coercion.js';
import { bareTypeName, typeName } from '../../../catalog/types/names.js';
import {
  BOOLEAN,
  isInteger,
  isNested,
  isPlainArray,
  numeric,
  sameType,
  type SqlType,
  TEXT,
  travelsAsJson,
} from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { evaluate } from '../../logical/evaluate.js';
import { argsOf, cast, type CastMode, type Expr, type Literal, literal, someExpr } from '../../logical/expr.js';
import { isVolatile } from '../../logical/properties.js';
import type { Binding } from '../binding.js';
import { readLiteral } from '../read-literal.js';
import { isUntyped, matchTypes } from '../../../catalog/functions/collections/untyped.js';
import { beforeSparkCast } from '../spark/casts.js';

export const isUnknown = (expr: Expr): boolean => expr.type.kind === 'unknown';

/** Unlike PostgreSQL it shows every dimension, since they decide what fits. */
export const typeNameOf = ({ type }: { readonly type: SqlType }): string =>
  isPlainArray(type) && !travelsAsJson(type) ? `${typeNameOf({ type: type.element })}[]` : bareTypeName(type);

const isNullConstant = (expr: Expr): boolean => expr.kind === 'literal' && expr.value === null;

export const isConstant = (expr: Expr): boolean =>
  !someExpr(expr, ({ kind }) => kind === 'column' || kind === 'subquery') && !isVolatile(expr);

export const valueOf = (binding: Binding, constant: Expr): Value =>
  constant.kind === 'literal' ? constant.value : evaluate(constant, binding.environment);

/** Undefined when the work raises an SQL error. */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

/** A literal in place of a node whose arguments are literals, unless computing it fails. */
export function folded(binding: Binding, expr: Expr): Expr {
  if (!argsOf(expr).every(({ kind }) => kind === 'literal') || !isConstant(expr)) return expr;
  return attempt(() => literal(valueOf(binding, expr), expr.type)) ?? expr;
}

/** Reads an `unknown` literal or parameter as the kind of `type`, with no limit on its length or digits. */
export function adopt(binding: Binding, expr: Expr, type: SqlType): Expr {
  if (!isUnknown(expr)) return expr;
  const text = (expr as Literal).value as string | null;
  const typed = binding.at(
    expr,
    () => binding.parameters.resolve(expr, type) ?? readLiteral(text, type, binding.environment),
  );
  // A struct or a map is declared to the client as json.
  if (typed.type.kind === 'json' && travelsAsJson(type)) return convert(binding, typed, type);
  if (
    (typed.type.kind === type.kind && typed.type.alias === type.alias) ||
    castContext(typed.type, type) === 'implicit'
  )
    return typed;
  throw binding.error('42P08', 'inconsistent types deduced for a parameter', expr, {
    detail: `${typeNameOf(typed)} versus ${typeNameOf({ type })}`,
  });
}

export const orText = (binding: Binding, expr: Expr): Expr => adopt(binding, expr, TEXT);

const takesType = (expr: Expr, type: SqlType): boolean =>
  expr.kind === 'literal' && isUntyped(expr.type) && expr.type.kind === type.kind;

/** As `castContext`, but `array()` and `map()` fit every type of their kind. */
export const contextOfCast = (expr: Expr, type: SqlType): CastContext | undefined =>
  takesType(expr, type) ? 'implicit' : castContext(expr.type, type);

/** Applies a cast that is known to exist. A literal is cast now, unless that fails: it may never be evaluated. */
export function convert(binding: Binding, expr: Expr, type: SqlType, mode: CastMode = 'explicit'): Expr {
  const typed = adopt(binding, expr, mode === 'try' ? TEXT : type);
  const source = binding.dialect === 'spark' && !takesType(typed, type) ? beforeSparkCast(binding, typed, type) : typed;
  if (takesType(source, type)) return literal((source as Literal).value, type);
  if (sameType(source.type, type)) return source;
  if (typed !== expr && !castContext(source.type, type)) {
    throw binding.error('42804', `the value is of type ${typeName(source.type)}, not ${typeName(type)}`, expr);
  }
  if (source.kind !== 'literal') return cast(source, type, mode);
  const { value } = source;
  if (value === null) return literal(null, type);
  const converted = attempt(() => caster(source.type, type, mode, binding.environment)(value));
  return converted === undefined ? cast(source, type, mode) : literal(converted, type);
}

/** An integer literal takes only the digits it needs, so that `1 - discount` stays within 64 bits. */
export function asNumeric(binding: Binding, expr: Expr): Expr {
  const source = adopt(binding, expr, numeric(1, 0));
  if (source.kind !== 'literal' || !isInteger(source.type)) return convert(binding, source, numericFor(source.type));
  if (source.value === null) return literal(null, numeric(1, 0));
  const { value, type } = parseNumericLiteral(String(source.value));
  return literal(value, type);
}

export function toBoolean(binding: Binding, expr: Expr, construct: string): Expr {
  if (expr.type.kind === 'boolean' || isUnknown(expr)) return convert(binding, expr, BOOLEAN);
  throw binding.error('42804', `argument of ${construct} must be type boolean, not type ${typeNameOf(expr)}`, expr);
}

/** Undefined when only an explicit cast would do. */
export function assign(binding: Binding, expr: Expr, type: SqlType): Expr | undefined {
  const context = contextOfCast(expr, type);
  return context && context !== 'explicit' ? convert(binding, expr, type, 'assignment') : undefined;
}

export function widest(binding: Binding, exprs: readonly Expr[], construct: string): SqlType {
  let type: SqlType | undefined;
  // A bare NULL must not cost `char(n)` its length, which is what pads it.
  for (const expr of exprs.filter((item) => !isUnknown(item) || !isNullConstant(item))) {
    const wider = type ? matchTypes(type, expr.type) : expr.type;
    if (type && !wider) {
      const types = `${typeNameOf({ type })} and ${typeNameOf(expr)}`;
      throw binding.error('42804', `${construct} types ${types} cannot be matched`, expr);
    }
    type = wider;
  }
  return type && type.kind !== 'unknown' ? type : TEXT;
}

/** Casts all to one type, as the branches of `construct` (CASE, UNION, ...) need. */
export function unify(binding: Binding, exprs: readonly Expr[], construct: string): Expr[] {
  const first = widest(binding, exprs, construct);
  if (isNested(first) && exprs.some(isUnknown)) {
    // What is read may bring more digits.
    const read = exprs.map((expr) => (isNullConstant(expr) ? convert : adopt)(binding, expr, first));
    return unify(binding, read, construct);
  }
  if (first.kind !== 'numeric') return exprs.map((expr) => convert(binding, expr, first));
  const numerics = exprs.map((expr) => asNumeric(binding, expr));
  const present = numerics.filter((expr) => !isNullConstant(expr));
  const type = widest(binding, present.length > 0 ? present : numerics, construct);
  return numerics.map((expr, i) => convert(binding, expr.kind === 'literal' ? expr : exprs[i], type));
}
