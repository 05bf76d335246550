import { INT8 } from '../../../catalog/types/type.js';
import { copyPlan } from '../../logical/copy.js';
import { type Column, columnsIn, compare, conjuncts, type Expr, newColumn, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { canFail, hasVolatile } from '../../logical/properties.js';
import { outerColumns, outputIds, usesOnly } from '../../logical/scope.js';
import { filter, outputOf, passThrough } from '../../logical/tree.js';
import { isUniqueOn } from '../analysis/cardinality.js';
import { isRepeatable, planCanFail } from '../analysis/effects.js';
import { select } from '../build.js';

/** A plan with a column for each outer column of a domain, in its order. */
export interface Keyed {
  readonly plan: LogicalPlan;
  readonly keys: readonly Column[];
}

/** The distinct combinations of outer values that a correlated plan is to be run for. */
export interface Domain {
  /** Unique in a query. */
  readonly name: string;
  readonly outer: readonly Column[];
  /** Gives a new copy each time. */
  copy(): Keyed;
}

export const sameKeys = (a: readonly Column[], b: readonly Column[]): Expr[] =>
  a.map((column, i) => compare('<=>', ref(column), ref(b[i])));

let lastName = 0;
const newName = (): string => `outer-${++lastName}`;

export const computedOnce = (input: LogicalPlan): LogicalPlan => ({
  kind: 'shared',
  input,
  key: newName(),
  required: true,
});

/**
 * The part of a plan that decides which values some columns take, or if `roughly`, may take.
 * Leaving out the joins of earlier subqueries keeps each new one from doubling the plan.
 */
function sourceOf(plan: LogicalPlan, ids: readonly number[], roughly: boolean): LogicalPlan {
  const descend = (child: LogicalPlan): LogicalPlan =>
    ids.every((id) => outputIds(child).has(id)) ? sourceOf(child, ids, roughly) : plan;
  switch (plan.kind) {
    case 'project':
    case 'sort':
    case 'hint':
      return descend(plan.input);
    case 'join': {
      const keepsAllRows = plan.type === 'left' || plan.type === 'single' || plan.type === 'mark';
      return keepsAllRows || (roughly && (plan.type === 'semi' || plan.type === 'anti')) ? descend(plan.left) : plan;
    }
    case 'filter': {
      const source = roughly ? descend(plan.input) : plan.input;
      if (source === plan.input) return plan;
      const tests = conjuncts(plan.predicate).filter((test) => usesOnly(test, outputIds(source)) && !canFail(test));
      return filter(source, tests);
    }
    default:
      return plan;
  }
}

/** The domain of `right` in the rows of `left` that pass the guard, and the left side to join it back to. */
export function domainOf(
  original: LogicalPlan,
  right: LogicalPlan,
  guard?: Expr,
): { left: LogicalPlan; domain: Domain } {
  let left = original;
  const outer: Column[] = [...outerColumns(right).values()].filter(({ id }) => outputIds(left).has(id));

  // A volatile subquery runs for each row, and equal intervals need not act alike: '1 month' is '30 days'.
  if (hasVolatile(right) || outer.some(({ type }) => type.kind === 'interval')) {
    const column = newColumn('outer_row', INT8);
    left = computedOnce({ kind: 'rowNumber', input: left, column, partitionBy: [], orderBy: [] });
    outer.push(column);
  }

  const guards = guard ? [guard] : [];
  const ids = outer.map(({ id }) => id);
  const needed = [...ids, ...columnsIn(guards).keys()].filter((id) => outputIds(left).has(id));
  let source = sourceOf(left, needed, !planCanFail(right) && !guards.some(canFail));
  if (!isRepeatable(source)) source = left = computedOnce(left);

  const input = filter(source, guards);
  const distinct: LogicalPlan = isUniqueOn(source, ids)
    ? select(input, outer)
    : { kind: 'aggregate', input, groups: outer.map(passThrough), calls: [] };
  const copy = (): Keyed => {
    const { plan } = copyPlan(distinct);
    return { plan, keys: outputOf(plan) };
  };
  return { left, domain: { name: newName(), outer, copy } };
}
