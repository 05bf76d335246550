// Rows that are written out are compared field by field. A plain value is treated as a row of one field.
import type { Node } from 'libpg-query';
import { and, type Comparison, type Expr, or } from '../../logical/expr.js';
import type { Binding, Place } from '../binding.js';
import type { Scope, VisibleColumn } from '../scope.js';
import { fieldsOf, isStar } from '../syntax.js';
import { adopt, isUnknown } from './coerce.js';
import { expandStar } from './columns.js';
import { bindExpr } from './expression.js';
import { expandFields } from './indirection.js';
import { withOperands } from './operands.js';
import { applyOperator, comparison, OPPOSITES } from './operators.js';
import { rowFrom } from './structs.js';
import { bindRowSubquery } from './subqueries.js';

/** The columns or fields that `t.*` or `(s).*` stands for. Undefined for any other syntax. */
export const expandAnyStar = (node: Node, scope: Scope): VisibleColumn[] | undefined =>
  'ColumnRef' in node && isStar(node.ColumnRef) ? expandStar(node.ColumnRef, scope) : expandFields(node, scope);

export function bindRow(node: Node, scope: Scope): Expr[] {
  if (!('RowExpr' in node)) return [bindExpr(node, scope)];
  return (node.RowExpr.args ?? []).flatMap(
    (field) => expandAnyStar(field, scope)?.map(({ expr }) => expr) ?? [bindExpr(field, scope)],
  );
}

/** A row that meets a struct value becomes one too. */
function packedLike(binding: Binding, row: readonly Expr[], [other, extra]: readonly Expr[]): readonly Expr[] {
  if (extra || other?.type.kind !== 'struct' || other.type.fields.length !== row.length) return row;
  if (row.length === 1 && (isUnknown(row[0]) || row[0].type.kind === 'struct')) return row;
  const { fields } = other.type;
  const values = row.map((field, i) => adopt(binding, field, fields[i].type));
  return [rowFrom(binding, values)];
}

export function bindRowOperands(left: Node, right: Node, scope: Scope): [Expr[], Expr[]] {
  const subquery = fieldsOf(right, 'SubLink');
  const fields = bindRow(left, scope);
  const isRowSubquery = 'RowExpr' in left && subquery?.subLinkType === 'EXPR_SUBLINK';
  return [fields, isRowSubquery ? bindRowSubquery(subquery, fields.length, scope) : bindRow(right, scope)];
}

/** The first fields that differ decide. */
function orderRows(scope: Scope, op: Comparison, left: readonly Expr[], right: readonly Expr[], place: Place): Expr {
  const { binding } = scope;
  if (left.length === 1) return comparison(binding, op, left[0], right[0], place);
  const rest = orderRows(scope, op, left.slice(1), right.slice(1), place);
  return withOperands(scope, [left[0], right[0]], ([a, b]) =>
    or([comparison(binding, op[0] as Comparison, a, b, place), and([comparison(binding, '=', a, b, place), rest])]),
  );
}

export function compareRows(
  scope: Scope,
  op: string,
  first: readonly Expr[],
  second: readonly Expr[],
  place: Place,
): Expr {
  const { binding } = scope;
  const [left, right] = [packedLike(binding, first, second), packedLike(binding, second, first)];
  if (left.length !== right.length) throw binding.error('42601', 'unequal number of entries in row expressions', place);
  if (left.length === 0) throw binding.error('0A000', 'cannot compare rows of zero length', place);
  if (op === '=' || op === '<=>' || op === '<>') {
    const pairs = left.map((field, i) => comparison(binding, op, field, right[i], place));
    return op === '<>' ? or(pairs) : and(pairs);
  }
  if (left.length === 1) return applyOperator(binding, op, [left[0], right[0]], place);
  if (!OPPOSITES.has(op)) throw binding.refusal(`the operator ${op} between rows`, place);
  return orderRows(scope, op as Comparison, left, right, place);
}
