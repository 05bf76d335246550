import { scalarById } from '../../../catalog/functions/registry.js';
import type { Expr } from '../../logical/expr.js';
import { memoize } from '../../logical/memoize.js';
import type { Aggregate, Join, LogicalPlan } from '../../logical/plan.js';
import { caseResults, isNullable } from '../../logical/properties.js';
import { type ColumnIds, outputIds } from '../../logical/scope.js';
import { outputOf } from '../../logical/tree.js';
import type { WindowCall } from '../../logical/window.js';
import { isCount, methodOf } from './accumulators.js';

/** Whether the expression is sure to be NULL when all of these columns are. */
export function isNullWith(expr: Expr, nulls: ColumnIds): boolean {
  const isNull = (arg: Expr): boolean => isNullWith(arg, nulls);
  switch (expr.kind) {
    case 'column':
      return nulls.has(expr.id);
    case 'literal':
      return expr.value === null;
    case 'call':
      return scalarById(expr.fn).nulls !== 'custom' && expr.args.some(isNull);
    case 'compare':
      return expr.op !== '<=>' && expr.args.some(isNull);
    case 'cast':
    case 'not':
    case 'in':
      return isNull(expr.args[0]);
    case 'and':
    case 'or':
    case 'coalesce':
      return expr.args.every(isNull);
    case 'case':
      return caseResults(expr.args).every((result, arm) => {
        const hasTest = 2 * arm < expr.args.length - 1;
        return isNull(result) || (hasTest && rejectsNulls(expr.args[2 * arm], nulls));
      });
    case 'isNull':
    case 'subquery':
      return false;
  }
}

/** Whether the predicate is sure not to be true when all of these columns are NULL. */
export function rejectsNulls(predicate: Expr, nulls: ColumnIds): boolean {
  if (predicate.kind === 'and') return predicate.args.some((arg) => rejectsNulls(arg, nulls));
  if (predicate.kind === 'or') return predicate.args.every((arg) => rejectsNulls(arg, nulls));
  if (predicate.kind === 'not' && predicate.args[0].kind === 'isNull')
    return isNullWith(predicate.args[0].args[0], nulls);
  return isNullWith(predicate, nulls);
}

const rejectsNull = (predicate: Expr, id: number): boolean => rejectsNulls(predicate, { has: (other) => other === id });

/** Whether an expression over the plan's columns may be NULL. */
export const mayBeNull = (expr: Expr, plan: LogicalPlan): boolean =>
  isNullable(expr, (id) => columnMayBeNull(plan, id));

function inJoin({ type, left, right, condition, mark, nullAware }: Join, id: number): boolean {
  if (id === mark?.id) return nullAware === true;
  if ((type === 'inner' || type === 'semi') && rejectsNull(condition, id)) return false;
  if (outputIds(right).has(id)) return (type !== 'inner' && type !== 'right') || columnMayBeNull(right, id);
  return type === 'right' || type === 'full' || columnMayBeNull(left, id);
}

function inAggregate({ input, groups, calls }: Aggregate, id: number): boolean {
  const group = groups.find(({ column }) => column.id === id);
  if (group) return mayBeNull(group.expr, input);
  const call = calls.find(({ column }) => column.id === id);
  if (!call || isCount(call)) return !call;
  return (
    groups.length === 0 || call.filter !== undefined || methodOf(call) === 'body' || mayBeNull(call.args[0], input)
  );
}

const NEVER_NULL = ['row_number', 'rank', 'dense_rank', 'percent_rank', 'cume_dist'];

/** Any frame may be empty, so only ranks and counts always have a value. */
export const callIsNullable = ({ fn }: WindowCall): boolean =>
  typeof fn === 'string' ? !NEVER_NULL.includes(fn) : !isCount({ fn: fn.aggregate });

function derive(plan: LogicalPlan, id: number): boolean {
  const index = (): number => outputOf(plan).findIndex((column) => column.id === id);
  switch (plan.kind) {
    case 'scan': {
      const place = plan.columns[index()].index;
      return !plan.table.columns[place].notNull && plan.table.statistics.columns[place]?.nulls !== 0;
    }
    case 'values': {
      const place = index();
      return plan.rows.some((row) => row[place] === null);
    }
    case 'range':
    case 'write':
      return false;
    case 'filter':
      return !rejectsNull(plan.predicate, id) && columnMayBeNull(plan.input, id);
    case 'project':
      return mayBeNull(plan.items[index()].expr, plan.input);
    case 'aggregate':
      return inAggregate(plan, id);
    case 'expand':
      return plan.projections.some((exprs) => mayBeNull(exprs[index()], plan.input));
    case 'join':
      return inJoin(plan, id);
    case 'union':
      return plan.inputs.some((input) => columnMayBeNull(input, outputOf(input)[index()].id));
    case 'window': {
      const call = plan.calls.find(({ column }) => column.id === id);
      return call ? callIsNullable(call) : columnMayBeNull(plan.input, id);
    }
    case 'recursive':
    case 'workTable':
      return true;
    case 'generate':
    case 'hint':
    case 'sort':
    case 'limit':
    case 'repartition':
    case 'shared':
      return columnMayBeNull(plan.input, id);
  }
}

const answersFor = memoize((_: LogicalPlan) => new Map<number, boolean>());

/** False only if the plan gives this column, and never a NULL in it. */
export function columnMayBeNull(plan: LogicalPlan, id: number): boolean {
  const answers = answersFor(plan);
  let answer = answers.get(id);
  if (answer === undefined) answers.set(id, (answer = !outputIds(plan).has(id) || derive(plan, id)));
  return answer;
}
