import { ref } from '../../logical/expr.js';
import { outputOf, project } from '../../logical/tree.js';
import { everywhere } from '../rule.js';

/** Flattens nested unions, and does without a union of one input or of constant rows. */
export const mergeUnions = everywhere((plan) => {
  if (plan.kind !== 'union') return plan;
  const { columns, inputs } = plan;
  if (inputs.every((input) => input.kind === 'values')) {
    return { kind: 'values', columns, rows: inputs.flatMap((input) => input.rows) };
  }
  if (inputs.length === 1) {
    const items = outputOf(inputs[0]).map((source, i) => ({ column: columns[i], expr: ref(source) }));
    return project(inputs[0], items);
  }
  if (!inputs.some((input) => input.kind === 'union')) return plan;
  return { ...plan, inputs: inputs.flatMap((input) => (input.kind === 'union' ? input.inputs : input)) };
});
