// Aggregates whose value comes from WITHIN GROUP. What is written in their parentheses are the direct arguments.
import type { FuncCall, Node } from 'libpg-query';
import { aggregatesNamed } from '../../../catalog/functions/registry.js';
import { type Expr, ifElse, isNull, literal, or } from '../../logical/expr.js';
import { isVolatile } from '../../logical/properties.js';
import type { Binding } from '../binding.js';
import type { Scope } from '../scope.js';
import { listOf } from '../syntax.js';
import type { TypedCall } from './aggregates.js';
import { applyOverload } from './arguments.js';
import { chooseOverload } from './calls.js';
import { isConstant } from './coerce.js';
import { bindExpr } from './expression.js';
import { copyExpr } from './operands.js';
import { sortKeyOf } from './sort-keys.js';

const orderedSetsNamed = (name: string) =>
  aggregatesNamed(name).filter(({ withinGroup }) => withinGroup === 'required' || withinGroup === 'optional');

export const isOrderedSetCall = (node: FuncCall, name: string): boolean =>
  node.agg_within_group === true && orderedSetsNamed(name).length > 0;

export function resolveOrderedSetCall(node: FuncCall, name: string, direct: readonly Expr[], scope: Scope) {
  const { binding } = scope;
  if (node.over) throw binding.error('0A000', `OVER is not supported for ordered-set aggregate ${name}`, node.location);
  if (node.agg_distinct) throw binding.error('42601', 'cannot use DISTINCT with WITHIN GROUP', node.location);
  if (direct.some(isVolatile)) throw binding.refusal(`a volatile direct argument of ${name}`, node.location);
  const order = listOf(node.agg_order, 'SortBy');
  const values = order.map((by) => bindExpr(by.node as Node, scope));

  // Errors list the arguments as they were written, with the value last.
  const asWritten = orderedSetsNamed(name)
    .filter(() => values.length === 1)
    .map((fn) => ({ name, params: [...fn.params.slice(1), fn.params[0]], fn }));
  const { fn } = chooseOverload(binding, asWritten, [...direct, ...values], node);
  const { args, type } = binding.at(node.location, () => applyOverload(binding, fn, [...values, ...direct]));
  return { fn, args, type, orderBy: [sortKeyOf(binding, order[0], copyExpr(args[0], binding))] };
}

/**
 * A direct argument has one value for a group, and a NULL there makes the result NULL. Saying so outside the aggregate
 * also has the grouping reject an argument that reads an ungrouped column.
 */
export function withDirectArguments(binding: Binding, { args, type }: TypedCall, value: Expr): Expr {
  const varying = args.slice(1).filter((arg) => !isConstant(arg));
  if (varying.length === 0) return value;
  return ifElse(or(varying.map((arg) => isNull(copyExpr(arg, binding)))), literal(null, type), value);
}
