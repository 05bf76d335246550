// A table's name as a value is a struct of its columns, or NULL where an outer join found no row.
import { BOOLEAN } from '../../../catalog/types/type.js';
import { type Column, columnsIn, type Expr, ifElse, literal, newColumn, ref, TRUE } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputIds } from '../../logical/scope.js';
import { outputOf, passThrough, project } from '../../logical/tree.js';
import { type Level, type Scope, scopesAround, type VisibleTable } from '../scope.js';
import { structFrom } from './structs.js';

export function wholeRowOf(table: VisibleTable, scope: Scope): Expr {
  if (table.isScalar) return table.columns[0].expr;
  const { level } = scopesAround(scope).find(({ names }) => names.tables.includes(table)) as Scope;
  const mark = level.rowMarks.get(table) ?? newColumn(table.name, BOOLEAN);
  level.rowMarks.set(table, mark);
  level.inputs.set(mark.id, `${table.name}.*`);
  const values = table.columns.map(({ expr }) => expr);
  const names = table.columns.map(({ name }) => name);
  const row = structFrom(scope.binding, values, names);
  return ifElse(ref(mark), row, literal(null, row.type));
}

/** Goes below every join that has all the columns on one side. */
function addMark(plan: LogicalPlan, ids: readonly number[], column: Column): LogicalPlan {
  const hasAll = (input: LogicalPlan): boolean => ids.length > 0 && ids.every((id) => outputIds(input).has(id));
  if (plan.kind === 'join' && hasAll(plan.left)) return { ...plan, left: addMark(plan.left, ids, column) };
  if (plan.kind === 'join' && hasAll(plan.right)) return { ...plan, right: addMark(plan.right, ids, column) };
  return project(plan, [...outputOf(plan).map(passThrough), { column, expr: TRUE }]);
}

/** Gives each table of a FROM clause that is used as a value a column that is TRUE until a join makes it NULL. */
export function addRowMarks(from: LogicalPlan, { rowMarks }: Level): LogicalPlan {
  return [...rowMarks].reduce((plan, [{ columns }, mark]) => {
    return addMark(plan, [...columnsIn(columns.map(({ expr }) => expr)).keys()], mark);
  }, from);
}
