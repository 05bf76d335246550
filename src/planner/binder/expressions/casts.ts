import type { Node, TypeCast, TypeName } from 'libpg-query';
import { castContext } from '../../../catalog/types/casts.js';
import { numericFor } from '../../../catalog/types/coercion.js';
import { parseInterval } from '../../../catalog/types/interval-input.js';
import { kindName, typeFromName } from '../../../catalog/types/names.js';
import { INTERVAL, type SqlType } from '../../../catalog/types/type.js';
import { type CastMode, type Expr, literal } from '../../logical/expr.js';
import type { Binding, Place } from '../binding.js';
import type { Scope } from '../scope.js';
import { fieldsOf, integerOf, stringsOf } from '../syntax.js';
import { adopt, convert, typeNameOf } from './coerce.js';
import { bindExpr } from './expression.js';

/** PostgreSQL's types that are refused by name, and not reported as unknown. */
const MISSING_TYPES = new Set(
  `time timetz json jsonb jsonpath uuid xml money bit varbit inet cidr macaddr oid regclass regtype regproc regnamespace
   regrole serial smallserial bigserial serial2 serial4 serial8 point line box path polygon circle tsvector tsquery
   int4range int8range numrange daterange tsrange tstzrange record`.split(/\s+/),
);

function modifiersOf({ typmods = [], location }: TypeName, binding: Binding): number[] {
  return typmods.map((node) => {
    const modifier = integerOf(node);
    if (modifier === undefined) throw binding.error('42601', 'type modifiers must be integer constants', location);
    return modifier;
  });
}

export function bindType(written: TypeName, binding: Binding): SqlType {
  const { names, arrayBounds, setof, pct_type, location } = written;
  binding.refuseAny({ 'an array type': arrayBounds, SETOF: setof, '%TYPE': pct_type }, location);
  const name = stringsOf(names)
    .join('.')
    .replace(/^pg_catalog\./, '');
  const type = binding.at(location, () => typeFromName(name, modifiersOf(written, binding)));
  if (type && type.kind !== 'unknown') return type;
  if (type || MISSING_TYPES.has(name)) throw binding.refusal(`type ${name}`, location);
  throw binding.error('42704', `type "${name}" does not exist`, location);
}

/** The type of a column or a computed value, where an interval's fields would have no effect. */
export function bindValueType(written: TypeName, binding: Binding): SqlType {
  const type = bindType(written, binding);
  if (type.kind !== 'interval' || !written.typmods) return type;
  throw binding.refusal('an interval with fields or a precision, other than a literal,', written.location);
}

export function castExplicitly(binding: Binding, expr: Expr, type: SqlType, mode: CastMode, place: Place): Expr {
  if (!castContext(expr.type, type)) {
    throw binding.error('42846', `cannot cast type ${typeNameOf(expr)} to ${kindName(type.kind)}`, place);
  }
  if (type.kind !== 'numeric' || !type.flexible) return convert(binding, expr, type, mode);
  // Plain `numeric` keeps the digits of its source.
  const source = mode === 'try' ? expr : adopt(binding, expr, type);
  return convert(binding, source, numericFor(source.type), mode);
}

export function bindTypeCast({ arg, typeName = {}, location }: TypeCast, scope: Scope, mode?: CastMode): Expr {
  const { binding } = scope;
  const text = fieldsOf(arg, 'A_Const')?.sval;
  if (text && !mode && typeName.typmods && bindType(typeName, binding).kind === 'interval') {
    const value = binding.at(arg, () => parseInterval(text.sval ?? '', modifiersOf(typeName, binding)));
    return literal(value, INTERVAL);
  }
  const type = bindValueType(typeName, binding);
  return castExplicitly(binding, bindExpr(arg as Node, scope), type, mode ?? 'explicit', location);
}
