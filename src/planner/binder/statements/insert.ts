import type { InsertStmt, Node, ResTarget, SelectStmt } from 'libpg-query';
import type { ColumnDefinition } from '../../../catalog/table.js';
import { UNKNOWN } from '../../../catalog/types/type.js';
import { type Expr, literal } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import type { Binding } from '../binding.js';
import { assign, typeNameOf } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import { declareCtes, dropNeedlessSharing } from '../queries/ctes.js';
import { bindQuery, projectOutputs, selectOf } from '../queries/query.js';
import { findRelation, qualifiedNameOf, writtenNameOf } from '../queries/relations.js';
import { planRows, rowsOf } from '../queries/values.js';
import { newScope, type Surroundings } from '../scope.js';
import type { Statement } from '../statement.js';
import { listOf } from '../syntax.js';

/** Turns the values that a statement gives into a whole row of the table. */
type RowFitter = (values: readonly Expr[]) => Expr[];

function rowFitter(
  table: string,
  columns: readonly ColumnDefinition[],
  listed: ResTarget[],
  binding: Binding,
): RowFitter {
  const targets: ColumnDefinition[] = listed.length > 0 ? [] : [...columns];
  for (const { name = '', indirection, location } of listed) {
    binding.refuseAny({ 'a subscript or field in the column list': indirection !== undefined }, location);
    const [column] = binding.named(columns, name);
    if (!column) throw binding.error('42703', `column "${name}" of relation "${table}" does not exist`, location);
    if (targets.includes(column)) throw binding.error('42701', `column "${name}" specified more than once`, location);
    targets.push(column);
  }
  const places = columns.map((column) => targets.indexOf(column));

  return (values) => {
    if (values.length > targets.length) {
      throw binding.error('42601', 'INSERT has more expressions than target columns', values[targets.length]);
    }
    if (values.length < listed.length) {
      throw binding.error('42601', 'INSERT has more target columns than expressions', listed[values.length].location);
    }
    return columns.map((column, i) => {
      const value: Expr | undefined = values[places[i]];
      const assigned = value ? assign(binding, value, column.type) : literal(null, column.type);
      if (assigned) return assigned;
      const message = `column "${column.name}" is of type ${typeNameOf(column)} but expression is of type ${typeNameOf(value)}`;
      throw binding.error('42804', message, value, { hint: 'You will need to rewrite or cast the expression.' });
    });
  };
}

/** Then each value is cast to its column directly, and needs no type in common with the other rows. */
const isPlainValues = (query: SelectStmt): boolean =>
  query.valuesLists !== undefined &&
  !(query.sortClause ?? query.limitCount ?? query.limitOffset ?? query.withClause ?? query.lockingClause);

function bindSource(
  node: Node | undefined,
  names: readonly string[],
  fit: RowFitter,
  around: Surroundings,
): LogicalPlan {
  const { binding } = around;
  if (!node) return planRows(binding, names, [fit([])]);
  const query = selectOf(node, binding);
  if (isPlainValues(query)) {
    const scope = newScope(around, 'VALUES');
    const valueOf = (item: Node): Expr =>
      'SetToDefault' in item ? binding.locate(literal(null, UNKNOWN), item) : bindExpr(item, scope);
    const rows = rowsOf(query.valuesLists ?? [], binding).map((row) => fit(row.map(valueOf)));
    return planRows(binding, names, rows);
  }
  const { plan, outputs } = bindQuery(query, around);
  const fitted = fit(outputs.map(({ expr }) => expr)).map((expr, i) => ({ name: names[i], expr }));
  return projectOutputs(plan, fitted);
}

export function bindInsert(node: InsertStmt, binding: Binding): Statement {
  binding.refuseAny({
    'ON CONFLICT': node.onConflictClause,
    RETURNING: node.returningList,
    OVERRIDING: node.override !== 'OVERRIDING_NOT_SET',
  });
  const { relation: written = {} } = node;
  const relation = findRelation(writtenNameOf(written, binding), binding, written.location);
  if (relation.kind !== 'table') {
    throw binding.refusal(
      `INSERT into the ${relation.kind === 'view' ? 'view' : 'system table'} "${relation.name}"`,
      written.location,
    );
  }
  const { columns } = relation.table;
  const fit = rowFitter(relation.name, columns, listOf(node.cols, 'ResTarget'), binding);
  const names = columns.map(({ name }) => name);
  const plan = bindSource(node.selectStmt, names, fit, declareCtes(node.withClause, { binding, ctes: new Map() }));
  return { kind: 'insert', table: qualifiedNameOf(relation), plan: dropNeedlessSharing(plan, binding) };
}
