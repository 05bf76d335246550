import { checkPlan } from '../logical/check.js';
import type { LogicalPlan } from '../logical/plan.js';
import { nodesOf, outputOf, passThrough, project } from '../logical/tree.js';
import { aggregateAsWindow } from './aggregates/aggregate-as-window.js';
import { aggregateBeforeExpand } from './aggregates/aggregate-before-expand.js';
import { aggregateEarly } from './aggregates/aggregate-early.js';
import { mergeTotals } from './aggregates/merge-totals.js';
import { simplifyAggregates } from './aggregates/simplify-aggregates.js';
import { splitAverages } from './aggregates/split-averages.js';
import { splitDistinctCalls } from './aggregates/split-distinct.js';
import { totalsFromGroups } from './aggregates/totals-from-groups.js';
import { sameColumns } from './build.js';
import { decorrelate, needsDecorrelation } from './decorrelate/decorrelate.js';
import { findAntiJoins } from './joins/find-anti-joins.js';
import { flipRightJoins } from './joins/flip-right-joins.js';
import { narrowOuterJoins } from './joins/narrow-outer-joins.js';
import { relaxSingleJoins } from './joins/relax-single-joins.js';
import { reorderJoins } from './joins/reorder-joins.js';
import { sinkScalarTests } from './joins/sink-scalar-tests.js';
import { pruneColumns } from './prune-columns.js';
import { pushPredicates } from './pushdown/push-predicates.js';
import type { Rule, RuleContext } from './rule.js';
import { divideShared } from './shared/divide-shared.js';
import { filterShared } from './shared/filter-shared.js';
import { inlineShared } from './shared/inline-shared.js';
import { propagateEmptyRelations } from './simplify/empty-relations.js';
import { simplifyExpressions } from './simplify/expressions.js';
import { foldValues } from './simplify/fold-values.js';
import { dropFences, pushLimits } from './simplify/limits.js';
import { mergeDistinctUnions } from './simplify/merge-distinct-unions.js';
import { mergeFilters } from './simplify/merge-filters.js';
import { mergeProjections } from './simplify/merge-projections.js';
import { mergeUnions } from './simplify/merge-unions.js';
import { useNotNull } from './simplify/not-null.js';
import { dropNeedlessSorts } from './simplify/sorts.js';

interface Batch {
  /** Run in this order. */
  readonly rules: Readonly<Record<string, Rule>>;
  /** Run again until a pass changes nothing. */
  readonly repeat?: true;
}

/** Every pass leaves a correct plan, so stopping early costs only speed. */
const MAX_PASSES = 20;

const SIMPLIFY: Batch = {
  repeat: true,
  rules: {
    flipRightJoins,
    mergeFilters,
    mergeProjections,
    simplifyExpressions,
    propagateEmptyRelations,
    foldValues,
    mergeDistinctUnions,
    mergeUnions,
    pushLimits,
  },
};

/** A subquery must not come to run for outer rows that a filter further up would have kept from it. */
const filterBeforeSubqueries: Rule = (plan, context) =>
  needsDecorrelation(plan) ? pushPredicates(plan, context) : plan;

const removeSubqueries: Rule = (plan, context) =>
  decorrelate(plan, (subquery) => runBatch(SIMPLIFY, subquery, context));

/** A window that nothing reads would still keep predicates above it. */
const dropUnusedWindows: Rule = (plan, context) =>
  nodesOf(plan).some(({ kind }) => kind === 'window') ? pruneColumns(plan, context) : plan;

const BATCHES: readonly Batch[] = [
  SIMPLIFY,
  {
    rules: {
      filterBeforeSubqueries,
      removeSubqueries,
      inlineShared,
      dropNeedlessSorts,
      relaxSingleJoins,
      mergeTotals,
      useNotNull,
      dropUnusedWindows,
    },
  },
  SIMPLIFY,
  { rules: { narrowOuterJoins, pushPredicates, divideShared, filterShared, dropFences, useNotNull, findAntiJoins } },
  SIMPLIFY,
  { rules: { aggregateAsWindow, totalsFromGroups, sinkScalarTests, reorderJoins } },
  { rules: { splitAverages, simplifyAggregates, aggregateBeforeExpand, splitDistinctCalls, aggregateEarly } },
  { rules: { pruneColumns, mergeFilters, mergeProjections, simplifyExpressions } },
];

type Observer = (rule: string, before: LogicalPlan, after: LogicalPlan) => void;

function runBatch({ rules, repeat }: Batch, input: LogicalPlan, context: RuleContext, observe?: Observer): LogicalPlan {
  let plan = input;
  for (let pass = 0; pass < (repeat ? MAX_PASSES : 1); pass++) {
    const start = plan;
    for (const name in rules) {
      if (plan.kind === 'values') return plan;
      const before = plan;
      plan = rules[name](before, context);
      if (plan !== before) observe?.(name, before, plan);
    }
    if (plan === start) break;
  }
  return plan;
}

const check: Observer = (rule, before, after) => {
  try {
    checkPlan(after);
    if (!sameColumns(outputOf(before), outputOf(after))) throw new Error('its output columns have changed');
  } catch (cause) {
    throw new Error(`the plan is invalid after ${rule}: ${(cause as Error).message}`, { cause });
  }
};

/**
 * Gives a plan with the same rows and output columns, and with no subquery, correlation, right join, average or
 * DISTINCT accumulator. With BULTI_CHECK_PLANS set, the plan is checked after every rule.
 */
export function optimize(bound: LogicalPlan, context: RuleContext): LogicalPlan {
  const observe = process.env.BULTI_CHECK_PLANS ? check : undefined;
  observe?.('binding', bound, bound);
  const plan = BATCHES.reduce((input, batch) => runBatch(batch, input, context, observe), bound);
  // Rules tell columns by id, so one of them may have dropped a projection that only renamed.
  const [wanted, given] = [outputOf(bound), outputOf(plan)];
  return wanted.every(({ name }, i) => name === given[i].name) ? plan : project(plan, wanted.map(passThrough));
}
