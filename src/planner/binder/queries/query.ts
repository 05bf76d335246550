import type { Node, SelectStmt } from 'libpg-query';
import { newColumn, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf, project } from '../../logical/tree.js';
import type { Binding } from '../binding.js';
import { orText } from '../expressions/coerce.js';
import { newScope, type Surroundings, type VisibleColumn } from '../scope.js';
import { fieldsOf } from '../syntax.js';
import { declareCtes, dropNeedlessSharing } from './ctes.js';
import { addLimit } from './limits.js';
import { bindSelect, orderResult } from './select.js';
import { bindSetOperation } from './set-operations.js';
import { bindValues } from './values.js';

/**
 * Each output is a column of the plan, or an `unknown` literal that is left for the reader of the query to type,
 * as in `INSERT INTO t SELECT '2024-01-01'` or `SELECT NULL UNION SELECT 1`.
 */
export interface BoundQuery {
  readonly plan: LogicalPlan;
  readonly outputs: readonly VisibleColumn[];
}

export const queryOf = (plan: LogicalPlan): BoundQuery => ({
  plan,
  outputs: outputOf(plan).map((column) => ({ name: column.name, expr: ref(column) })),
});

/** A plan whose columns are exactly these, in order and by name. */
export function projectOutputs(plan: LogicalPlan, outputs: readonly VisibleColumn[]): LogicalPlan {
  const columns = outputOf(plan);
  const isInPlace = ({ name, expr }: VisibleColumn, i: number): boolean =>
    expr.kind === 'column' && expr.id === columns[i].id && name === columns[i].name;
  if (columns.length === outputs.length && outputs.every(isInPlace)) return plan;
  return project(
    plan,
    outputs.map(({ name, expr }) => ({ column: newColumn(name, expr.type), expr })),
  );
}

export const planOf = (binding: Binding, { plan, outputs }: BoundQuery): LogicalPlan =>
  projectOutputs(
    plan,
    outputs.map(({ name, expr }) => ({ name, expr: orText(binding, expr) })),
  );

export function bindQuery(query: SelectStmt, around: Surroundings): BoundQuery {
  const { binding } = around;
  if (query.intoClause) {
    throw binding.error('42601', 'SELECT ... INTO is not allowed here', query.intoClause.rel?.location);
  }
  binding.refuseAny({ 'FOR UPDATE or FOR SHARE': query.lockingClause });
  const surroundings = declareCtes(query.withClause, around);
  if (!query.larg && !query.valuesLists) return bindSelect(query, surroundings);

  const plan = query.valuesLists ? bindValues(query.valuesLists, surroundings) : bindSetOperation(query, surroundings);
  if (query.sortClause) return orderResult(plan, query, surroundings);
  return queryOf(addLimit(plan, query, newScope(surroundings, 'LIMIT')));
}

export function selectOf(node: Node | undefined, binding: Binding): SelectStmt {
  const query = fieldsOf(node, 'SelectStmt');
  if (!query) throw binding.refusal('a statement other than a query in this place', node);
  return query;
}

export function bindPlan(node: Node | undefined, around: Surroundings): LogicalPlan {
  return planOf(around.binding, bindQuery(selectOf(node, around.binding), around));
}

/** The whole query of a statement. */
export function bindRootPlan(node: Node | undefined, binding: Binding): LogicalPlan {
  return dropNeedlessSharing(bindPlan(node, { binding, ctes: new Map() }), binding);
}
