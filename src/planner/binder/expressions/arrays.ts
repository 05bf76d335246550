// ARRAY[...] and ARRAY(subquery).
import type { A_ArrayExpr, Node } from 'libpg-query';
import { functionId } from '../../../catalog/functions/definition.js';
import { aggregatesNamed, scalarById } from '../../../catalog/functions/registry.js';
import { type ArrayType, isPlainArray, type SqlType } from '../../../catalog/types/type.js';
import { type Expr, literal, newColumn, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf } from '../../logical/tree.js';
import { exposeOrder } from '../../rules/analysis/order.js';
import type { Binding } from '../binding.js';
import type { Scope } from '../scope.js';
import { applyOverload } from './arguments.js';
import { callOf } from './calls.js';
import { folded, unify } from './coerce.js';
import { bindExpr } from './expression.js';
import { bestOverloads } from './overloads.js';

export const arrayFrom = (binding: Binding, elements: readonly Expr[]): Expr =>
  folded(binding, callOf(binding, scalarById('array(same)'), unify(binding, elements, 'ARRAY')));

export function bindArray({ elements = [], location }: A_ArrayExpr, scope: Scope): Expr {
  const { binding } = scope;
  const bound = elements.map((element) => bindExpr(element, scope));
  if (bound.length > 0) return arrayFrom(binding, bound);
  const hint = 'Explicitly cast to the desired type, for example ARRAY[]::integer[].';
  throw binding.error('42P18', 'cannot determine type of empty array', location, { hint });
}

/** Inside a cast, each element is cast alone and needs no common type. */
export function bindArrayAs(
  { elements = [] }: A_ArrayExpr,
  type: ArrayType,
  scope: Scope,
  cast: (element: Expr, type: SqlType) => Expr,
): Expr {
  const inner = isPlainArray(type.element) ? type.element : type;
  const bindElement = (node: Node): Expr => {
    if ('A_ArrayExpr' in node) return bindArrayAs(node.A_ArrayExpr, inner, scope, cast);
    const element = bindExpr(node, scope);
    return cast(element, isPlainArray(element.type) ? inner : type.element);
  };
  return elements.length > 0 ? arrayFrom(scope.binding, elements.map(bindElement)) : literal([], type);
}

/** The one column of a plan as an array, in the plan's order. */
export function arrayOfRows(binding: Binding, rows: LogicalPlan): Expr {
  const [element] = outputOf(rows).map(ref);
  const [fn] = bestOverloads(aggregatesNamed('array_agg'), [element.type]);
  const { args, type } = applyOverload(binding, fn, [element]);
  const { plan: input, keys: orderBy } = exposeOrder(rows);
  const call = { column: newColumn('array', type), fn: functionId(fn), args, distinct: false, orderBy };
  const plan: LogicalPlan = { kind: 'aggregate', input, groups: [], calls: [call] };
  return {
    kind: 'coalesce',
    type,
    args: [{ kind: 'subquery', form: 'scalar', type, args: [], plan }, literal([], type)],
  };
}
