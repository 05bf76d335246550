import { INT8 } from '../../../catalog/types/type.js';
import { copyPlan } from '../../logical/copy.js';
import { argsOf, type Column, columnsIn, compare, conjuncts, type Expr, newColumn, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { canFail, hasVolatile } from '../../logical/properties.js';
import { outerColumns, outputIds, usesOnly } from '../../logical/scope.js';
import { exprsOf, filter, nodesOf, outputOf, passThrough } from '../../logical/tree.js';
import { numberRows } from '../../logical/window.js';
import { isUniqueOn } from '../analysis/cardinality.js';
import { isExact } from '../analysis/comparisons.js';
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

/**
 * Each subquery that can fail and that earlier ones guard doubles the plan. Past this size it is run for unguarded
 * values too: an error that PostgreSQL would not raise is better than planning that never ends.
 */
const MAX_EXACT_NODES = 300;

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

/** The plan with a column that tells its rows apart. */
function withRowIdentity(plan: LogicalPlan): [LogicalPlan, Column] {
  const unique = outputOf(plan).find(({ id }) => isUniqueOn(plan, [id]));
  if (unique) return [plan, unique];
  const column = newColumn('outer_row', INT8);
  return [computedOnce(numberRows(plan, column, [])), column];
}

function isOnlyCompared({ id }: Column, plan: LogicalPlan): boolean {
  const computesWith = (expr: Expr): boolean =>
    expr.kind === 'column'
      ? expr.id === id
      : argsOf(expr).some((arg) => (expr.kind !== 'compare' || arg.kind !== 'column') && computesWith(arg));
  return !nodesOf(plan).some((node) => exprsOf(node).some(computesWith));
}

/** A plan with at least the values that `right` is run for, and no others if it could fail on them. */
function rowsToServe(
  left: LogicalPlan,
  right: LogicalPlan,
  ids: readonly number[],
  guard?: Expr,
): [LogicalPlan, Expr[]] {
  if (planCanFail(right)) {
    const guards = guard ? [guard] : [];
    const needed = [...ids, ...columnsIn(guards).keys()].filter((id) => outputIds(left).has(id));
    const exact = sourceOf(left, needed, false);
    if (nodesOf(exact).length <= MAX_EXACT_NODES) return [exact, guards];
  }
  return [sourceOf(left, ids, true), []];
}

/** The domain of `right` in the rows of `left` that pass the guard, and the left side to join it back to. */
export function domainOf(
  original: LogicalPlan,
  right: LogicalPlan,
  guard?: Expr,
): { left: LogicalPlan; domain: Domain } {
  let left = original;
  const outer: Column[] = [...outerColumns(right).values()].filter(({ id }) => outputIds(left).has(id));

  // A volatile subquery runs for each row, and equal values need not act alike: '1 month' is '30 days', and 0 is -0.
  if (hasVolatile(right) || outer.some((column) => !isExact(column) && !isOnlyCompared(column, right))) {
    const [identified, identity] = withRowIdentity(left);
    left = identified;
    if (!outer.some(({ id }) => id === identity.id)) outer.push(identity);
  }

  const ids = outer.map(({ id }) => id);
  const [rows, guards] = rowsToServe(left, right, ids, guard);
  const source = isRepeatable(rows) ? rows : (left = computedOnce(left));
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
