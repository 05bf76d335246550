import type { Node, SubLink } from 'libpg-query';
import { BOOLEAN } from '../../../catalog/types/type.js';
import { type Expr, not, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { hasVolatile } from '../../logical/properties.js';
import { outputOf, passThrough, project } from '../../logical/tree.js';
import { bindPlan } from '../queries/query.js';
import { inside, type Scope } from '../scope.js';
import { builtInNameOf } from '../syntax.js';
import { arrayOfRows } from './arrays.js';
import { toBoolean } from './coerce.js';
import { computeOnce, copyExpr } from './operands.js';
import { OPPOSITES } from './operators.js';
import { bindRow, compareRows } from './rows.js';

const scalarOf = (plan: LogicalPlan): Expr => ({
  kind: 'subquery',
  form: 'scalar',
  type: outputOf(plan)[0].type,
  args: [],
  plan,
});

function checkWidth(plan: LogicalPlan, width: number, { location }: SubLink, { binding }: Scope): void {
  const { length } = outputOf(plan);
  if (length === width) return;
  throw binding.error('42601', `subquery has too ${length > width ? 'many' : 'few'} columns`, location);
}

/** The right side of `(a, b) = (SELECT ...)`, as one scalar subquery for each field. */
export function bindRowSubquery(node: SubLink, width: number, scope: Scope): Expr[] {
  const plan = bindPlan(node.subselect as Node, inside(scope));
  checkWidth(plan, width, node, scope);
  if (width > 1 && hasVolatile(plan)) throw scope.binding.refusal('a volatile subquery as a row', node.location);
  return outputOf(plan).map((column) => copyExpr(scalarOf(project(plan, [passThrough(column)])), scope.binding));
}

function bindQuantified(node: SubLink, plan: LogicalPlan, scope: Scope): Expr {
  const { testexpr, operName, subLinkType, location } = node;
  // The test runs once for each row of the subquery, but its left side has one value.
  const left = bindRow(testexpr as Node, scope).map((field) => computeOnce(scope, field));
  checkWidth(plan, left.length, node, scope);
  const testBy = (operator: string): Expr =>
    toBoolean(scope.binding, compareRows(scope, operator, left, outputOf(plan).map(ref), location), 'ANY or ALL');
  const any = (test: Expr): Expr => ({ kind: 'subquery', form: 'any', type: BOOLEAN, args: [test], plan });

  const operator = operName ? builtInNameOf(operName) : '=';
  const test = testBy(operator);
  if (subLinkType === 'ANY_SUBLINK') return any(test);
  const opposite = OPPOSITES.get(operator);
  return not(any(opposite ? testBy(opposite) : not(test)));
}

export function bindSubLink(node: SubLink, scope: Scope): Expr {
  const { subLinkType, subselect, location } = node;
  const plan = bindPlan(subselect as Node, inside(scope));
  if (subLinkType === 'EXISTS_SUBLINK') return { kind: 'subquery', form: 'exists', type: BOOLEAN, args: [], plan };
  if (subLinkType !== 'EXPR_SUBLINK' && subLinkType !== 'ARRAY_SUBLINK') return bindQuantified(node, plan, scope);
  if (outputOf(plan).length !== 1) throw scope.binding.error('42601', 'subquery must return only one column', location);
  return subLinkType === 'ARRAY_SUBLINK' ? arrayOfRows(scope.binding, plan) : scalarOf(plan);
}
