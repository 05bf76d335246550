import { conjuncts, type Expr } from '../../logical/expr.js';
import type { Join, LogicalPlan } from '../../logical/plan.js';
import { splitCondition } from './comparisons.js';

/** A sure limit on the count of rows, unlike an estimate. */
export function maxRows(plan: LogicalPlan): number {
  switch (plan.kind) {
    case 'values':
      return plan.rows.length;
    case 'range':
      return Number(plan.count);
    case 'aggregate':
      return plan.groups.length === 0 ? 1 : maxRows(plan.input);
    case 'limit':
      return Math.min(plan.count, maxRows(plan.input));
    case 'union':
      return plan.inputs.reduce((sum, input) => sum + maxRows(input), 0);
    case 'join':
      if (plan.type === 'right' || plan.type === 'full') return Infinity;
      return (plan.type === 'inner' || plan.type === 'left') && maxRows(plan.right) > 1 ? Infinity : maxRows(plan.left);
    case 'scan':
    case 'expand':
    case 'generate':
    case 'recursive':
    case 'workTable':
    case 'write':
      return Infinity;
    default:
      return maxRows(plan.input);
  }
}

export function hasOneRow(plan: LogicalPlan): boolean {
  switch (plan.kind) {
    case 'values':
      return plan.rows.length === 1;
    case 'aggregate':
      return plan.groups.length === 0;
    case 'project':
    case 'sort':
    case 'hint':
    case 'shared':
      return hasOneRow(plan.input);
    default:
      return false;
  }
}

const idsAmong = (exprs: readonly Expr[]): number[] => exprs.flatMap((expr) => (expr.kind === 'column' ? expr.id : []));

const fixedBy = (predicate: Expr): Expr[] =>
  conjuncts(predicate).flatMap((test) =>
    test.kind === 'compare' && test.op === '=' && test.args[1].kind === 'literal' ? test.args[0] : [],
  );

/** Whether no two rows agree on all of these columns, NULL agreeing with NULL. */
export function isUniqueOn(plan: LogicalPlan, ids: readonly number[]): boolean {
  switch (plan.kind) {
    case 'aggregate':
      return plan.groups.every(({ column }) => ids.includes(column.id));
    case 'range':
      return ids.includes(plan.column.id);
    case 'project': {
      const sources = plan.items.flatMap(({ column, expr }) => (ids.includes(column.id) ? expr : []));
      return isUniqueOn(plan.input, idsAmong(sources));
    }
    case 'filter':
      return isUniqueOn(plan.input, [...ids, ...idsAmong(fixedBy(plan.predicate))]);
    case 'window': {
      const partitionKnown = plan.partitionBy.every((key) => key.kind === 'column' && ids.includes(key.id));
      const isNumbered = plan.calls.some(({ fn, column }) => fn === 'row_number' && ids.includes(column.id));
      return (partitionKnown && isNumbered) || isUniqueOn(plan.input, ids);
    }
    case 'join':
      if (plan.type === 'right' || plan.type === 'full') return false;
      return isUniqueOn(plan.left, ids) && ((plan.type !== 'inner' && plan.type !== 'left') || matchesAtMostOnce(plan));
    case 'limit':
      return plan.count <= 1 || isUniqueOn(plan.input, ids);
    case 'sort':
    case 'hint':
    case 'repartition':
    case 'shared':
      return isUniqueOn(plan.input, ids);
    default:
      return maxRows(plan) <= 1;
  }
}

/** Whether no left row can meet two right rows. */
export const matchesAtMostOnce = (join: Join): boolean =>
  isUniqueOn(join.right, idsAmong(splitCondition(join).keys.map((key) => key.right)));
