import { BOOLEAN, INT4 } from '../../../catalog/types/type.js';
import {
  argsOf,
  compare,
  type Expr,
  FALSE,
  ifElse,
  isNull,
  literal,
  mapArgs,
  newColumn,
  not,
  ref,
  type Subquery,
  substitute,
  TRUE,
} from '../../logical/expr.js';
import type { Join, LogicalPlan } from '../../logical/plan.js';
import { canFail, isNullable, isVolatile } from '../../logical/properties.js';
import { hasSubquery, outerColumns, outputIds, usesAny, usesOnly } from '../../logical/scope.js';
import { filter, outputOf } from '../../logical/tree.js';
import { columnMayBeNull } from '../analysis/nullability.js';
import { aggregateCall, coalesce, extend, join, named, nullOf, onlyIf } from '../build.js';
import { dependentJoin } from './dependent-join.js';

/** What must hold, beyond the parent's own guard, for an argument to be evaluated once `earlier` has been. */
function reachedAfter(parent: Expr, earlier: readonly Expr[]): Expr[] {
  const isNotTrue = (test: Expr): Expr => not(coalesce(test, FALSE));
  switch (parent.kind) {
    case 'and':
      return earlier.map((test) => coalesce(test, TRUE));
    case 'or':
      return earlier.map(isNotTrue);
    case 'coalesce':
      return earlier.map(isNull);
    case 'case':
      return earlier.flatMap((test, i) => (i % 2 === 1 ? [] : i === earlier.length - 1 ? test : isNotTrue(test)));
    default:
      return [];
  }
}

/** A CASE, because the terms of an AND may be moved apart. */
const narrowed = (guard: Expr | undefined, test: Expr): Expr | undefined =>
  isVolatile(test) ? guard : guard ? ifElse(guard, test, FALSE) : test;

/** Only whether there is a row matters. */
function forExistence(plan: LogicalPlan): LogicalPlan {
  const keepsSomeRow =
    plan.kind === 'project' || plan.kind === 'sort' || (plan.kind === 'limit' && plan.count > 0 && plan.offset === 0);
  return keepsSomeRow || (plan.kind === 'aggregate' && plan.groups.length > 0) ? forExistence(plan.input) : plan;
}

/** Joins subqueries to a plan, one after another, and gives the plain expressions that stand for them. */
export class SubqueryJoiner {
  constructor(
    public plan: LogicalPlan,
    /** Gives the subquery with a plan that has none of its own. */
    private readonly flatten: (subquery: Subquery) => Subquery,
  ) {}

  /** Keeps the rows that pass a test. */
  keep(test: Expr): void {
    const negated = test.kind === 'not';
    const tested = negated ? test.args[0] : test;
    if (tested.kind === 'subquery' && tested.form !== 'scalar') {
      const [right, match] = this.asMatch(this.flatten(tested));
      if (!negated) this.attach(join('semi', this.plan, right, [match]));
      else if (!this.mayBeNull(match, right)) this.attach(join('anti', this.plan, right, [match]));
      else this.attach(this.nullAware('anti', right, match) ?? join('anti', this.plan, right, [coalesce(match, TRUE)]));
    } else {
      const predicate = this.replace(test, undefined, true);
      this.plan = filter(this.plan, [predicate]);
    }
  }

  /** The value is needed only in rows that pass `guard`. In a test, NULL is as good as FALSE. */
  replace(expr: Expr, guard?: Expr, isTest = false): Expr {
    if (!hasSubquery(expr)) return expr;
    if (expr.kind === 'subquery') return this.valueOf(this.flatten(expr), guard, isTest);
    const done: Expr[] = [];
    return mapArgs(expr, (arg) => {
      const isWhen = expr.kind === 'case' && done.length % 2 === 0 && done.length < argsOf(expr).length - 1;
      const argIsTest = isWhen || (isTest && (expr.kind === 'and' || expr.kind === 'or'));
      const result = hasSubquery(arg)
        ? this.replace(arg, reachedAfter(expr, done).reduce(narrowed, guard), argIsTest)
        : arg;
      done.push(result);
      return result;
    });
  }

