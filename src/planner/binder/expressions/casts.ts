import type { Node, TypeCast, TypeName } from 'libpg-query';
import { isUntyped } from '../../../catalog/functions/collections/untyped.js';
import { INFORMATION_SCHEMA } from '../../../catalog/system/schemas.js';
import { builtinTypeNamed, DOMAINS } from '../../../catalog/types/system/builtin-types.js';
import { numericFor } from '../../../catalog/types/coercion.js';
import { derived } from '../../../catalog/types/numbers/derived.js';
import { parseInterval } from '../../../catalog/types/time/interval-input.js';
import { typeFromName, typeFromText } from '../../../catalog/types/names.js';
import { elementsOfVector, lowerBoundOf } from '../../../catalog/types/system/types.js';
import {
  dimensionsOf,
  INTERVAL,
  isPlainArray,
  leafType,
  type SqlType,
  withDimensions,
} from '../../../catalog/types/type.js';
import { type CastMode, type Expr, literal } from '../../logical/expr.js';
import { writtenTypeOf } from '../../parser/markers.js';
import type { Binding, Place } from '../binding.js';
import type { Scope } from '../scope.js';
import { beforeWrittenSparkCast } from '../spark/casts.js';
import { builtInNameOf, fieldsOf, integerOf } from '../syntax.js';
import { bindArrayAs } from './arrays.js';
import { adopt, contextOfCast, convert, typeNameOf } from './coerce.js';
import { bindExpr } from './expression.js';

const SERIAL = /^((small|big)?serial|serial[248])$/;

function modifiersOf({ typmods = [], location }: TypeName, binding: Binding): number[] {
  return typmods.map((node) => {
    const modifier = integerOf(node);
    if (modifier === undefined) throw binding.error('42601', 'type modifiers must be integer constants', location);
    return modifier;
  });
}

/** The domains of information_schema stand for their base types. */
function namedType(name: string, modifiers: readonly number[]): SqlType | undefined {
  // The grammar makes `bpchar` of the key word, so this one was quoted or qualified.
  if (name === 'char') return typeFromName('"char"', modifiers);
  const [schema, domain] = name.split('.');
  const base = schema === INFORMATION_SCHEMA ? DOMAINS.get(domain)?.[1] : undefined;
  return typeFromName(base ?? name, modifiers);
}

export function bindType(written: TypeName, binding: Binding): SqlType {
  const { names, arrayBounds = [], setof, pct_type, location } = written;
  binding.refuseAny({ SETOF: setof, '%TYPE': pct_type }, location);
  const text = writtenTypeOf(written);
  const name = builtInNameOf(names);
  const type = binding.at(location, () =>
    text === undefined ? namedType(name, modifiersOf(written, binding)) : typeFromText(text),
  );
  if (type && leafType(type).kind !== 'unknown') return withDimensions(type, dimensionsOf(type) + arrayBounds.length);
  if (type || SERIAL.test(name) || builtinTypeNamed(name)) throw binding.refusal(`type ${name}`, location);
  throw binding.error('42704', `type "${name}" does not exist`, location);
}

/** The type of a column or a computed value, where an interval's fields would have no effect. */
export function bindValueType(written: TypeName, binding: Binding): SqlType {
  const type = bindType(written, binding);
  if (leafType(type).kind !== 'interval' || !written.typmods || writtenTypeOf(written)) return type;
  throw binding.refusal('an interval with fields or a precision, other than a literal,', written.location);
}

/** Plain `numeric` keeps the digits of its source, and an array its dimensions and its start. */
function fittedTo(source: SqlType, type: SqlType): SqlType {
  if (lowerBoundOf(source) === 0 && isPlainArray(type)) return elementsOfVector(type);
  if (isPlainArray(source) && isPlainArray(type) && !isUntyped(source)) {
    return withDimensions(fittedTo(leafType(source), leafType(type)), dimensionsOf(source));
  }
  return type.kind === 'numeric' && type.flexible ? derived({ ...numericFor(source) }, 'incidental') : type;
}

export function castExplicitly(binding: Binding, given: Expr, written: SqlType, mode: CastMode, place: Place): Expr {
  const expr = binding.dialect === 'spark' ? beforeWrittenSparkCast(binding, given, written) : given;
  const source = mode === 'try' ? expr : adopt(binding, expr, written);
  const type = fittedTo(source.type, written);
  if (contextOfCast(source, type)) {
    const result = convert(binding, source, type, mode);
    // A cast that changes no digit still says whether they were declared, which CREATE TABLE AS goes by.
    return type.kind === 'numeric' && result.type !== type ? { ...result, type } : result;
  }
  throw binding.error('42846', `cannot cast type ${typeNameOf(expr)} to ${typeNameOf({ type })}`, place);
}

export function bindTypeCast({ arg, typeName = {}, location }: TypeCast, scope: Scope, mode?: CastMode): Expr {
  const { binding } = scope;
  const text = fieldsOf(arg, 'A_Const')?.sval;
  if (text && !mode && typeName.typmods && bindType(typeName, binding).kind === 'interval') {
    const value = binding.at(arg, () => parseInterval(text.sval ?? '', modifiersOf(typeName, binding)));
    return literal(value, INTERVAL);
  }
  const type = bindValueType(typeName, binding);
  const cast = (expr: Expr, to: SqlType): Expr => castExplicitly(binding, expr, to, mode ?? 'explicit', location);
  const array = fieldsOf(arg, 'A_ArrayExpr');
  return cast(array && isPlainArray(type) ? bindArrayAs(array, type, scope, cast) : bindExpr(arg as Node, scope), type);
}
