import { columnsIn, compare, conjuncts, type Expr, ref, sameExpr, substitute } from '../../logical/expr.js';
import type { Aggregate, AggregateCall, Join, LogicalPlan, Scan } from '../../logical/plan.js';
import { outputIds } from '../../logical/scope.js';
import { filter, outputOf } from '../../logical/tree.js';
import { WHOLE_PARTITION } from '../../logical/window.js';
import { methodOf } from '../analysis/accumulators.js';
import { isExact } from '../analysis/comparisons.js';
import { type JoinBlock, joinBlockOf, matchScans } from '../analysis/join-block.js';
import { extend, select } from '../build.js';
import { estimate } from '../estimate.js';
import { everywhere } from '../rule.js';

/** A window sorts its rows, so they must be far fewer than those that it saves reading again. */
const MAX_SHARE_SORTED = 0.05;

/** A join may repeat each row of a group, all equally often. */
const ignoresRepeats = (call: AggregateCall): boolean =>
  !call.distinct && !call.filter && ['min', 'max', 'average'].includes(methodOf(call)) && isExact(call.column);

/** What the test says that the value is equal to. */
function equatedWith(value: Expr, test: Expr): Expr | undefined {
  if (test.kind !== 'compare' || test.op !== '=') return undefined;
  return sameExpr(test.args[0], value) ? test.args[1] : sameExpr(test.args[1], value) ? test.args[0] : undefined;
}

const sameTest = (a: Expr, b: Expr): boolean =>
  sameExpr(a, b) || (a.kind === 'compare' && a.op === '=' && sameExpr(compare('=', a.args[1], a.args[0]), b));

/** The scans of the outer block that read what those of the inner one do. */
function twinsOf(inner: JoinBlock, outer: JoinBlock): Scan[] {
  const unused = new Set(outer.scans);
  return inner.scans.flatMap(({ table }) => {
    const twin = [...unused].find((scan) => scan.table === table);
    return twin && unused.delete(twin) ? twin : [];
  });
}

function asWindow(join: Join, { input, groups, calls }: Aggregate): LogicalPlan | undefined {
  const [outer, inner] = [joinBlockOf(join.left), joinBlockOf(input)];
  if (!outer || !inner) return undefined;
  const twins = twinsOf(inner, outer);
  const columns = matchScans(inner.scans, twins);
  if (!columns) return undefined;
  const restate = (expr: Expr): Expr => substitute(substitute(expr, inner.values), columns);
  const keys = groups.map(({ expr }) => restate(expr));
  const args = calls.map((call) => call.args.map(restate));
  const read = [...columnsIn([...keys, ...args.flat()]).keys()];
  if (!keys.every((key) => key.kind === 'column' && isExact(key))) return undefined;
  if (!read.every((id) => outputIds(join.left).has(id))) return undefined;

  // The outer rows must hold each group whole: by the same tests, and by others that read only its key.
  const repeated = inner.predicates.map(restate);
  const isWithinGroup = (column: Expr & { id: number }): boolean =>
    twins.some((scan) => outputIds(scan).has(column.id)) && !keys.some((key) => sameExpr(key, column));
  const holdsWholeGroups =
    repeated.every((test) => outer.predicates.some((known) => sameTest(test, known))) &&
    outer.predicates.every(
      (test) => repeated.some((known) => sameTest(test, known)) || ![...columnsIn([test]).values()].some(isWithinGroup),
    );
  // Each row must be joined to its own group. The equality among the outer tests also keeps NULL keys out.
  const tests = conjuncts(join.condition);
  const meetsOwnGroup = groups.every(({ column }, i) => {
    const equals = outer.predicates.flatMap((test) => equatedWith(keys[i], test) ?? []);
    const sought = tests.flatMap((test) => equatedWith(ref(column), test) ?? []);
    return equals.some((equal) => sought.some((value) => sameExpr(value, equal) || sameExpr(value, keys[i])));
  });
  if (!holdsWholeGroups || !meetsOwnGroup) return undefined;
  if (estimate(join.left).rows > estimate(input).rows * MAX_SHARE_SORTED) return undefined;

  const window: LogicalPlan = {
    kind: 'window',
    input: join.left,
    partitionBy: keys,
    orderBy: [],
    calls: calls.map(({ column, fn }, i) => ({ column, fn: { aggregate: fn }, args: args[i], frame: WHOLE_PARTITION })),
  };
  const keyed = extend(
    window,
    groups.map(({ column }, i) => ({ column, expr: keys[i] })),
  );
  return select(filter(keyed, tests), outputOf(join));
}

/**
 * Where few rows are compared with an aggregate of their own groups, as by a correlated subquery over the same tables,
 * a window computes it from those rows, and the tables are read once.
 */
export const aggregateAsWindow = everywhere((plan) => {
  if (plan.kind !== 'join' || plan.type !== 'inner' || plan.right.kind !== 'aggregate') return plan;
  const { groups, calls } = plan.right;
  const applies = groups.length > 0 && calls.length > 0 && calls.every(ignoresRepeats);
  return (applies && asWindow(plan, plan.right)) || plan;
});
