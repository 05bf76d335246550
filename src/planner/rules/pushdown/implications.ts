import type { Environment } from '../../../catalog/functions/definition.js';
import { and, conjuncts, type Expr, mapArgs } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { isHarmless } from '../../logical/properties.js';
import { type ColumnIds, outputIds, usesOnly } from '../../logical/scope.js';
import { exprKey, uniqueBy } from '../analysis/expr-key.js';
import { simplifyOr } from '../simplify/boolean.js';
import { simplifyPredicate } from '../simplify/expressions.js';

/** What a predicate demands of some columns alone: `(a1 AND b1) OR (a2 AND b2)` demands `a1 OR a2`. */
export function impliedFor(predicate: Expr, ids: ColumnIds): Expr[] {
  if (usesOnly(predicate, ids) && isHarmless(predicate)) return conjuncts(predicate);
  if (predicate.kind === 'and') return predicate.args.flatMap((arg) => impliedFor(arg, ids));
  return predicate.kind === 'or' ? conjuncts(simplifyOr(predicate.args.map((arg) => and(impliedFor(arg, ids))))) : [];
}

/** The column that a predicate tests against constants, if that is all it does. */
function boundedColumn(predicate: Expr): number | undefined {
  if (predicate.kind !== 'in' && (predicate.kind !== 'compare' || predicate.op === '<>')) return undefined;
  const tested = predicate.args[0];
  const isAgainstConstants = predicate.kind === 'in' || predicate.args[1].kind === 'literal';
  return tested.kind === 'column' && isAgainstConstants ? tested.id : undefined;
}

/** The tests against constants that every value of a column has passed. They may name it by an earlier id. */
function boundsPassed(plan: LogicalPlan, id: number): Expr[] {
  switch (plan.kind) {
    case 'filter':
      return boundsPassed(plan.input, id).concat(
        conjuncts(plan.predicate).filter((test) => boundedColumn(test) === id),
      );
    case 'project':
    case 'aggregate': {
      const source = (plan.kind === 'project' ? plan.items : plan.groups).find(({ column }) => column.id === id)?.expr;
      return source?.kind === 'column' ? boundsPassed(plan.input, source.id) : [];
    }
    case 'join':
      if (plan.type !== 'full' && outputIds(plan.left).has(id)) return boundsPassed(plan.left, id);
      return plan.type === 'inner' ? boundsPassed(plan.right, id) : [];
    case 'sort':
    case 'limit':
    case 'hint':
    case 'repartition':
    case 'window':
    case 'generate':
    case 'shared':
      return boundsPassed(plan.input, id);
    default:
      return [];
  }
}

/** A side of a join with its keys, in the order of the other side's. */
export interface KeyedSide {
  readonly plan: LogicalPlan;
  readonly keys: readonly Expr[];
}

/** The constants and ranges that hold for one side's keys, as new predicates on the equal keys of the other. */
export function carryBounds(from: KeyedSide, to: KeyedSide, environment: Environment): Expr[] {
  const restate = (bound: Expr, subject: Expr): Expr =>
    simplifyPredicate(
      mapArgs(bound, (arg) => (arg.kind === 'column' ? subject : arg)),
      environment,
    );
  const isNew = (bound: Expr): boolean => {
    const id = boundedColumn(bound);
    if (id === undefined || !('args' in bound)) return false;
    return boundsPassed(to.plan, id).every((known) => exprKey(restate(known, bound.args[0])) !== exprKey(bound));
  };
  const carried: Expr[] = [];
  from.keys.forEach((key, i) => {
    if (key.kind === 'column')
      for (const bound of boundsPassed(from.plan, key.id)) carried.push(restate(bound, to.keys[i]));
  });
  return carried.length > 0 ? uniqueBy(carried.filter(isNew), exprKey) : carried;
}
