import type { Node, ResTarget, SelectStmt } from 'libpg-query';
import { conjuncts, type Expr, newColumn, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { columnsNeededBy } from '../../logical/scope.js';
import { filter, project } from '../../logical/tree.js';
import { isUnknown } from '../expressions/coerce.js';
import { bindCondition } from '../expressions/expression.js';
import { addComputedOnce } from '../expressions/operands.js';
import { addRowMarks } from '../expressions/whole-rows.js';
import { bindWindow, declareWindows } from '../expressions/windows.js';
import { type Level, newScope, type Scope, type Surroundings } from '../scope.js';
import { fieldsOf, listOf } from '../syntax.js';
import { type Aggregation, planAggregation } from './aggregation.js';
import { addFileName, allowFileName } from './file-name.js';
import { bindFrom, type FromItem, fromItemOf } from './from.js';
import { bindGroupBy } from './grouping-sets.js';
import { Hints } from './hints.js';
import { addDistinct, addOrder, bindOrdering } from './ordering.js';
import { addLimit } from './limits.js';
import type { BoundQuery } from './query.js';
import { SelectList, type Target } from './select-list.js';
import { addGenerators, addGroupedGenerators, checkGenerators } from './set-returning.js';
import { addWindows } from './window-stack.js';

const STAR: ResTarget = { val: { ColumnRef: { fields: [{ A_Star: {} }] } } };

type Regroup = Aggregation['regroup'];
const unchanged: Regroup = (expr) => expr;

/** Terms that need no volatile operand go below it, where the optimizer can still make join conditions of them. */
export function addFilter(
  input: LogicalPlan,
  predicate: Expr | undefined,
  level: Level,
  regroup = unchanged,
): LogicalPlan {
  if (!predicate) return input;
  const terms = conjuncts(regroup(predicate));
  if (level.computedOnce.size === 0) return filter(input, terms);
  const late = terms.filter((term) => columnsNeededBy(term).some(({ id }) => level.computedOnce.has(id)));
  const early = terms.filter((term) => !late.includes(term));
  return filter(addComputedOnce(filter(input, early), late, level, regroup), late);
}

/** Binds the clauses in PostgreSQL's order, which decides the first error and the types of parameters. */
function bindClauses(query: SelectStmt, from: FromItem, hints: Hints, base: Scope): BoundQuery {
  const scope = { ...base, names: from.names };
  const { binding, level } = scope;
  const conditionOf = (node: Node | undefined, clause: 'WHERE' | 'HAVING'): Expr | undefined =>
    node && bindCondition(node, { ...scope, clause }, clause);

  allowFileName(level);
  declareWindows(query.windowClause, scope);
  const list = new SelectList(hints.targets, scope);
  const where = conditionOf(query.whereClause, 'WHERE');
  const having = conditionOf(query.havingClause, 'HAVING');
  const ordering = bindOrdering(query, list, binding);
  const grouping = bindGroupBy(query, list, scope);
  for (const window of level.namedWindows.values()) bindWindow(window, scope);
  checkGenerators([...list.all.map(({ syntax }) => syntax), ...(query.groupClause ?? [])], scope);
  hints.resolveColumns(list, ordering.distinct !== true);

  const filtered = addFilter(addRowMarks(addFileName(from.plan, scope), level), where, level);
  const aggregates = query.groupClause ?? having ?? level.aggregates.at(0) ?? level.groupings.at(0);
  const { plan: grouped, regroup } = aggregates
    ? planAggregation(addGroupedGenerators(filtered, grouping.keys, level), grouping, scope)
    : { plan: filtered, regroup: unchanged };
  const targets = list.all.filter(({ expr }) => !isUnknown(expr));
  const items = targets.map(({ name, expr }) => ({ column: newColumn(name, expr.type), expr: regroup(expr) }));
  const columns = new Map(targets.map((target, i) => [target, items[i].column]));
  const columnOf = (target: Target): Expr => {
    const column = columns.get(target);
    return column ? binding.locate(ref(column), target.syntax) : target.expr;
  };

  let plan = addWindows(addFilter(grouped, having, level, regroup), level, regroup);
  const exprs = items.map(({ expr }) => expr);
  plan = project(addComputedOnce(addGenerators(plan, exprs, level, regroup), exprs, level, regroup), items);
  plan = hints.applyToResult(addDistinct(plan, ordering, columnOf), columnOf);
  plan = addLimit(addOrder(plan, ordering, columnOf), query, scope);
  return { plan, outputs: list.shown.map((target) => ({ name: target.name, expr: columnOf(target) })) };
}

export function bindSelect(query: SelectStmt, around: Surroundings): BoundQuery {
  const scope = newScope(around, 'SELECT');
  const hints = new Hints(listOf(query.targetList, 'ResTarget'), scope.binding);
  const star = query.fromClause ? undefined : hints.targets.find(({ val }) => isBareStar(val));
  if (star) throw scope.binding.error('42601', 'SELECT * with no tables specified is not valid', star.location);
  return bindClauses(query, bindFrom(query.fromClause ?? [], scope, hints), hints, scope);
}

function isBareStar(node: Node | undefined): boolean {
  return fieldsOf(fieldsOf(node, 'ColumnRef')?.fields?.[0], 'A_Star') !== undefined;
}

/** Sorts and limits the rows of VALUES or of a set operation, as `SELECT * FROM` it would. */
export function orderResult(plan: LogicalPlan, query: SelectStmt, around: Surroundings): BoundQuery {
  const scope = newScope(around, 'SELECT');
  return bindClauses(query, fromItemOf({ plan }, undefined, scope), new Hints([STAR], scope.binding), scope);
}
