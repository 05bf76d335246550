// Subscripts, slices and fields.
import type { A_Indices, A_Indirection, Node } from 'libpg-query';
import { scalarById } from '../../../catalog/functions/registry.js';
import { lowerBoundOf } from '../../../catalog/types/system/types.js';
import {
  arrayOf,
  dimensionsOf,
  INT4,
  isInteger,
  isText,
  leafType,
  TEXT,
  UNKNOWN,
} from '../../../catalog/types/type.js';
import { type Expr, literal, newColumn, ref } from '../../logical/expr.js';
import { hasSubquery } from '../../logical/scope.js';
import type { Binding, Place } from '../binding.js';
import { nearest } from '../nearest-name.js';
import type { Scope, VisibleColumn } from '../scope.js';
import { callNamed } from '../spark/build.js';
import { fieldsOf, stringsOf } from '../syntax.js';
import { arrayFrom } from './arrays.js';
import { callOf } from './calls.js';
import { assign, convert, isUnknown, typeNameOf } from './coerce.js';
import { bindExpr } from './expression.js';
import { callWithLambdas } from './lambdas.js';
import { computeOnce, copyExpr } from './operands.js';
import { applyOperator } from './operators.js';
import { fieldsIn } from './structs.js';

const LAST_POSITION = 2 ** 31 - 1;

/** As in Spark, the field of an array of structs is an array, and that of a map is the value of a key. */
export const hasFields = ({ type }: Expr): boolean => type.kind === 'map' || leafType(type).kind === 'struct';

export function selectField(binding: Binding, value: Expr, name: string, place: Place): VisibleColumn {
  if (!hasFields(value)) {
    const message = `column notation .${name} applied to type ${typeNameOf(value)}, which is not a composite type`;
    throw binding.error('42809', message, place);
  }
  if (value.type.kind === 'map') {
    return { name, expr: callOf(binding, scalarById('[](map,any)'), [value, literal(name, UNKNOWN)]) };
  }
  if (value.type.kind === 'array') {
    const element = newColumn('element', value.type.element);
    const { name: found, expr: body } = selectField(binding, ref(element), name, place);
    const call = { fn: 'transform(array,lambda)', type: arrayOf(body.type), args: [value] };
    return { name: found, expr: callWithLambdas(binding, call, [{ parameters: [element], body }]) };
  }
  const fields = fieldsIn(value);
  const [field, rival] = binding.named(fields, name);
  if (rival) throw binding.error('42702', `field reference "${name}" is ambiguous`, place);
  if (field) return field;
  const close = nearest(name, fields);
  const details = close && { hint: `Perhaps you meant the field "${close.name}".` };
  throw binding.error('42703', `column "${name}" not found in data type ${typeNameOf(value)}`, place, details);
}

function bindPosition(node: Node, scope: Scope): Expr {
  const position = assign(scope.binding, bindExpr(node, scope), INT4);
  if (position) return position;
  throw scope.binding.error('42804', 'array subscript must have type integer', node);
}

/** Beside a slice, a plain `[n]` means `[1:n]`. */
function bindSlice(array: Expr, subscripts: readonly A_Indices[], scope: Scope, place: Place): Expr {
  const { binding } = scope;
  if (binding.dialect === 'spark')
    throw binding.refusal("a slice in Spark's dialect", place, 'Call slice(array, start, length).');
  if (array.type.kind !== 'array') {
    throw binding.error('42804', `${typeNameOf(array)} subscript does not support slices`, place);
  }
  if (subscripts.length > Math.max(dimensionsOf(array.type), 1)) {
    throw binding.error('42804', 'the slice has more dimensions than the array', place);
  }
  const bounds = subscripts.flatMap(({ lidx, uidx }) => [
    lidx ? bindPosition(lidx, scope) : literal(lowerBoundOf(array.type), INT4),
    uidx ? bindPosition(uidx, scope) : literal(LAST_POSITION, INT4),
  ]);
  return callOf(binding, scalarById('[:](array,int4,int4)'), [array, ...bounds]);
}

function bindJsonSubscript(json: Expr, node: Node, scope: Scope): Expr {
  const { binding } = scope;
  const key = bindExpr(node, scope);
  if (!isUnknown(key) && !isText(key.type) && !isInteger(key.type)) {
    throw binding.error('42804', `subscript type ${typeNameOf(key)} is not supported`, node);
  }
  // A step of a path serves as a key in an object and as an index in an array.
  return applyOperator(binding, '#>', [json, arrayFrom(binding, [convert(binding, key, TEXT)])], node);
}

function bindSubscript(value: Expr, node: Node, scope: Scope, place: Place): Expr {
  const { binding } = scope;
  const { kind } = value.type;
  if (kind === 'array' && binding.dialect === 'spark')
    return callNamed(binding, 'get', value, bindPosition(node, scope));
  if (kind === 'array') return callOf(binding, scalarById('[](array,int4)'), [value, bindPosition(node, scope)]);
  if (value.type.alias === 'name')
    return callOf(binding, scalarById('[](name,int4)'), [value, bindPosition(node, scope)]);
  if (kind === 'map')
    return binding.at(node, () => callOf(binding, scalarById('[](map,any)'), [value, bindExpr(node, scope)]));
  if (kind === 'jsonb') return bindJsonSubscript(value, node, scope);
  const name = fieldsOf(node, 'A_Const')?.sval?.sval;
  if (kind === 'struct' && name !== undefined) return selectField(binding, value, name, node).expr;
  const message = `cannot subscript type ${typeNameOf(value)} because it does not support subscripting`;
  throw binding.error('42804', message, place);
}

export function bindIndirection({ arg, indirection = [] }: A_Indirection, scope: Scope): Expr {
  const { binding } = scope;
  let value = bindExpr(arg as Node, scope);
  for (let i = 0; i < indirection.length;) {
    const subscripts: A_Indices[] = [];
    for (let next; (next = fieldsOf(indirection[i], 'A_Indices')); i++) subscripts.push(next);
    if (subscripts.some(({ is_slice }) => is_slice)) value = bindSlice(value, subscripts, scope, arg);
    else for (const { uidx } of subscripts) value = bindSubscript(value, uidx as Node, scope, arg);
    if (i === indirection.length) break;
    const [name] = stringsOf([indirection[i++]]);
    if (name === undefined) throw binding.refusal('row expansion via "*" in this place', arg);
    value = selectField(binding, value, name, arg).expr;
  }
  return value;
}

/** The fields that `(value).*` stands for. Undefined for any other syntax. */
export function expandFields(node: Node, scope: Scope): VisibleColumn[] | undefined {
  const { arg, indirection = [] } = fieldsOf(node, 'A_Indirection') ?? {};
  if (!fieldsOf(indirection.at(-1), 'A_Star')) return undefined;
  const struct = bindIndirection({ arg, indirection: indirection.slice(0, -1) }, scope);
  if (struct.type.kind !== 'struct') {
    throw scope.binding.error('42809', `type ${typeNameOf(struct)} is not composite`, node);
  }
  const once = computeOnce(scope, struct);
  return fieldsIn(once).map(({ name, expr }) => ({
    name,
    expr: hasSubquery(expr) ? copyExpr(expr, scope.binding) : expr,
  }));
}
