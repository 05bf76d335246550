import { and, columnsIn, compare, conjuncts, type Expr, ref } from '../../logical/expr.js';
import type { Aggregate, Join, Limit, LogicalPlan, NamedExpr } from '../../logical/plan.js';
import { canFail } from '../../logical/properties.js';
import { type ColumnIds, dependsOn, outputIds, usesAny } from '../../logical/scope.js';
import { exprsOf, filter, passThrough } from '../../logical/tree.js';
import { asKeyPair } from '../analysis/comparisons.js';
import { exposeOrder } from '../analysis/order.js';
import { named, partition, withItems } from '../build.js';
import { limitPerGroup } from './limit-per-group.js';

/** For each outer row, the original's rows are those of `plan` that pass the predicates. It may have more columns. */
export interface Pulled {
  readonly plan: LogicalPlan;
  readonly predicates: readonly Expr[];
}

/** Finds the inner values that the predicates fix, and restates the predicates on columns for those values. */
function asGrouping(
  { plan, predicates }: Pulled,
  outer: ColumnIds,
): { keys: NamedExpr[]; predicates: Expr[] } | undefined {
  const keys: NamedExpr[] = [];
  const restated: Expr[] = [];
  for (const predicate of predicates) {
    const pair = asKeyPair(predicate, outer, outputIds(plan));
    if (pair) {
      const key = named(pair.right, 'key');
      keys.push(key);
      restated.push(compare(pair.op, pair.left, ref(key.column)));
    } else if (usesAny(predicate, outputIds(plan))) return undefined;
    else restated.push(predicate);
  }
  return { keys, predicates: restated };
}

/** Pulls predicates out of a node's input. The node will see more rows, so it must have no way to fail on them. */
function pullFromInput(node: LogicalPlan, input: LogicalPlan, outer: ColumnIds): Pulled | undefined {
  return exprsOf(node).some((expr) => usesAny(expr, outer) || canFail(expr)) ? undefined : pullUp(input, outer);
}

/** An aggregate with no groups comes to give no row, rather than one, where its input had none. */
export function pullThroughAggregate(aggregate: Aggregate, outer: ColumnIds): Pulled | undefined {
  const below = pullFromInput(aggregate, aggregate.input, outer);
  const grouping = below && asGrouping(below, outer);
  if (!grouping) return undefined;
  const plan = { ...aggregate, input: below.plan, groups: withItems(aggregate.groups, grouping.keys) };
  return { plan, predicates: grouping.predicates };
}

function pullThroughLimit(limit: Limit, outer: ColumnIds): Pulled | undefined {
  const ordered = exposeOrder(limit.input);
  const below = pullUp(ordered.plan, outer);
  const grouping = below && asGrouping(below, outer);
  if (!grouping) return undefined;
  const partitionBy = grouping.keys.map(({ expr }) => expr);
  return { plan: limitPerGroup(below.plan, limit, partitionBy, ordered.keys), predicates: below.predicates };
}

function pullThroughJoin(join: Join, outer: ColumnIds): Pulled | undefined {
  if (join.type === 'full' || join.type === 'single') return undefined;
  if (join.type !== 'inner') {
    const left = dependsOn(join.right, outer) ? undefined : pullFromInput(join, join.left, outer);
    return left && { ...left, plan: { ...join, left: left.plan } };
  }
  const [left, right] = [pullUp(join.left, outer), pullUp(join.right, outer)];
  if (!left || !right) return undefined;
  const [correlated, own] = partition(conjuncts(join.condition), (test) => usesAny(test, outer));
  return {
    plan: { ...join, left: left.plan, right: right.plan, condition: and(own) },
    predicates: [...left.predicates, ...right.predicates, ...correlated],
  };
}

/** Frees a plan of outer columns by lifting the predicates that use them, if nothing is in the way. */
export function pullUp(plan: LogicalPlan, outer: ColumnIds): Pulled | undefined {
  if (!dependsOn(plan, outer)) return { plan, predicates: [] };
  switch (plan.kind) {
    case 'filter': {
      const below = pullUp(plan.input, outer);
      const [correlated, own] = partition(conjuncts(plan.predicate), (test) => usesAny(test, outer));
      if (!below || (below.predicates.length > 0 && own.some(canFail))) return undefined;
      return { plan: filter(below.plan, own), predicates: [...below.predicates, ...correlated] };
    }
    case 'project': {
      const below = pullFromInput(plan, plan.input, outer);
      if (!below) return undefined;
      const needed = [...columnsIn(below.predicates).values()].filter(({ id }) => outputIds(below.plan).has(id));
      return { ...below, plan: { ...plan, input: below.plan, items: withItems(plan.items, needed.map(passThrough)) } };
    }
    case 'sort':
    case 'hint':
    case 'repartition': {
      const below = pullFromInput(plan, plan.input, outer);
      return below && { ...below, plan: { ...plan, input: below.plan } };
    }
    case 'aggregate':
      return plan.groups.length > 0 ? pullThroughAggregate(plan, outer) : undefined;
    case 'limit':
      return pullThroughLimit(plan, outer);
    case 'join':
      return pullThroughJoin(plan, outer);
    default:
      return undefined;
  }
}
