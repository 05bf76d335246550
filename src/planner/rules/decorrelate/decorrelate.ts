import { copyPlan, renameColumns } from '../../logical/copy.js';
import { conjuncts, type Expr, mapArgs, newColumn, ref, someExpr, type Subquery, TRUE } from '../../logical/expr.js';
import type { AggregateCall, Filter, Join, LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { columnsNeededBy, hasSubquery, isLateral, outputIds } from '../../logical/scope.js';
import {
  childrenOf,
  exprsOf,
  filter,
  mapChildren,
  mapExprs,
  outputOf,
  project,
  transformUp,
} from '../../logical/tree.js';
import type { WindowCall } from '../../logical/window.js';
import { maxRows } from '../analysis/cardinality.js';
import { isRepeatable, planCanFail } from '../analysis/effects.js';
import { exposeOrder } from '../analysis/order.js';
import { join, nullOf, onlyIf, partition, select } from '../build.js';
import { dependentJoin } from './dependent-join.js';
import { computedOnce } from './domain.js';
import { callOnLeftSide } from './lateral-calls.js';
import { SubqueryJoiner } from './subquery-joiner.js';

type Flatten = (subquery: Subquery) => Subquery;

const hasRiskySubquery = (expr: Expr): boolean =>
  someExpr(
    expr,
    (node) =>
      node.kind === 'subquery' && (planCanFail(node.plan) || (node.form === 'scalar' && maxRows(node.plan) > 1)),
  );

/** Joins lose the order of a sorted derived table, which users rely on though SQL does not promise it. */
function keepingOrder(input: LogicalPlan, attach: (input: LogicalPlan) => LogicalPlan): LogicalPlan {
  const { plan, keys } = exposeOrder(input);
  return keys.length === 0 ? attach(input) : { kind: 'sort', input: attach(plan), keys, global: true };
}

function inFilter({ input, predicate }: Filter, flatten: Flatten): LogicalPlan {
  // Plain tests come first, as in PostgreSQL, so that subqueries see only the rows that pass them.
  const [later, plain] = partition(conjuncts(predicate), (test) => hasSubquery(test) || isVolatile(test));
  return keepingOrder(input, (ordered) => {
    const joiner = new SubqueryJoiner(filter(ordered, plain), flatten);
    for (const test of later) joiner.keep(test);
    return joiner.plan;
  });
}

/** A call computes its arguments only for the rows that pass its FILTER, which must hold for their subqueries too. */
function underFilter<Call extends AggregateCall | WindowCall>(call: Call): Call {
  const { filter: wanted } = call;
  if (!wanted || isVolatile(wanted)) return call;
  const guarded = (expr: Expr): Expr => (hasRiskySubquery(expr) ? onlyIf(wanted, expr) : expr);
  const order = 'orderBy' in call && { orderBy: call.orderBy.map((key) => ({ ...key, expr: guarded(key.expr) })) };
  return { ...call, args: call.args.map(guarded), ...order };
}

function withFilteredCalls(node: LogicalPlan): LogicalPlan {
  if (node.kind === 'aggregate') return { ...node, calls: node.calls.map(underFilter) };
  return node.kind === 'window' ? { ...node, calls: node.calls.map(underFilter) } : node;
}

function inExpressions(node: LogicalPlan & { input: LogicalPlan }, flatten: Flatten): LogicalPlan {
  let replaced: LogicalPlan = node;
  const input = keepingOrder(node.input, (ordered) => {
    const joiner = new SubqueryJoiner(ordered, flatten);
    replaced = mapExprs(withFilteredCalls(node), (expr) => joiner.replace(expr));
    return joiner.plan;
  });
  return mapChildren(replaced, () => input);
}

/** A left join and the right rows that it misses, as each of those can take a correlated right side. */
function splitFullJoin(node: Join, flatten: Flatten): LogicalPlan {
  const once = mapChildren<LogicalPlan>(node, (side) => (isRepeatable(side) ? side : computedOnce(side))) as Join;
  const [first, second] = [copyPlan(once).plan as Join, copyPlan(once).plan as Join];
  const missed = inJoin(join('anti', second.right, second.left, [second.condition]), flatten);
  const padding = outputOf(second.left).map(({ name, type }) => ({
    column: newColumn(name, type),
    expr: nullOf(type),
  }));
  const kept = outputOf(second.right).map((column) => ({ column, expr: ref(column) }));
  const inputs = [
    select(inJoin({ ...first, type: 'left' }, flatten), outputOf(first)),
    project(missed, [...padding, ...kept]),
  ];
  return { kind: 'union', inputs, columns: outputOf(node) };
}

/** Joins each subquery of a condition that needs only one side to that side. */
function joinToSides(node: Join, flatten: Flatten): Join {
  const [left, right] = [node.left, node.right].map((side) => new SubqueryJoiner(side, flatten));
  const replace = (expr: Expr): Expr => {
    // A subquery that can fail stays with its guards.
    const isGuard = (expr.kind === 'case' || expr.kind === 'coalesce') && hasRiskySubquery(expr);
    if (expr.kind !== 'subquery' && !isGuard) return mapArgs(expr, replace);
    const needs = (side: LogicalPlan): boolean => columnsNeededBy(expr).some(({ id }) => outputIds(side).has(id));
    if (!needs(node.right)) return left.replace(expr);
    return needs(node.left) ? expr : right.replace(expr);
  };
  const condition = replace(node.condition);
  return { ...node, left: left.plan, right: right.plan, condition };
}

function withoutLateral(node: Join): LogicalPlan {
  if (!isLateral(node)) return node;
  const called = callOnLeftSide(node);
  if (called) return select(called, outputOf(node));
  const { plan, values } = dependentJoin(node);
  return select(plan, outputOf(node), values);
}

function inJoin(node: Join, flatten: Flatten): LogicalPlan {
  if (!hasSubquery(node.condition)) return withoutLateral(node);
  if (node.type === 'inner') {
    const input = withoutLateral({ ...node, condition: TRUE });
    return inFilter({ kind: 'filter', input, predicate: node.condition }, flatten);
  }
  const sided = joinToSides(node, flatten);
  if (!hasSubquery(sided.condition)) return withoutLateral(sided);
  if (node.type === 'full') return splitFullJoin(sided, flatten);
  const right = inFilter({ kind: 'filter', input: sided.right, predicate: sided.condition }, flatten);
  return withoutLateral({ ...sided, right, condition: TRUE });
}

export const needsDecorrelation = (plan: LogicalPlan): boolean =>
  exprsOf(plan).some(hasSubquery) ||
  (plan.kind === 'join' && isLateral(plan)) ||
  childrenOf(plan).some(needsDecorrelation);

/**
 * Turns subqueries into joins and frees LATERAL joins of their correlation. It works from the inside out: each step
 * removes the references to one outer plan, and takes those to plans further out for constants.
 * `simplify` tidies a subquery's plan first, and leaves no right join.
 */
export function decorrelate(root: LogicalPlan, simplify: (plan: LogicalPlan) => LogicalPlan): LogicalPlan {
  const seen = new Set<LogicalPlan>();

  const flatten: Flatten = (subquery) => {
    // One subquery may stand in two places, as the operand of BETWEEN does.
    const { plan, columns } = seen.has(subquery.plan) ? copyPlan(subquery.plan) : { ...subquery, columns: new Map() };
    seen.add(subquery.plan);
    const tidy = simplify(plan);
    const flat = transformUp(tidy, inNode);
    const args = subquery.args.map((arg) => renameColumns(arg, columns));
    return { ...subquery, plan: flat === tidy ? flat : simplify(flat), args };
  };

  function inNode(node: LogicalPlan): LogicalPlan {
    if (node.kind === 'join') {
      const result = inJoin(node, flatten);
      return result === node ? node : select(result, outputOf(node));
    }
    if (!('input' in node) || !exprsOf(node).some(hasSubquery)) return node;
    return select(node.kind === 'filter' ? inFilter(node, flatten) : inExpressions(node, flatten), outputOf(node));
  }

  return transformUp(root, inNode);
}
