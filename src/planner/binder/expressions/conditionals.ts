import type { A_Expr, CaseExpr, CoalesceExpr, MinMaxExpr, Node } from 'libpg-query';
import { scalarById } from '../../../catalog/functions/registry.js';
import { FLOAT8, isFloat, isInteger, TEXT, UNKNOWN } from '../../../catalog/types/type.js';
import { type Expr, ifElse, literal } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import type { Scope } from '../scope.js';
import { listOf } from '../syntax.js';
import { callOf } from './calls.js';
import { adopt, asNumeric, convert, isUnknown, orText, unify } from './coerce.js';
import { checkComparable } from './comparisons.js';
import { bindCondition, bindExpr } from './expression.js';
import { withOperands } from './operands.js';
import { comparison } from './operators.js';

export function bindCase({ arg, args, defresult }: CaseExpr, scope: Scope): Expr {
  const { binding } = scope;
  const build = ([subject]: readonly (Expr | undefined)[]): Expr => {
    const branches = listOf(args, 'CaseWhen').map(({ expr, result, location }) => ({
      condition: subject
        ? comparison(binding, '=', subject, bindExpr(expr as Node, scope), location)
        : bindCondition(expr as Node, scope, 'CASE/WHEN'),
      result: bindExpr(result as Node, scope),
    }));
    // PostgreSQL lets ELSE choose the type first.
    const fallback = defresult ? bindExpr(defresult, scope) : literal(null, UNKNOWN);
    const [otherwise, ...results] = unify(binding, [fallback, ...branches.map(({ result }) => result)], 'CASE');
    const pairs = branches.flatMap(({ condition }, i) => [condition, results[i]]);
    return { kind: 'case', type: otherwise.type, args: [...pairs, otherwise] };
  };
  return arg ? withOperands(scope, [orText(binding, bindExpr(arg, scope))], build) : build([]);
}

const bindAlike = (nodes: readonly Node[], scope: Scope, construct: string): Expr[] =>
  unify(
    scope.binding,
    nodes.map((node) => bindExpr(node, scope)),
    construct,
  );

export const coalesceOf = (args: readonly Expr[]): Expr =>
  args.length > 1 ? { kind: 'coalesce', type: args[0].type, args } : args[0];

export const bindCoalesce = ({ args = [] }: CoalesceExpr, scope: Scope): Expr =>
  coalesceOf(bindAlike(args, scope, 'COALESCE'));

export function bindMinMax({ op, args = [] }: MinMaxExpr, scope: Scope): Expr {
  const name = op === 'IS_GREATEST' ? 'greatest' : 'least';
  const values = bindAlike(args, scope, name.toUpperCase());
  checkComparable(scope.binding, values[0], 'ordering');
  return callOf(scope.binding, scalarById(`${name}(same)`), values);
}

/** NULLIF gives its first argument as PostgreSQL's `=` operator would have received it. */
function asLeftOperand(binding: Binding, value: Expr, other: Expr): Expr {
  const { type } = value;
  if (type.kind === 'varchar') return convert(binding, value, TEXT);
  if (isInteger(type) && other.type.kind === 'numeric') return asNumeric(binding, value);
  const widensToFloat = (isInteger(type) || type.kind === 'numeric') && isFloat(other.type);
  return widensToFloat ? convert(binding, value, FLOAT8) : value;
}

export function bindNullIf({ lexpr, rexpr, location }: A_Expr, scope: Scope): Expr {
  const { binding } = scope;
  const first = bindExpr(lexpr as Node, scope);
  const other = bindExpr(rexpr as Node, scope);
  return withOperands(scope, [adopt(binding, first, isUnknown(other) ? TEXT : other.type)], ([value]) => {
    const isEqual = comparison(binding, '=', value, other, location);
    const result = asLeftOperand(binding, value, other);
    return ifElse(isEqual, literal(null, result.type), result);
  });
}
