// ANY and ALL over an array.
import type { A_Expr, Node } from 'libpg-query';
import { scalarById } from '../../../catalog/functions/registry.js';
import { isVector } from '../../../catalog/types/system/types.js';
import { arrayOf, BOOLEAN, dimensionsOf, type SqlType, TEXT } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { and, type Expr, literal, newColumn, not, or, ref, substitute } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import type { Scope } from '../scope.js';
import { builtInNameOf, fieldsOf } from '../syntax.js';
import { callOf } from './calls.js';
import { adopt, attempt, convert, isConstant, isUnknown, valueOf } from './coerce.js';
import { bindExpr } from './expression.js';
import { callWithLambdas } from './lambdas.js';
import { isAmong } from './membership.js';
import { withOperands } from './operands.js';
import { applyOperator } from './operators.js';
import { bindSubLink } from './subqueries.js';

/** A longer list is tested in a loop, unless it makes an IN list. */
const MAX_UNROLLED = 100;

/** PostgreSQL looks among the elements of all dimensions. Arrays are compared whole only with an array. */
function flattened(binding: Binding, array: Expr, subject: Expr): Expr {
  if (isVector(array.type)) return convert(binding, array, arrayOf(array.type.element));
  if (dimensionsOf(array.type) <= dimensionsOf(subject.type) + 1) return array;
  return flattened(binding, callOf(binding, scalarById('flatten(array)'), [array]), subject);
}

/** The elements, if they are known before the query runs. A NULL array compares like one NULL element. */
function listedElements(binding: Binding, array: Expr, type: SqlType): readonly Expr[] | undefined {
  if (array.kind === 'call' && array.fn === 'array(same)') return array.args;
  const values = isConstant(array) ? attempt(() => valueOf(binding, array)) : undefined;
  return values === undefined ? undefined : ((values ?? [null]) as Value[]).map((value) => literal(value, type));
}

export function bindArrayComparison({ kind, name, lexpr, rexpr, location }: A_Expr, scope: Scope): Expr {
  const { binding } = scope;
  const isAny = kind === 'AEXPR_OP_ANY';
  const { subLinkType, subselect } = fieldsOf(rexpr, 'SubLink') ?? {};
  if (subLinkType === 'ARRAY_SUBLINK') {
    // A join does this without the array.
    const quantifier = isAny ? 'ANY_SUBLINK' : 'ALL_SUBLINK';
    return bindSubLink({ subLinkType: quantifier, testexpr: lexpr, operName: name, subselect, location }, scope);
  }

  const subject = bindExpr(lexpr as Node, scope);
  const written = adopt(binding, bindExpr(rexpr as Node, scope), arrayOf(isUnknown(subject) ? TEXT : subject.type));
  const array = flattened(binding, written, subject);
  if (array.type.kind !== 'array') {
    throw binding.error('42809', 'op ANY/ALL (array) requires array on right side', location);
  }
  const operator = builtInNameOf(name);
  const test = (left: Expr, right: Expr): Expr => {
    const result = applyOperator(binding, operator, [left, right], location);
    if (result.type.kind === 'boolean') return result;
    throw binding.error('42809', 'op ANY/ALL (array) requires operator to yield boolean', location);
  };
  const element = newColumn('element', array.type.element);
  const standIn = newColumn('sought', subject.type);
  const body = test(subject.kind === 'literal' ? subject : ref(standIn), ref(element));

  const listed = listedElements(binding, array, element.type);
  if (listed && isAny && operator === '=') return isAmong(scope, subject, listed, location);
  if (listed && !isAny && operator === '<>') return not(isAmong(scope, subject, listed, location));
  if (listed && listed.length <= MAX_UNROLLED) {
    return withOperands(scope, [subject], ([operand]) => (isAny ? or : and)(listed.map((each) => test(operand, each))));
  }
  const call = { fn: `${isAny ? 'exists' : 'forall'}(array,lambda)`, type: BOOLEAN, args: [array] };
  return substitute(
    callWithLambdas(binding, call, [{ parameters: [element], body }]),
    new Map([[standIn.id, subject]]),
  );
}
