import { ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf, project } from '../../logical/tree.js';
import { sameColumns } from '../build.js';
import type { Rule } from '../rule.js';

/** A union reads its inputs by position, so it sees through a projection that only renames. */
function branchesOf(input: LogicalPlan): readonly LogicalPlan[] {
  if (input.kind === 'union') return input.inputs;
  if (input.kind !== 'project' || input.input.kind !== 'union') return [input];
  const sources = input.items.map(({ expr }) => expr);
  const onlyRenames = sources.every((expr) => expr.kind === 'column') && sameColumns(sources, input.input.columns);
  return onlyRenames ? input.input.inputs : [input];
}

/** Flattens nested unions, and does without a union of one input or of constant rows. */
export const mergeUnions: Rule = (plan) => {
  if (plan.kind !== 'union') return plan;
  const { columns, inputs } = plan;
  if (inputs.every((input) => input.kind === 'values')) {
    return { kind: 'values', columns, rows: inputs.flatMap((input) => input.rows) };
  }
  if (inputs.length === 1) {
    const items = outputOf(inputs[0]).map((source, i) => ({ column: columns[i], expr: ref(source) }));
    return project(inputs[0], items);
  }
  const branches = inputs.flatMap(branchesOf);
  return branches.length > inputs.length ? { ...plan, inputs: branches } : plan;
};
