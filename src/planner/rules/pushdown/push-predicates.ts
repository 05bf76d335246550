import type { Environment } from '../../../catalog/functions/definition.js';
import { and, conjuncts, type Expr, ref, sameExpr } from '../../logical/expr.js';
import type { Join, LogicalPlan } from '../../logical/plan.js';
import { canFail, hasEffect } from '../../logical/properties.js';
import { isLateral, outputIds, usesOnly } from '../../logical/scope.js';
import { exprsOf, filter, isFence, mapChildren, nodesOf, outputOf } from '../../logical/tree.js';
import { splitCondition } from '../analysis/comparisons.js';
import { inline, isPinned } from '../analysis/inline.js';
import { definitionsOf, partition } from '../build.js';
import type { Rule } from '../rule.js';
import { simplifyPredicate } from '../simplify/expressions.js';
import { carryBounds, impliedFor } from './implications.js';

/** Splits off the pinned predicates, and those that can fail and that a pinned one guards. */
function splitPinned(predicates: readonly Expr[]): { pinned: readonly Expr[]; free: readonly Expr[] } {
  const first = predicates.findIndex(isPinned);
  if (first < 0) return { pinned: [], free: predicates };
  const [pinned, free] = partition(predicates, (test, i) => i >= first && (isPinned(test) || canFail(test)));
  return { pinned, free };
}

/** Moves to `moved` the predicates that one side can test alone, and what the rest imply for it. Returns the rest. */
function moveToSide(predicates: readonly Expr[], side: LogicalPlan, moved: Expr[]): Expr[] {
  if (predicates.length === 0) return [];
  const ids = outputIds(side);
  const rest: Expr[] = [];
  for (const test of predicates) (usesOnly(test, ids) ? moved : rest).push(test);
  for (const test of rest) if (test.kind === 'or') moved.push(...impliedFor(test, ids));
  return rest;
}

/** Its right side is left as written until it has been decorrelated. */
function pushIntoLateral(join: Join, predicates: readonly Expr[], environment: Environment): LogicalPlan {
  const toLeft: Expr[] = [];
  const above = moveToSide(predicates, join.left, toLeft);
  return filter({ ...join, left: push(join.left, toLeft, environment) }, above);
}

function pushIntoJoin(join: Join, predicates: readonly Expr[], environment: Environment): LogicalPlan {
  const { type } = join;
  const toLeft: Expr[] = [];
  const toRight: Expr[] = [];
  const filtersLeft = type === 'inner' || type === 'semi';
  const { pinned, free } = splitPinned(conjuncts(join.condition).concat(type === 'inner' ? predicates : []));
  const matchesFilterRight = type !== 'full' && !join.nullAware;

  let staying = filtersLeft ? moveToSide(free, join.left, toLeft) : free;
  if (matchesFilterRight) staying = moveToSide(staying, join.right, toRight);
  const above = type === 'inner' ? [] : type === 'full' ? predicates : moveToSide(predicates, join.left, toLeft);
  const condition = and(staying.concat(pinned));

  const pairs = matchesFilterRight ? splitCondition({ ...join, condition }).keys : [];
  const leftKeys = pairs.map((pair) => pair.left);
  const rightKeys = pairs.map((pair) => pair.right);
  let right = push(join.right, toRight, environment);
  if (filtersLeft) {
    toLeft.push(...carryBounds({ plan: right, keys: rightKeys }, { plan: join.left, keys: leftKeys }, environment));
  }
  const left = push(join.left, toLeft, environment);
  const carried = carryBounds({ plan: left, keys: leftKeys }, { plan: right, keys: rightKeys }, environment);
  if (carried.length > 0) right = push(right, carried, environment);
  return filter({ ...join, left, right, condition }, above);
}

/** The output columns that may be tested in an input instead, and what they are there. Undefined bars everything. */
function testableBelow(plan: LogicalPlan, input: LogicalPlan): ReadonlyMap<number, Expr> | undefined {
  switch (plan.kind) {
    case 'project':
      return definitionsOf(plan.items);
    case 'aggregate':
      return plan.groups.length > 0 ? definitionsOf(plan.groups) : undefined;
    case 'expand': {
      const [first] = plan.projections;
      const items = plan.columns.map((column, i) => ({ column, expr: first[i] }));
      return definitionsOf(items.filter(({ expr }, i) => plan.projections.every((exprs) => sameExpr(exprs[i], expr))));
    }
    case 'window':
      return new Map(plan.partitionBy.flatMap((key) => (key.kind === 'column' ? [[key.id, key]] : [])));
    case 'generate':
      return new Map(outputOf(input).map((column) => [column.id, ref(column)]));
    case 'union':
      return new Map(outputOf(input).map((source, i) => [plan.columns[i].id, ref(source)]));
    default:
      return undefined;
  }
}

function pushThrough(plan: LogicalPlan, predicates: readonly Expr[], environment: Environment): LogicalPlan {
  if (predicates.length === 0) return mapChildren(plan, (input) => push(input, predicates, environment));
  const passed = new Set<Expr>();
  const pushed = mapChildren(plan, (input) => {
    const definitions = testableBelow(plan, input);
    const restated = predicates.flatMap((test) => {
      if (!definitions) return [];
      const passes = usesOnly(test, definitions);
      const below = inline(passes ? test : and(impliedFor(test, definitions)), definitions);
      if (!below || (!passes && canFail(below))) return [];
      if (passes) passed.add(test);
      return conjuncts(simplifyPredicate(below, environment));
    });
    return push(input, restated, environment);
  });
  const staying = predicates.filter((test) => !passed.has(test));
  return filter(pushed, staying);
}

/** The plan filtered by the predicates, none of which is pinned, with every predicate as low as it can go. */
function push(plan: LogicalPlan, predicates: readonly Expr[], environment: Environment): LogicalPlan {
  switch (plan.kind) {
    case 'filter': {
      const { pinned, free } = splitPinned(conjuncts(plan.predicate).concat(predicates));
      return filter(push(plan.input, free, environment), pinned);
    }
    case 'join':
      return (isLateral(plan) ? pushIntoLateral : pushIntoJoin)(plan, predicates, environment);
    case 'limit': {
      const isOpen = isFence(plan) && !nodesOf(plan).some((node) => exprsOf(node).some(hasEffect));
      const [held, passing] = partition(predicates, (test) => !isOpen || canFail(test));
      return filter({ ...plan, input: push(plan.input, passing, environment) }, held);
    }
    case 'sort':
    case 'hint':
    case 'repartition':
      return { ...plan, input: push(plan.input, predicates, environment) };
    default:
      return pushThrough(plan, predicates, environment);
  }
}

/**
 * Tests each predicate as early as possible. As in PostgreSQL, one that can fail moves too, and keeps its order among
 * those that end up with it; what is merely implied by a predicate is added only if it cannot fail.
 */
export const pushPredicates: Rule = (plan, { environment }) => push(plan, [], environment);
