import type { InsertStmt, Node, ResTarget, SelectStmt } from 'libpg-query';
import type { Expr } from '../../../logical/expr.js';
import type { LogicalPlan } from '../../../logical/plan.js';
import { outputOf } from '../../../logical/tree.js';
import { markOf } from '../../../parser/rewrites/changes.js';
import type { Binding } from '../../binding.js';
import { isConstant, valueOf } from '../../expressions/coerce.js';
import { bindExpr } from '../../expressions/expression.js';
import { dropNeedlessSharing } from '../../queries/ctes.js';
import { bindQuery, projectOutputs, selectOf } from '../../queries/query.js';
import { qualifiedNameOf } from '../../queries/relations.js';
import { planRows, rowsOf } from '../../queries/values.js';
import { newScope } from '../../scope.js';
import type { Statement } from '../../statement.js';
import { fieldsOf, listOf, stringsOf } from '../../syntax.js';
import { bindGiven, placeOfColumn, type RowFitter, rowFitter, valueFor } from './assignments.js';
import { shown, Target } from './target.js';

/** Then each value is cast to its column directly, and needs no type in common with the other rows. */
const isPlainValues = (query: SelectStmt): boolean =>
  query.valuesLists !== undefined &&
  !(query.sortClause ?? query.limitCount ?? query.limitOffset ?? query.withClause ?? query.lockingClause);

function bindSource(node: Node | undefined, fit: RowFitter, { relation, scope: around }: Target): LogicalPlan {
  const { binding } = around;
  const names = relation.table.columns.map(({ name }) => name);
  if (!node) return planRows(binding, names, [fit([])]);
  const query = selectOf(node, binding);
  if (isPlainValues(query)) {
    const scope = newScope(around, 'VALUES');
    const rows = rowsOf(query.valuesLists ?? [], binding).map((row) => fit(row.map((item) => bindGiven(item, scope))));
    return planRows(binding, names, rows);
  }
  const { plan, outputs } = bindQuery(query, around);
  const fitted = fit(outputs.map(({ expr }) => expr)).map((expr, i) => ({ name: names[i], expr }));
  return projectOutputs(plan, fitted);
}

/** The values that PARTITION gives, by their places in the table. */
function bindPartition(items: readonly ResTarget[], { relation, scope }: Target): Map<number, Expr> {
  const { binding } = scope;
  const { columns, layout } = relation.table;
  const fixed = new Map<number, Expr>();
  const named = new Set<number>();
  for (const { indirection = [], location } of items) {
    const place = placeOfColumn(relation, stringsOf(indirection)[1], binding, location);
    const { name } = columns[place];
    if (!layout.partitionBy.includes(place)) {
      throw binding.error('42P10', `column "${name}" is not a partition column of "${relation.name}"`, location);
    }
    if (named.has(place)) throw binding.error('42701', `column "${name}" specified more than once`, location);
    named.add(place);
    const node = fieldsOf(indirection[2], 'A_Indices')?.uidx;
    if (!node) continue;
    const value = valueFor(columns[place], bindExpr(node, newScope(scope, 'VALUES')), binding);
    if (!isConstant(value)) throw binding.refusal('a value in PARTITION that is not constant', node);
    fixed.set(place, value);
  }
  return fixed;
}

export function bindInsert(node: InsertStmt, binding: Binding): Statement {
  if (node.onConflictClause) {
    const hint = 'Keys are not enforced, so no row can conflict. MERGE updates or inserts by a condition.';
    throw binding.refusal('ON CONFLICT', node.onConflictClause.location, hint);
  }
  binding.refuseAny({ OVERRIDING: node.override !== 'OVERRIDING_NOT_SET' });
  const target = new Target(node.relation ?? {}, 'INSERT into', node.withClause, binding);
  const items = listOf(node.cols, 'ResTarget');
  const marked = (mark: ReturnType<typeof markOf>): ResTarget[] => items.filter((item) => markOf(item) === mark);
  const fixed = bindPartition(marked('partition'), target);
  const rows = bindSource(node.selectStmt, rowFitter(target, marked(undefined), fixed), target);
  const row = outputOf(rows);
  const plan = node.returningList
    ? target.finish(rows, row.map(shown), { list: node.returningList, row })
    : dropNeedlessSharing(rows, binding);
  const insert = { kind: 'insert', table: qualifiedNameOf(target.relation), plan } as const;
  if (marked('overwrite').length === 0) return insert;
  const { partitionBy } = target.relation.table.layout;
  const overwrite = [...fixed].map(([at, expr]) => ({ place: partitionBy.indexOf(at), value: valueOf(binding, expr) }));
  return { ...insert, overwrite };
}
