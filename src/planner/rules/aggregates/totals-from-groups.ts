import { copyPlan } from '../../logical/copy.js';
import { type Expr, ref, substitute } from '../../logical/expr.js';
import { newId } from '../../logical/ids.js';
import type { Aggregate, AggregateCall, Join, LogicalPlan } from '../../logical/plan.js';
import { hasVolatile } from '../../logical/properties.js';
import { filter, mapChildren, mapExprs, outputOf, project } from '../../logical/tree.js';
import { WHOLE_PARTITION } from '../../logical/window.js';
import { methodOf, sumsMoments } from '../analysis/accumulators.js';
import { callKey } from '../analysis/expr-key.js';
import { joinBlockOf, matchBlocks } from '../analysis/join-block.js';
import { isWorthStoring } from '../analysis/rereading.js';
import { extend, select, stackedOn } from '../build.js';
import { estimate } from '../estimate.js';
import { everywhere } from '../rule.js';
import { isMergeable, mergeOf } from './partial.js';

/** A window over all the groups is one task. Over more of them, that costs more than the stages that it saves. */
const MAX_WINDOW_ROWS = 100_000;

function aggregateUnder(plan: LogicalPlan): Aggregate | undefined {
  if (plan.kind === 'project' || plan.kind === 'filter') return aggregateUnder(plan.input);
  return plan.kind === 'aggregate' ? plan : undefined;
}

const replaceAggregate = (plan: LogicalPlan, by: LogicalPlan): LogicalPlan =>
  plan.kind === 'aggregate' ? by : mapChildren<LogicalPlan>(plan, (input) => replaceAggregate(input, by));

const callKeys = (plan: Aggregate, restate: (expr: Expr) => Expr): string[] =>
  (mapExprs(plan, restate) as Aggregate).calls.map(callKey);

/** For each call of the totals, the place of the same call over the same rows in the grouped aggregate. */
function placesOfCalls(totals: Aggregate, grouped: Aggregate): number[] | undefined {
  const [from, to] = [joinBlockOf(totals.input), joinBlockOf(grouped.input)];
  const restate = from && to && matchBlocks(from, to);
  if (!restate) return undefined;
  const known = callKeys(grouped, (expr) => substitute(expr, to.values));
  const places = callKeys(totals, restate).map((key) => known.indexOf(key));
  return !places.includes(-1) && isWorthStoring(grouped, to) ? places : undefined;
}

interface Match {
  readonly grouped: Aggregate;
  readonly totals: Aggregate;
  readonly places: readonly number[];
}

/** The calls that merge the groups' results, given as `groups`, and the totals' columns over them. */
function mergesOver(groups: LogicalPlan, { grouped, totals, places }: Match) {
  const partials = outputOf(groups).slice(grouped.groups.length);
  const merges = totals.calls.map((call, i) => mergeOf(call, ref(partials[places[i]])));
  const items = totals.calls.map(({ column }, i) => ({ column, expr: merges[i].value }));
  return { calls: merges.map(({ merge }) => merge), items };
}

/** A window cannot add up moments. */
const needsStoredGroups = (call: AggregateCall): boolean => sumsMoments(methodOf(call), call.column.type);

function byWindow(join: Join, match: Match): LogicalPlan {
  const { calls, items } = mergesOver(match.grouped, match);
  const window: LogicalPlan = {
    kind: 'window',
    input: match.grouped,
    partitionBy: [],
    orderBy: [],
    calls: calls.map(({ column, fn, args }) => ({ column, fn: { aggregate: fn }, args, frame: WHOLE_PARTITION })),
  };
  const both = stackedOn(join.right, stackedOn(join.left, extend(window, items)));
  return select(filter(both, [join.condition]), outputOf(join));
}

function byStoring(join: Join, match: Match): LogicalPlan {
  const shared: LogicalPlan = { kind: 'shared', input: match.grouped, key: `groups#${newId()}`, required: false };
  const input = copyPlan(shared).plan;
  const { calls, items } = mergesOver(input, match);
  const merged = project({ ...match.totals, input, calls }, items);
  return { ...join, left: replaceAggregate(join.left, shared), right: replaceAggregate(join.right, merged) };
}

/** Where groups are compared with the total of the same rows, the total is merged from the groups. */
export const totalsFromGroups = everywhere((plan, { settings }) => {
  if (plan.kind !== 'join' || !settings['spark.sql.exchange.reuse']) return plan;
  const grouped = aggregateUnder(plan.left);
  const totals = aggregateUnder(plan.right);
  if (!grouped?.groups.length || totals?.groups.length !== 0 || !totals.calls.every(isMergeable)) return plan;
  const places = placesOfCalls(totals, grouped);
  if (!places) return plan;
  const fitsWindow =
    plan.type === 'inner' &&
    !hasVolatile(plan.right) &&
    !totals.calls.some(needsStoredGroups) &&
    estimate(grouped).rows <= MAX_WINDOW_ROWS;
  return (fitsWindow ? byWindow : byStoring)(plan, { grouped, totals, places });
});
