import { isEmpty } from '../../adaptive/empty-stages.js';
import { byPosition, restated } from '../../adaptive/key-demands.js';
import { asOneTask } from '../../adaptive/small-pipelines.js';
import { ref } from '../../logical/expr.js';
import type { Definition } from '../definition.js';
import { emptyRelation, fieldsOf, newNode } from '../nodes.js';
import type { Node, PhysicalPlan } from '../plan.js';
import { isSingle } from '../properties.js';

export interface Union extends Node<'union'> {
  readonly inputs: readonly PhysicalPlan[];
}

export const union: Definition<Union> = {
  create(plan, _, estimate, creator) {
    const inputs = plan.inputs.map((input) => creator.exactly(input));
    const output = fieldsOf(plan.columns, (i) => inputs.some((input) => input.output[i].nullable));
    return { kind: 'union', node: newNode(), inputs, output, estimate };
  },
  describe: () => 'Union',
  withoutEmpty(plan) {
    if (!plan.inputs.some(isEmpty)) return plan;
    const inputs = plan.inputs.filter((input) => !isEmpty(input));
    return inputs.length > 0 ? { ...plan, inputs } : emptyRelation(plan.output);
  },
  asOneTask(plan, settings) {
    const inputs = plan.inputs.map((input) => (isSingle(input) ? input : asOneTask(input, settings)));
    return inputs.every((input) => input !== undefined) ? { ...plan, inputs } : undefined;
  },
  demandsOnInput: ({ inputs, output }, demands, index) =>
    restated(
      demands.filter(({ wholeKeys }) => !wholeKeys),
      byPosition(output, inputs[index].output.map(ref)),
    ),
};
