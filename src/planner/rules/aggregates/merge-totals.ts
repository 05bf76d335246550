import { and, type Expr, isTrue, substitute, TRUE } from '../../logical/expr.js';
import type { Aggregate, Filter, Join, LogicalPlan, Scan } from '../../logical/plan.js';
import { isHarmless } from '../../logical/properties.js';
import { outputIds, usesOnly } from '../../logical/scope.js';
import { filter, mapChildren, mapExprs, outputOf } from '../../logical/tree.js';
import { methodOf } from '../analysis/accumulators.js';
import { exprKey } from '../analysis/expr-key.js';
import { joinBlockOf, matchScans, planOfBlock } from '../analysis/join-block.js';
import { select, stackedOn } from '../build.js';
import type { Rule } from '../rule.js';
import { simplifyOr } from '../simplify/boolean.js';

/** An aggregate with no groups. Its predicates and calls are over the scans. */
interface Totals {
  /** The aggregate under its projections, as written. */
  readonly written: LogicalPlan;
  readonly scans: readonly Scan[];
  readonly predicates: readonly Expr[];
  readonly aggregate: Aggregate;
}

const underProjections = (plan: LogicalPlan): LogicalPlan =>
  plan.kind === 'project' ? underProjections(plan.input) : plan;

function asTotals(written: LogicalPlan): Totals | undefined {
  const aggregate = underProjections(written);
  if (aggregate.kind !== 'aggregate' || aggregate.groups.length > 0) return undefined;
  const block = aggregate.calls.some((call) => methodOf(call) === 'body') ? undefined : joinBlockOf(aggregate.input);
  // A predicate will see rows that only another aggregate asked for.
  if (!block?.predicates.every(isHarmless)) return undefined;
  return { ...block, written, aggregate: mapExprs(aggregate, (expr) => substitute(expr, block.values)) as Aggregate };
}

function restatedFor({ scans }: Totals, totals: Totals): Totals | undefined {
  const columns = matchScans(totals.scans, scans);
  if (!columns) return undefined;
  const restate = (expr: Expr): Expr => substitute(expr, columns);
  const aggregate = mapExprs(totals.aggregate, restate) as Aggregate;
  return { ...totals, scans, predicates: totals.predicates.map(restate), aggregate };
}

/** The predicates that all have, and those that each has besides. */
function splitPredicates(members: readonly Totals[]): { common: Expr[]; own: Expr[][] } {
  const keys = members.map(({ predicates }) => new Set(predicates.map(exprKey)));
  const isCommon = (test: Expr): boolean => keys.every((set) => set.has(exprKey(test)));
  const own = members.map(({ predicates }) => predicates.filter((test) => !isCommon(test)));
  return { common: members[0].predicates.filter(isCommon), own };
}

/** Then one pass joins no more rows than the separate ones did together. */
function differInOneTable(members: readonly Totals[]): boolean {
  const differences = splitPredicates(members).own.flat();
  return members[0].scans.some((scan) => differences.every((test) => usesOnly(test, outputIds(scan))));
}

function familiesOf(inputs: readonly LogicalPlan[]): Totals[][] {
  const families: Totals[][] = [];
  for (const totals of inputs.flatMap((input) => asTotals(input) ?? [])) {
    const isAdopted = families.some((members) => {
      const restated = restatedFor(members[0], totals);
      return restated && differInOneTable([...members, restated]) && members.push(restated);
    });
    if (!isAdopted) families.push([totals]);
  }
  return families.filter((members) => members.length > 1);
}

function inOnePass(members: readonly Totals[]): LogicalPlan {
  const { common, own } = splitPredicates(members);
  const calls = members.flatMap(({ aggregate }, i) =>
    aggregate.calls.map((call) => {
      const wanted = and([...own[i], call.filter ?? TRUE]);
      return isTrue(wanted) ? call : { ...call, filter: wanted };
    }),
  );
  const input = planOfBlock(members[0].scans, [...common, simplifyOr(own.map(and))]);
  const merged: LogicalPlan = { kind: 'aggregate', input, groups: [], calls };
  return members.reduce<LogicalPlan>((plan, { written }) => stackedOn(written, plan), merged);
}

/** Each family takes the place of its first member, from where every later step of the chain can see it. */
function mergeInChain(plan: Join): LogicalPlan {
  const steps: (Join | Filter)[] = [];
  let first: LogicalPlan = plan;
  while (first.kind === 'filter' || (first.kind === 'join' && first.type === 'inner')) {
    steps.unshift(first);
    first = first.kind === 'filter' ? first.input : first.left;
  }
  const replacements = new Map<LogicalPlan, LogicalPlan | null>();
  for (const members of familiesOf([first, ...steps.flatMap((step) => (step.kind === 'join' ? step.right : []))]))
    members.forEach(({ written }, i) => replacements.set(written, i === 0 ? inOnePass(members) : null));

  const replaced = (input: LogicalPlan): LogicalPlan => replacements.get(input) ?? visit(input);
  const merged = steps.reduce((left, step): LogicalPlan => {
    if (step.kind === 'join' && replacements.get(step.right) === null) return filter(left, [step.condition]);
    return mapChildren<LogicalPlan>(step, (child, index) => (index === 0 ? left : replaced(child)));
  }, replaced(first));
  return replacements.size > 0 ? select(merged, outputOf(plan)) : merged;
}

function visit(plan: LogicalPlan): LogicalPlan {
  return plan.kind === 'join' && plan.type === 'inner' ? mergeInChain(plan) : mapChildren(plan, visit);
}

/** Joined one-row aggregates of the same tables, such as scalar subqueries, become one whose calls have FILTERs. */
export const mergeTotals: Rule = (plan) => visit(plan);
