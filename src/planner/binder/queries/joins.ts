import type { JoinExpr, Node } from 'libpg-query';
import { and, type Expr, TRUE } from '../../logical/expr.js';
import type { JoinType, LogicalPlan } from '../../logical/plan.js';
import { outerColumns, outputIds } from '../../logical/scope.js';
import { keepsRightColumns } from '../../logical/tree.js';
import { markerOf } from '../../parser/markers.js';
import type { Binding } from '../binding.js';
import { unify } from '../expressions/coerce.js';
import { bindCondition } from '../expressions/expression.js';
import { comparison } from '../expressions/operators.js';
import type { Namespace, Scope, VisibleColumn } from '../scope.js';
import { fieldsOf, stringsOf } from '../syntax.js';
import { bindFromItem, type FromItem, type FromScope, mergeNames, renameColumns } from './from.js';

const JOIN_TYPES: Partial<Record<string, JoinType>> = { JOIN_LEFT: 'left', JOIN_RIGHT: 'right', JOIN_FULL: 'full' };

function typeAndRightSide({ jointype = 'JOIN_INNER', rarg }: JoinExpr): [JoinType, Node] {
  const marked = fieldsOf(rarg, 'JoinExpr');
  const marker = markerOf(marked?.larg);
  if (marker === 'semi' || marker === 'anti') return [marker, marked?.rarg as Node];
  return [JOIN_TYPES[jointype] ?? 'inner', rarg as Node];
}

function usingColumn(binding: Binding, { columns }: Namespace, name: string, side: string): VisibleColumn {
  const [column, rival] = binding.named(columns, name);
  if (rival) throw binding.error('42702', `common column name "${name}" appears more than once in ${side} table`);
  if (!column)
    throw binding.error('42703', `column "${name}" specified in USING clause does not exist in ${side} table`);
  return column;
}

/** Each pair of columns becomes one, and those come first. */
function joinUsing(binding: Binding, names: readonly string[], type: JoinType, left: Namespace, right: Namespace) {
  const pairs = names.map((name, i) => {
    if (names.indexOf(name) < i)
      throw binding.error('42701', `column name "${name}" appears more than once in USING clause`);
    return [usingColumn(binding, left, name, 'left'), usingColumn(binding, right, name, 'right')];
  });
  const merged = pairs.map(([a, b]): VisibleColumn => {
    const args = unify(binding, [a.expr, b.expr], 'JOIN/USING');
    const expr: Expr =
      type === 'full' ? { kind: 'coalesce', type: args[0].type, args } : args[type === 'right' ? 1 : 0];
    return { name: a.name, expr };
  });
  const paired = new Set(pairs.flat());
  return {
    condition: and(pairs.map(([a, b]) => comparison(binding, '=', a.expr, b.expr, undefined))),
    merged,
    columns: [...merged, ...[...left.columns, ...right.columns].filter((column) => !paired.has(column))],
  };
}

function checkLateral(type: JoinType, left: LogicalPlan, right: LogicalPlan, { binding, level }: Scope): void {
  if (type !== 'right' && type !== 'full') return;
  const column = [...outerColumns(right).values()].find(({ id }) => outputIds(left).has(id));
  if (!column) return;
  const table = level.inputs.get(column.id)?.split('.')[0];
  throw binding.error('42P10', `invalid reference to FROM-clause entry for table "${table}"`, column, {
    detail: 'The combining JOIN type must be INNER or LEFT for a LATERAL reference.',
  });
}

export function bindJoin(node: JoinExpr, scope: FromScope): FromItem {
  const { binding, level } = scope;
  const [type, rightNode] = typeAndRightSide(node);
  const left = bindFromItem(node.larg as Node, scope);
  const right = bindFromItem(rightNode, { ...scope, names: mergeNames(scope.names, left.names, scope) });
  checkLateral(type, left.plan, right.plan, scope);

  const both = mergeNames(left.names, right.names, scope);
  const shared = node.isNatural
    ? [...new Set(left.names.columns.map(({ name }) => name))].filter((name) =>
        right.names.columns.some((column) => binding.matchesExactly(name, column.name)),
      )
    : stringsOf(node.usingClause);
  const using = joinUsing(binding, shared, type, left.names, right.names);
  if (shared.length > 0) binding.locate(using.condition, rightNode);
  const on = node.quals
    ? bindCondition(node.quals, { ...scope, names: both, clause: 'JOIN conditions' }, 'JOIN/ON')
    : TRUE;
  const plan: LogicalPlan = {
    kind: 'join',
    type,
    left: left.plan,
    right: right.plan,
    condition: and([using.condition, on]),
  };

  const usingAlias = node.join_using_alias?.aliasname;
  const aliased: Namespace = { tables: usingAlias ? [{ name: usingAlias, columns: using.merged }] : [], columns: [] };
  const joined = mergeNames({ tables: both.tables, columns: using.columns }, aliased, scope);
  const names = keepsRightColumns(type) ? joined : left.names;
  const name = node.alias?.aliasname;
  if (name === undefined) return { plan, names };
  level.tables.push({ name });
  const columns = renameColumns(names.columns, node.alias, scope);
  return { plan: scope.hints.applyToRelation(plan, [name]), names: { tables: [{ name, columns }], columns } };
}