  private valueOf(subquery: Subquery, guard: Expr | undefined, isTest: boolean): Expr {
    if (subquery.form === 'scalar') return this.scalar(subquery.plan, guard);
    const [right, match] = this.asMatch(subquery, guard);
    const marking =
      isTest || !this.mayBeNull(match, right)
        ? join('mark', this.plan, right, [match])
        : this.nullAware('mark', right, match);
    if (!marking) return this.threeValuedAny(right, match, guard);
    const mark = newColumn(subquery.form === 'any' ? 'in' : 'exists', BOOLEAN);
    return substitute(ref(mark), this.attach({ ...marking, mark }, guard));
  }

  private scalar(right: LogicalPlan, guard: Expr | undefined): Expr {
    return substitute(ref(outputOf(right)[0]), this.attach(join('single', this.plan, right), guard));
  }

  /** ORs a test over all rows, as the greatest of its results when FALSE < NULL < TRUE. */
  private threeValuedAny(input: LogicalPlan, match: Expr, guard: Expr | undefined): Expr {
    const [no, unknown, yes] = [0, 1, 2].map((rank) => literal(rank, INT4));
    const rank: Expr = { kind: 'case', type: INT4, args: [match, yes, not(match), no, unknown] };
    const best = this.scalar({ kind: 'aggregate', input, groups: [], calls: [aggregateCall('max', rank)] }, guard);
    return ifElse(compare('=', best, unknown), nullOf(BOOLEAN), compare('<=>', best, yes));
  }

  /** The rows to look among, and the test that one of them must pass. */
  private asMatch({ form, plan, args }: Subquery, guard?: Expr): [LogicalPlan, Expr] {
    if (form === 'exists') {
      const input = forExistence(plan);
      return [outerColumns(input).size > 0 ? input : { kind: 'limit', input, count: 1, offset: 0 }, TRUE];
    }
    // A join would compute the outer operand once for each pair of rows, and whatever the guard says.
    const computeOnce = (expr: Expr): Expr => {
      if (usesAny(expr, outputIds(plan))) return mapArgs(expr, computeOnce);
      const operand = this.replace(expr, guard);
      if (guard && canFail(operand)) return this.asColumn(onlyIf(guard, operand));
      return isVolatile(operand) ? this.asColumn(operand) : operand;
    };
    return [plan, computeOnce(args[0])];
  }

  private mayBeNull(match: Expr, right: LogicalPlan): boolean {
    return isNullable(match, (id) => columnMayBeNull(right, id) && columnMayBeNull(this.plan, id));
  }

  /** Serves one equality with an uncorrelated plan. Its sides become columns, which no later rule can simplify away. */
  private nullAware(type: 'anti' | 'mark', right: LogicalPlan, match: Expr): Join | undefined {
    if (match.kind !== 'compare' || match.op !== '=' || outerColumns(right).size > 0) return undefined;
    const ids = outputIds(right);
    const [sought, listed] = usesAny(match.args[0], ids) ? match.args.toReversed() : match.args;
    if (usesAny(sought, ids) || !usesOnly(listed, ids)) return undefined;
    const item = named(listed, 'listed');
    const equality = compare('=', this.asColumn(sought), ref(item.column));
    return { ...join(type, this.plan, extend(right, [item]), [equality]), nullAware: true };
  }

  private asColumn(expr: Expr): Expr {
    if (expr.kind === 'column' && outputIds(this.plan).has(expr.id)) return expr;
    const column = newColumn('sought', expr.type);
    this.plan = extend(this.plan, [{ column, expr }]);
    return ref(column);
  }

  private attach(node: Join, guard?: Expr): ReadonlyMap<number, Expr> {
    const { plan, values } = dependentJoin(node, guard);
    this.plan = plan;
    return values;
  }
}
