import { checkPlan } from '../logical/check.js';
import type { LogicalPlan } from '../logical/plan.js';
import { nodesOf, outputOf, passThrough, project } from '../logical/tree.js';
import { aggregateAsWindow } from './aggregates/aggregate-as-window.js';
import { aggregateBeforeExpand } from './aggregates/aggregate-before-expand.js';
import { aggregateEarly } from './aggregates/aggregate-early.js';
import { mergeTotals } from './aggregates/merge-totals.js';
import { shareGroupings } from './aggregates/share-groupings.js';
import { simplifyAggregates } from './aggregates/simplify-aggregates.js';
import { splitAverages } from './aggregates/split-averages.js';
import { splitDistinctCalls } from './aggregates/split-distinct.js';
import { totalsFromGroups } from './aggregates/totals-from-groups.js';
import { sameColumns } from './build.js';
import { decorrelate, needsDecorrelation } from './decorrelate/decorrelate.js';
import { findAntiJoins } from './joins/find-anti-joins.js';
import { narrowOuterJoins } from './joins/narrow-outer-joins.js';
import { relaxSingleJoins } from './joins/relax-single-joins.js';
import { reorderJoins } from './joins/reorder-joins.js';
import { sinkScalarTests } from './joins/sink-scalar-tests.js';
import { narrowScans } from './narrow-scans.js';
import { pruneColumns } from './prune-columns.js';
import { pushPredicates } from './pushdown/push-predicates.js';
import { everywhere, type Rule, type RuleContext } from './rule.js';
import { divideShared } from './shared/divide-shared.js';
import { filterShared } from './shared/filter-shared.js';
import { inlineShared } from './shared/inline-shared.js';
import { simplifyExpressions } from './simplify/expressions.js';
import { dropFences } from './simplify/limits.js';
import { mergeFilters } from './simplify/merge-filters.js';
import { mergeProjections } from './simplify/merge-projections.js';
import { useNotNull } from './simplify/not-null.js';
import { simplify } from './simplify/simplify.js';
import { dropNeedlessSorts } from './simplify/sorts.js';

/** Predicates move first: a subquery must not come to run for outer rows that a filter further up keeps from it. */
const removeSubqueries: Rule = (plan, context) =>
  needsDecorrelation(plan) ? decorrelate(pushPredicates(plan, context), (inner) => simplify(inner, context)) : plan;

/** A window that nothing reads would still keep predicates above it. */
const dropUnusedWindows: Rule = (plan, context) =>
  nodesOf(plan).some(({ kind }) => kind === 'window') ? pruneColumns(plan, context) : plan;

const tidy = everywhere((plan, context) =>
  simplifyExpressions(mergeProjections(mergeFilters(plan, context), context), context),
);

/** In the order in which they run. */
const BATCHES: readonly Readonly<Record<string, Rule>>[] = [
  { narrowScans, simplify },
  { removeSubqueries, inlineShared, dropNeedlessSorts, relaxSingleJoins, mergeTotals, useNotNull, dropUnusedWindows },
  { simplify },
  { narrowOuterJoins, pushPredicates, divideShared, filterShared, useNotNull, findAntiJoins },
  { simplify },
  { aggregateAsWindow, totalsFromGroups, shareGroupings },
  { sinkScalarTests, reorderJoins, dropFences },
  { splitAverages, simplifyAggregates, aggregateBeforeExpand, splitDistinctCalls, aggregateEarly },
  { pruneColumns, tidy },
];

const RULES = BATCHES.flatMap((rules) => Object.entries(rules)).map(([name, rule]) => ({ name, rule }));

function check(rule: string, before: LogicalPlan, after: LogicalPlan): void {
  try {
    checkPlan(after);
    if (!sameColumns(outputOf(before), outputOf(after))) throw new Error('its output columns have changed');
  } catch (cause) {
    throw new Error(`the plan is invalid after ${rule}: ${(cause as Error).message}`, { cause });
  }
}

/**
 * Gives a plan with the same rows and output columns, and with no subquery, correlation, right join, average or
 * DISTINCT accumulator. With BULTI_CHECK_PLANS set, the plan is checked after every rule.
 */
export function optimize(bound: LogicalPlan, context: RuleContext): LogicalPlan {
  const isChecked = !!process.env.BULTI_CHECK_PLANS;
  if (isChecked) check('binding', bound, bound);
  let plan = bound;
  for (const { name, rule } of RULES) {
    if (plan.kind === 'values') break;
    const before = plan;
    plan = rule(before, context);
    if (isChecked && plan !== before) check(name, before, plan);
  }
  // Rules tell columns by id, so one of them may have dropped a projection that only renamed.
  const [wanted, given] = [outputOf(bound), outputOf(plan)];
  return wanted.every(({ name }, i) => name === given[i].name) ? plan : project(plan, wanted.map(passThrough));
}
