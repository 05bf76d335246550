import { conjuncts, type Expr, ref, substitute } from '../../logical/expr.js';
import type { LogicalPlan, Shared } from '../../logical/plan.js';
import { isHarmless } from '../../logical/properties.js';
import { filter, mapChildren, outputOf } from '../../logical/tree.js';
import { definitionsOf, emptyRelation, partition } from '../build.js';
import { pushPredicates } from '../pushdown/push-predicates.js';
import type { Rule, RuleContext } from '../rule.js';
import { isFalse } from '../simplify/boolean.js';
import { simplifyPredicate } from '../simplify/expressions.js';
import { type Use, usesOfShared } from './uses.js';

/** For each branch of a union, whether it may have rows that pass. None if the plan is no union. */
function branchesRead(plan: LogicalPlan, wanted: Expr, context: RuleContext): boolean[] {
  if (plan.kind === 'project')
    return plan.items.every(({ expr }) => expr.kind === 'column')
      ? branchesRead(plan.input, substitute(wanted, definitionsOf(plan.items)), context)
      : [];
  if (plan.kind !== 'union') return [];
  return plan.inputs.map((branch) => {
    const values = branch.kind === 'project' ? branch.items.map(({ expr }) => expr) : [];
    const own = outputOf(branch).map((column, i) => (values[i]?.kind === 'literal' ? values[i] : ref(column)));
    const restated = substitute(wanted, new Map(plan.columns.map(({ id }, i) => [id, own[i]])));
    return !isFalse(simplifyPredicate(restated, context.environment));
  });
}

function mapBranches(plan: LogicalPlan, change: (branch: LogicalPlan, index: number) => LogicalPlan): LogicalPlan {
  return mapChildren(plan, plan.kind === 'union' ? change : (input) => mapBranches(input, change));
}

/** For each use, its union with only the branches that it reads. Nothing if every use reads them all. */
function divided(uses: readonly Use[], context: RuleContext): [Shared, LogicalPlan][] {
  const reads = uses.map(({ copy, wanted }) => (copy.required ? [] : branchesRead(copy.input, wanted, context)));
  const isUnion = reads.every(({ length }) => length > 0 && length === reads[0].length);
  if (!isUnion || reads.flat().every(Boolean)) return [];
  return uses.map(({ copy }, use) => [
    copy,
    mapBranches(copy.input, (input, branch) => {
      if (!reads[use][branch]) return emptyRelation(outputOf(input));
      const isShared = reads.filter((read) => read[branch]).length > 1;
      return isShared ? { ...copy, key: `${copy.key}/${branch}`, input } : input;
    }),
  ]);
}

/** Where uses pick branches of a shared union by their constants, each branch is shared among its own readers only. */
export const divideShared: Rule = (root, context) => {
  const bodies = new Map<LogicalPlan, LogicalPlan>(
    [...usesOfShared(root).values()].flatMap((uses) => divided(uses, context)),
  );
  const visit = (plan: LogicalPlan): LogicalPlan => {
    if (plan.kind !== 'filter' || !bodies.has(plan.input)) return mapChildren(bodies.get(plan) ?? plan, visit);
    // A test that can fail was written for the finished rows, and stays with them.
    const [harmless, rest] = partition(conjuncts(plan.predicate), isHarmless);
    return filter(pushPredicates(filter(visit(plan.input), harmless), context), rest);
  };
  return bodies.size > 0 ? visit(root) : root;
};
