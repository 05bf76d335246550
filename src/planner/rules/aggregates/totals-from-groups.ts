import { copyPlan } from '../../logical/copy.js';
import { type Expr, ref, substitute } from '../../logical/expr.js';
import { newId } from '../../logical/ids.js';
import type { Aggregate, LogicalPlan } from '../../logical/plan.js';
import { mapChildren, mapExprs, outputOf } from '../../logical/tree.js';
import { callKey } from '../analysis/expr-key.js';
import { joinBlockOf, matchBlocks } from '../analysis/join-block.js';
import { isWorthStoring } from '../analysis/rereading.js';
import { select } from '../build.js';
import { everywhere } from '../rule.js';
import { isMergeable, mergeOf } from './partial.js';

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

/** Where groups are compared with the total of the same rows, the total is merged from the groups. */
export const totalsFromGroups = everywhere((plan, { settings }) => {
  if (plan.kind !== 'join' || !settings['spark.sql.exchange.reuse']) return plan;
  const [grouped, totals] = [aggregateUnder(plan.left), aggregateUnder(plan.right)];
  if (!grouped?.groups.length || totals?.groups.length !== 0 || !totals.calls.every(isMergeable)) return plan;
  const places = placesOfCalls(totals, grouped);
  if (!places) return plan;

  const shared: LogicalPlan = { kind: 'shared', input: grouped, key: `groups#${newId()}`, required: false };
  const input = copyPlan(shared).plan;
  const partials = outputOf(input).slice(grouped.groups.length);
  const merges = totals.calls.map((call, i) => mergeOf(call, ref(partials[places[i]])));
  const values = new Map(totals.calls.map(({ column }, i) => [column.id, merges[i].value]));
  const merged = select({ ...totals, input, calls: merges.map(({ merge }) => merge) }, outputOf(totals), values);
  return { ...plan, left: replaceAggregate(plan.left, shared), right: replaceAggregate(plan.right, merged) };
});
