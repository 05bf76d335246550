// UPDATE and DELETE.
import type { DeleteStmt, Node, UpdateStmt } from 'libpg-query';
import { INT8 } from '../../../../catalog/types/type.js';
import { compare, type Expr, FALSE, literal, newColumn, ref, TRUE } from '../../../logical/expr.js';
import type { LogicalPlan } from '../../../logical/plan.js';
import { filter } from '../../../logical/tree.js';
import { numberRows } from '../../../logical/window.js';
import type { Binding } from '../../binding.js';
import { bindCondition } from '../../expressions/expression.js';
import { addRowMarks } from '../../expressions/whole-rows.js';
import { bindFrom, mergeNames } from '../../queries/from.js';
import { Hints } from '../../queries/hints.js';
import { qualifiedNameOf } from '../../queries/relations.js';
import { addFilter } from '../../queries/select.js';
import type { Statement } from '../../statement.js';
import { listOf } from '../../syntax.js';
import { bindAssignments } from './assignments.js';
import type { RowId } from './row-ids.js';
import { editColumns, Target, withValues } from './target.js';

/** As in PostgreSQL, a row that joins several is changed once, by any one of them. */
function onceEach(input: LogicalPlan, { file, row }: RowId): LogicalPlan {
  const number = newColumn('row_number', INT8);
  return filter(numberRows(input, number, [ref(file), ref(row)], []), [compare('=', ref(number), literal(1n, INT8))]);
}

function bindEdit(command: 'UPDATE' | 'DELETE', node: UpdateStmt, binding: Binding): Statement {
  const action = command === 'UPDATE' ? 'UPDATE of' : 'DELETE from';
  const target = new Target(node.relation ?? {}, action, node.withClause, binding);
  const rows = target.read();
  const from = bindFrom(node.fromClause ?? [], target.scope, new Hints([], binding));
  const scope = { ...target.scope, names: mergeNames(rows.names, from.names, target.scope) };
  const condition = (where: Node): Expr => bindCondition(where, { ...scope, clause: 'WHERE' }, 'WHERE');
  binding.refuseAny({ 'WHERE CURRENT OF': node.whereClause && 'CurrentOfExpr' in node.whereClause });
  const where = node.whereClause ? condition(node.whereClause) : TRUE;
  const assignments = bindAssignments(listOf(node.targetList, 'ResTarget'), target, scope);
  target.checkReadBy([where, ...assignments.values()], rows.columns);

  const joined: LogicalPlan = node.fromClause
    ? { kind: 'join', type: 'inner', left: rows.scan, right: from.plan, condition: TRUE }
    : rows.scan;
  const chosen = addFilter(addRowMarks(joined, scope.level), where, scope.level);
  const values = [...assignments].map(([place, expr]) => ({ name: rows.columns[place].name, expr }));
  const { plan: edited, columns } = withValues(node.fromClause ? onceEach(chosen, rows) : chosen, values, scope);
  const assigned = [...assignments.keys()];
  const row = rows.columns.map((old, place) => columns[assigned.indexOf(place)] ?? old);
  const leading = editColumns(rows, command === 'DELETE' ? TRUE : FALSE, columns);
  const deletesAll = command === 'DELETE' && !(node.fromClause ?? node.whereClause ?? node.returningList);
  return {
    kind: 'editRows',
    command,
    assigned,
    privileges: [command],
    table: qualifiedNameOf(target.relation),
    plan: target.finish(edited, leading, { list: node.returningList, row, others: from.names }),
    ...(deletesAll && { deletesAll }),
  };
}

export const bindUpdate = (node: UpdateStmt, binding: Binding): Statement => bindEdit('UPDATE', node, binding);

export const bindDelete = (node: DeleteStmt, binding: Binding): Statement =>
  bindEdit('DELETE', { ...node, fromClause: node.usingClause }, binding);
