import { BOOLEAN } from '../../../catalog/types/type.js';
import {
  and,
  conjuncts,
  type Expr,
  FALSE,
  ifElse,
  isTrue,
  newColumn,
  not,
  ref,
  substitute,
  TRUE,
} from '../../logical/expr.js';
import type { Aggregate, Join, LogicalPlan } from '../../logical/plan.js';
import { canFail, hasVolatile, isVolatile } from '../../logical/properties.js';
import { type ColumnIds, dependsOn, outputIds, usesAny } from '../../logical/scope.js';
import { filter, mapChildren, outputOf } from '../../logical/tree.js';
import { hasOneRow, maxRows } from '../analysis/cardinality.js';
import { planCanFail } from '../analysis/effects.js';
import { isNullWith } from '../analysis/nullability.js';
import { coalesce, definitionsOf, extend, join, onlyIf, partition } from '../build.js';
import { type Domain, domainOf, type Keyed, sameKeys } from './domain.js';
import { type Pulled, pullThroughAggregate, pullUp } from './pull-up.js';
import { groupByDomain, pushDomain, withZeroCounts } from './push-domain.js';

type Values = ReadonlyMap<number, Expr>;

/** A plan with the left side's columns and more. `values` gives those of the join's other columns that it lacks. */
export interface Joined {
  readonly plan: LogicalPlan;
  readonly values: Values;
}

const mapValues = (values: Values, change: (value: Expr) => Expr): Map<number, Expr> =>
  new Map([...values].map(([id, value]) => [id, change(value)]));

/** Takes the projections off a plan, so that they run after the join, on the rows that matched and no others. */
function peel(right: LogicalPlan): { core: LogicalPlan; values: Values } {
  let core = right;
  let values: Values = new Map(outputOf(right).map((column) => [column.id, ref(column)]));
  while (core.kind === 'project' && !core.items.some(({ expr }) => isVolatile(expr))) {
    const definitions = definitionsOf(core.items);
    values = mapValues(values, (value) => substitute(value, definitions));
    core = core.input;
  }
  return { core, values };
}

const mayJoinTables = (test: Expr): boolean =>
  test.kind === 'compare' && test.op === '=' && test.args.every(({ kind }) => kind !== 'literal');

/** In `u.k = t.k AND 1 / u.x > 0`, the division must not come to see the rows of `u` that no outer row asks for. */
function guardFailingTests(node: LogicalPlan, outer: ColumnIds): LogicalPlan {
  if (!dependsOn(node, outer)) return node;
  const plan = mapChildren(node, (child) => guardFailingTests(child, outer));
  if (plan.kind !== 'filter') return plan;
  const [failing, safe] = partition(conjuncts(plan.predicate), canFail);
  const guards = safe.filter((test) => usesAny(test, outer) && !isVolatile(test));
  const [joining, guarded] = partition(failing, mayJoinTables);
  if (guards.length === 0 || guarded.every((test) => usesAny(test, outer))) return plan;
  return filter(plan.input, [...safe, ...joining, ifElse(and(guards), and(guarded), FALSE)]);
}

interface Separated {
  readonly left: LogicalPlan;
  readonly right: LogicalPlan;
  readonly predicates: readonly Expr[];
}

/** Two independent sides, and the predicates that pair each left row with the rows it would have got. */
function separate<Right extends LogicalPlan>(
  left: LogicalPlan,
  correlated: Right,
  guard: Expr | undefined,
  pull: (right: Right, outer: ColumnIds) => Pulled | undefined,
  push: (right: Right, domain: Domain) => Keyed,
): Separated {
  const outer = outputIds(left);
  if (!dependsOn(correlated, outer)) return { left, right: correlated, predicates: [] };
  const right = guardFailingTests(correlated, outer) as Right;
  const neededGuard = guard && planCanFail(right) ? guard : undefined;
  const pulled = neededGuard || hasVolatile(right) ? undefined : pull(right, outer);
  if (pulled) return { left, right: pulled.plan, predicates: pulled.predicates };
  const { left: outerSide, domain } = domainOf(left, right, neededGuard);
  const { plan, keys } = push(right, domain);
  return { left: outerSide, right: plan, predicates: sameKeys(domain.outer, keys) };
}

function besideTotals(left: LogicalPlan, totals: Aggregate, guard?: Expr): Joined {
  const { aggregate, values } = withZeroCounts(totals);
  const sides = separate(left, aggregate, guard, pullThroughAggregate, groupByDomain);
  return { plan: join('left', sides.left, sides.right, sides.predicates), values };
}

/** Each left row beside its one right row, if the right side is sure to give exactly one. */
function besideOneRow(left: LogicalPlan, core: LogicalPlan, guard?: Expr): Joined | undefined {
  if (dependsOn(core, outputIds(left))) {
    return core.kind === 'aggregate' && core.groups.length === 0 ? besideTotals(left, core, guard) : undefined;
  }
  if (!hasOneRow(core)) return undefined;
  return { plan: outputOf(core).length === 0 ? left : join('inner', left, core), values: new Map() };
}

/** With the one candidate beside each row, what remains of a join is a test. */
function testOneRow({ type, mark, condition }: Join, { plan, values }: Joined): Joined {
  const matches = substitute(condition, values);
  if (mark) return { plan, values: new Map([[mark.id, coalesce(matches, FALSE)]]) };
  return { plan: filter(plan, [type === 'anti' ? not(coalesce(matches, FALSE)) : matches]), values };
}

/** A padded row must give NULL, also for a value such as `coalesce(x, 0)`, and must not run what can fail. */
function nullWhenPadded(node: Join, values: Values): Joined {
  const padded = outputIds(node.right);
  const followsPadding = (value: Expr): boolean => isNullWith(value, padded) && !canFail(value);
  if ([...values.values()].every(followsPadding)) return { plan: node, values };
  const matched = newColumn('matched', BOOLEAN);
  return {
    plan: { ...node, right: extend(node.right, [{ column: matched, expr: TRUE }]) },
    values: mapValues(values, (value) => (followsPadding(value) ? value : onlyIf(ref(matched), value))),
  };
}

/**
 * Frees a join's right side of the left side's columns. The result matters only for left rows that pass `guard`, as in
 * a CASE arm, and the others must not cause an error.
 */
export function dependentJoin(node: Join, guard?: Expr): Joined {
  const { type, left, right } = node;
  const guards = guard && type === 'single' && maxRows(right) > 1 ? [guard] : [];
  const isLazy = guard !== undefined && !node.nullAware && planCanFail(right);
  if (!isLazy && !dependsOn(right, outputIds(left))) {
    return { plan: { ...node, condition: and([...guards, node.condition]) }, values: new Map() };
  }

  const { core, values } = peel(right);
  const keepsUnmatched = type === 'left' || type === 'single';
  const beside = keepsUnmatched && !isTrue(node.condition) ? undefined : besideOneRow(left, core, guard);
  if (beside)
    return testOneRow(node, { ...beside, values: mapValues(values, (value) => substitute(value, beside.values)) });

  const sides = separate(left, core, guard, pullUp, pushDomain);
  const pairing = [...guards, ...sides.predicates];
  let test = substitute(node.condition, values);
  // As a hash key, it would be computed for every right row.
  if (sides.predicates.length > 0 && canFail(test) && [...values.values()].some(canFail)) {
    test = ifElse(and(pairing), test, FALSE);
  }
  const joined = { ...node, left: sides.left, right: sides.right, condition: and([...pairing, test]) };
  return keepsUnmatched ? nullWhenPadded(joined, values) : { plan: joined, values };
}
