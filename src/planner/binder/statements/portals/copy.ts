import type { CopyStmt, Node } from 'libpg-query';
import type { ColumnDefinition } from '../../../../catalog/tables/table.js';
import { type Column, type Expr, newColumn, ref, someExpr } from '../../../logical/expr.js';
import type { LogicalPlan } from '../../../logical/plan.js';
import { filter, outputOf, project } from '../../../logical/tree.js';
import type { Binding } from '../../binding.js';
import { bindCondition } from '../../expressions/expression.js';
import { fromItemOf } from '../../queries/from.js';
import { bindRootPlan, projectOutputs, queryOf } from '../../queries/query.js';
import { bindRelation, findRelation, qualifiedNameOf, writtenNameOf } from '../../queries/relations.js';
import { newScope } from '../../scope.js';
import type { QualifiedName, Statement } from '../../statement.js';
import { stringsOf } from '../../syntax.js';
import { defaultOf } from '../defaults.js';
import { bindExport } from '../export.js';
import { bindCopyOptions, type ColumnFinder, type CopyOptions } from './copy-options.js';

export interface CopyIn {
  readonly kind: 'copyIn';
  readonly table: QualifiedName;
  /** Absent for STDIN. */
  readonly path?: string;
  readonly options: CopyOptions;
  /** Those that the input has, in its order. */
  readonly columns: readonly ColumnDefinition[];
  /** Makes whole rows of the table from those of the input, which take the place of its one `values` node. */
  readonly shaping: LogicalPlan;
}

export interface CopyOut {
  readonly kind: 'copyOut';
  readonly plan: LogicalPlan;
  readonly options: CopyOptions;
}

type Named = { readonly name: string };

function placesOf(names: readonly string[], columns: readonly Named[], table: string | undefined, binding: Binding) {
  const places = names.map((name) => {
    const [column] = binding.named(columns, name);
    if (column) return columns.indexOf(column);
    throw binding.error('42703', `column "${name}"${table ? ` of relation "${table}"` : ''} does not exist`);
  });
  const repeated = places.findIndex((place, i) => places.indexOf(place) !== i);
  if (repeated >= 0) throw binding.error('42701', `column "${names[repeated]}" specified more than once`);
  return places;
}

/** The places of the copied columns among all of them, and the options. */
function bindCopied(node: CopyStmt, columns: readonly Named[], binding: Binding) {
  const table = node.relation?.relname;
  const places = node.attlist ? placesOf(stringsOf(node.attlist), columns, table, binding) : columns.map((_, i) => i);
  const find: ColumnFinder = (names, option) =>
    placesOf(names, columns, table, binding).map((place) => {
      if (places.includes(place)) return places.indexOf(place);
      throw binding.error('42P10', `${option} column "${columns[place].name}" not referenced by COPY`);
    });
  const copied = { isFrom: node.is_from === true, count: places.length, find };
  return { places, options: bindCopyOptions(node.options, copied, binding) };
}

function bindCopyOut(node: CopyStmt, binding: Binding): CopyOut {
  const { relation, query } = node;
  const source = relation
    ? bindRelation(writtenNameOf(relation, binding), relation.location, binding).plan
    : bindRootPlan(query, binding);
  const { places, options } = bindCopied(node, outputOf(source), binding);
  const { outputs } = queryOf(source);
  const copied = places.map((place) => outputs[place]);
  return { kind: 'copyOut', plan: projectOutputs(source, copied), options };
}

function addWhere(rows: LogicalPlan, table: QualifiedName, where: Node | undefined, binding: Binding): LogicalPlan {
  if (!where) return rows;
  const scope = newScope({ binding, ctes: new Map() }, 'WHERE');
  const { names } = fromItemOf({ ...table, plan: rows }, undefined, scope);
  const condition = bindCondition(where, { ...scope, names }, 'WHERE');
  if (someExpr(condition, ({ kind }) => kind === 'subquery')) {
    throw binding.error('0A000', 'cannot use subquery in COPY FROM WHERE condition', where);
  }
  binding.refuseAny({ 'a volatile operand in this WHERE condition': scope.level.computedOnce.size > 0 }, where);
  return filter(rows, [condition]);
}

function bindCopyIn(node: CopyStmt, binding: Binding): CopyIn {
  const { relation: written = {}, filename: path } = node;
  const relation = findRelation(writtenNameOf(written, binding), binding, written.location);
  if (relation.kind !== 'table') {
    throw binding.error(
      '42809',
      `cannot copy to ${relation.kind === 'view' ? 'view' : 'system table'} "${relation.name}"`,
    );
  }
  const all = relation.table.columns;
  const { places, options } = bindCopied(node, all, binding);
  const columns = places.map((place) => all[place]);
  const inputs: Column[] = columns.map(({ name, type }) => newColumn(name, type));
  const items = all.map((column, place) => {
    const expr: Expr = places.includes(place) ? ref(inputs[places.indexOf(place)]) : defaultOf(column, binding);
    return { column: newColumn(column.name, column.type), expr };
  });
  const table = qualifiedNameOf(relation);
  const rows = project({ kind: 'values', columns: inputs, rows: [] }, items);
  return { kind: 'copyIn', table, path, options, columns, shaping: addWhere(rows, table, node.whereClause, binding) };
}

export function bindCopy(node: CopyStmt, binding: Binding): Statement {
  binding.refuseAny({ 'COPY with PROGRAM': node.is_program });
  if (node.is_from) return bindCopyIn(node, binding);
  return node.filename === undefined ? bindCopyOut(node, binding) : bindExport(node, binding);
}
