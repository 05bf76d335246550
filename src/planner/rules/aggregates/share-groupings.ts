import { copyPlan } from '../../logical/copy.js';
import { type Expr, ref, substitute } from '../../logical/expr.js';
import { newId } from '../../logical/ids.js';
import type { Aggregate, LogicalPlan } from '../../logical/plan.js';
import { childrenOf, mapChildren, mapExprs, outputOf } from '../../logical/tree.js';
import { callKey, exprKey } from '../analysis/expr-key.js';
import { type JoinBlock, joinBlockOf, matchBlocks } from '../analysis/join-block.js';
import { isWorthStoring } from '../analysis/rereading.js';
import { select } from '../build.js';
import type { Rule } from '../rule.js';

/** Aggregates that give the same. The first stands for all. */
interface Family {
  readonly first: Aggregate;
  readonly block: JoinBlock;
  /** The others, and the place of each of their columns among those of the first. */
  readonly others: Map<Aggregate, number[]>;
}

/** What is shared has copies already, of which only one runs. */
function groupingsIn(plan: LogicalPlan, found: Aggregate[] = []): Aggregate[] {
  if (plan.kind === 'aggregate' && plan.groups.length > 0) found.push(plan);
  if (plan.kind !== 'shared') for (const child of childrenOf(plan)) groupingsIn(child, found);
  return found;
}

function columnKeys(plan: Aggregate, restate: (expr: Expr) => Expr): string[] {
  const { groups, calls } = mapExprs(plan, restate) as Aggregate;
  return [...groups.map(({ expr }) => exprKey(expr)), ...calls.map(callKey)];
}

function placesIn({ first, block }: Family, plan: Aggregate, own: JoinBlock): number[] | undefined {
  const restate = plan.groups.length === first.groups.length && matchBlocks(own, block);
  if (!restate) return undefined;
  const known = columnKeys(first, (expr) => substitute(expr, block.values));
  const places = columnKeys(plan, restate).map((key) => known.indexOf(key));
  return !places.includes(-1) && first.groups.every((_, place) => places.includes(place)) ? places : undefined;
}

function familiesOf(groupings: readonly Aggregate[]): Family[] {
  const families: Family[] = [];
  // One that has fewer calls can read those of another.
  for (const plan of groupings.toSorted((a, b) => b.calls.length - a.calls.length)) {
    const block = joinBlockOf(plan.input);
    if (!block) continue;
    const isAdopted = families.some((family) => {
      const places = placesIn(family, plan, block);
      return places && family.others.set(plan, places);
    });
    if (!isAdopted) families.push({ first: plan, block, others: new Map() });
  }
  return families.filter(({ first, block, others }) => others.size > 0 && isWorthStoring(first, block));
}

function useOf(shared: LogicalPlan, written: Aggregate, places: readonly number[]): LogicalPlan {
  const { plan } = copyPlan(shared);
  const [columns, given] = [outputOf(written), outputOf(plan)];
  return select(plan, columns, new Map(columns.map(({ id }, i) => [id, ref(given[places[i]])])));
}

/** Groups that are written out twice, as by two uses of a view, are computed once. */
export const shareGroupings: Rule = (root, { settings }) => {
  const groupings = settings['spark.sql.exchange.reuse'] ? groupingsIn(root) : [];
  if (groupings.length < 2) return root;
  const uses = new Map<LogicalPlan, LogicalPlan>();
  for (const { first, others } of familiesOf(groupings)) {
    const shared: LogicalPlan = { kind: 'shared', input: first, key: `groups#${newId()}`, required: false };
    uses.set(first, shared);
    for (const [other, places] of others) uses.set(other, useOf(shared, other, places));
  }
  const visit = (plan: LogicalPlan): LogicalPlan => uses.get(plan) ?? mapChildren(plan, visit);
  return uses.size > 0 ? visit(root) : root;
};
